// The resolver, on the files that are open in the page.
import { type AdfDocument, ConfiguredSystem } from '@mca-kit/adf-language';
import type { System } from '@mca-kit/pos-sim';
import {
  type AdfSource,
  type FileAccess,
  type LoadedSystem,
  type ResolveOptions,
  resolveContent,
  resolveSystem,
} from '@mca-kit/system';
import type { PathNames } from '../serving/protocol.ts';
import { contentOf, matchName } from '../workspace/slot-entries.ts';
import { cardsOf, type Layout, machineNamed } from '../workspace/workspace.ts';

export type Documents = ReadonlyMap<string, AdfDocument>;

const stockCards: ResolveOptions['stockCards'] = async () => (await import('./stock-cards.ts')).STOCK_CARDS;

/** A browser knows no folders: every open file is beside every other, those named in `first` before the rest. */
function accessTo(documents: Documents, first: readonly string[], locate: FileAccess['locate']): FileAccess {
  const sourceOf = (path: string): AdfSource[] => {
    const document = documents.get(path);
    if (!document) return [];
    return [{ path, name: document.fileName, parsed: document.parsed, findings: document.findings }];
  };
  const names = [...new Set([...first, ...documents.keys()])];
  const beside = (): AdfSource[] => names.flatMap(sourceOf);
  const adfsAt = (path: string): AdfSource[] =>
    names.filter((name) => name === path || name.startsWith(`${path}/`)).flatMap(sourceOf);
  return { locate, adfsAt, beside, search: () => [] };
}

/** Throws what `mca config` would say of the file, but an ADF that is not open yet is no fault. */
export function readSystemFile(
  bytes: Uint8Array,
  name: string,
  documents: Documents,
  paths: PathNames = [],
): Promise<LoadedSystem> {
  const locate = (written: string): string =>
    paths.find(([path]) => path === written)?.[1] ?? matchName(written, [...documents.keys()]);
  const known = paths.map(([, file]) => file);
  return resolveSystem(bytes, name, accessTo(documents, known, locate), { stockCards });
}

export async function configureLayout(layout: Layout, documents: Documents): Promise<ConfiguredSystem> {
  const content = contentOf(layout);
  const foundById = cardsOf(layout).flatMap(([slot, { file }]) => (file && !content.slots?.[slot].adf ? file : []));
  const files = accessTo(documents, foundById, (name) => name);
  const faults: string[] = [];
  const system = await resolveContent(content, files, { stockCards, onFault: (message) => faults.push(message) });
  const cards = system.cards.map(({ source, ...card }) => ({
    ...card,
    file: card.file ?? card.stock,
    document: source && documents.get(source.path),
  }));
  const planarDocument = system.planarSource && documents.get(system.planarSource.path);
  return new ConfiguredSystem({ ...system, cards, planarDocument, faults });
}

export function boardMemoryMb({ memoryMb, machine }: Layout): number {
  return memoryMb ?? machineNamed(machine).defaultMemoryMb;
}

/** The system as `mca config` and `mca boot` see it. Throws what they would refuse it for. */
export function strictSystem({ system, faults, cardFaults }: ConfiguredSystem): System {
  if (faults.length > 0) throw new Error(`The system cannot be configured: ${faults[0]}.`);
  return { ...system, cards: system.cards.map((card) => ({ ...card, fault: cardFaults.get(card.slot) })) };
}
