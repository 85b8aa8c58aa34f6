import { classifyFileName, isAdapterName } from '@mca-kit/adf-parser';
import { describeCard } from '@mca-kit/pos-sim';
import { type AdfSource, type FileAccess, LoadError, type LoadedCard } from './types.ts';

export type CardFromAdf = Pick<LoadedCard, 'id' | 'adf' | 'file' | 'fault' | 'source'>;

export function cardFromAdf(source: AdfSource): CardFromAdf {
  const { path, name = '', parsed, isSound } = source;
  if (parsed.model.board || classifyFileName(name)?.kind === 'planar') {
    throw new LoadError(`${path} describes a system board, not a card; --machine picks the board`);
  }
  return { ...describeCard(parsed, path, isSound), source };
}

/** Not the planar and board files that lie among a Reference Diskette's ADFs. */
export function isAdapterFile({ name = '' }: { readonly name?: string }): boolean {
  return isAdapterName(name);
}

/** Finds ADFs as the Reference Diskette does, by the ID in the file's name. */
export class AdfLibrary {
  private found?: readonly AdfSource[];

  /** The folder of `systemFile` is tried last, and without its subfolders. */
  constructor(
    private readonly places: readonly Iterable<AdfSource>[],
    private readonly files: FileAccess,
    private readonly systemFile: string,
  ) {}

  find(id: number): AdfSource | undefined {
    this.found ??= [...this.places.flatMap((place) => [...place]), ...this.files.beside({ path: this.systemFile })];
    return this.found.find(({ name = '' }) => isAdapterName(name) && classifyFileName(name)?.id === id);
  }
}
