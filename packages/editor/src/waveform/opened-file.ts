import { messageOf } from '@mca-kit/sim';
import { type Signal, signal } from '@preact/signals';
import { showSideTab } from '../ui/layout.ts';
import { attempt } from '../ui/notices.tsx';
import { pickFiles } from '../ui/transfer.ts';
import type { Viewport } from './viewport.ts';

export interface OpenedVcd {
  readonly name: string;
  readonly viewport: Viewport;
  /** Why only a part of the file is shown. */
  readonly shortfall?: string;
}

/** The page answers keys between two pieces. */
const PIECE_BYTES = 1 << 18;

export const openedVcd: Signal<OpenedVcd | undefined> = signal();

export function chooseVcd(): Promise<void> {
  return attempt(async () => {
    for (const file of await pickFiles(false)) await openVcd(file);
  });
}

/** Throws an error that names the file. The one that was open then stays. */
export async function openVcd(file: File): Promise<void> {
  const [{ VcdReader }, { viewportOfDump }] = await Promise.all([import('./vcd-reader.ts'), import('./dump.ts')]);
  const [reader, decoder] = [new VcdReader(), new TextDecoder()];
  try {
    for (let start = 0; start < file.size && !reader.isDone; start += PIECE_BYTES) {
      reader.write(decoder.decode(await file.slice(start, start + PIECE_BYTES).arrayBuffer(), { stream: true }));
    }
    const dump = reader.finish();
    openedVcd.value = { name: file.name, viewport: viewportOfDump(dump), shortfall: dump.shortfall };
  } catch (error) {
    throw new Error(`Cannot open ${file.name}: ${messageOf(error)}.`);
  }
  showSideTab('vcd');
}
