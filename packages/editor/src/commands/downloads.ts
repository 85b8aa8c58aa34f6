import { adfFileName, classifyFileName, toDosForm } from '@mca-kit/adf-parser';
import { Diskette } from '@mca-kit/diskette';
import { counted } from '@mca-kit/sim';
import { fileReport } from '../analysis/client.ts';
import { isOnDisk } from '../serving/disk.ts';
import { notify } from '../ui/notices.tsx';
import { download } from '../ui/transfer.ts';
import { baseName, type WorkspaceFile } from '../workspace/file.ts';
import { driveA } from '../workspace/images.ts';
import { workspace } from '../workspace/store.ts';
import { newSystemText, systemFileOf } from '../workspace/system-file.ts';
import { adfsOf } from '../workspace/workspace.ts';
import { downloadFile, saveFile } from './save.tsx';

export const OPTION_DISKETTE = 'option.img';

/** As `mca disk create` makes it: each ADF with CRLF, a DOS code page and the name by which Setup finds it. */
export function makeOptionDiskette(): Uint8Array {
  const diskette = Diskette.create({ serial: crypto.getRandomValues(new Uint32Array(1))[0] });
  const sources = new Map<string, string>();
  for (const file of adfsOf(workspace.peek())) {
    const name = dosName(file);
    if (sources.has(name)) refuse(`${sources.get(name)} and ${file.name} would both be ${name}`);
    sources.set(name, file.name);
    const { bytes, encoding, misfits } = toDosForm({ ...file.form, text: file.text });
    for (const { character, line } of misfits) refuse(`${encoding} has no "${character}" (${file.name}, line ${line})`);
    diskette.write(name, bytes, new Date());
  }
  return diskette.bytes;
}

function dosName({ name }: WorkspaceFile): string {
  const summary = fileReport(name);
  if (!summary?.isSound) return refuse(`${name} has errors`);
  return classifyFileName(baseName(name)) ? baseName(name).toUpperCase() : adfFileName(summary.id);
}

function refuse(cause: string): never {
  throw new Error(`No Option Diskette was made: ${cause}.`);
}

export function downloadOptionDiskette(): void {
  const { length } = adfsOf(workspace.peek());
  if (length === 0) refuse('no ADF is open');
  download(OPTION_DISKETTE, makeOptionDiskette());
  notify('good', `${OPTION_DISKETTE} is a 1.44 MB image with ${counted(length, 'ADF')}.`);
}

export async function downloadSystemFile(): Promise<void> {
  const file = systemFileOf(workspace.peek());
  if (!file) download('system.json', newSystemText(workspace.peek(), driveA.peek()));
  else if (isOnDisk(file)) downloadFile(file);
  else await saveFile(file);
}
