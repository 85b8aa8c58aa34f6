// From files to cards, and from IDs to files.

import { classifyFileName, formatId, isAdapterName } from '@mca-kit/adf-parser';
import { describeCard } from '@mca-kit/pos-sim';
import { joined } from '@mca-kit/sim';
import { type AdfSource, type FileAccess, LoadError, type LoadedCard, type LoadNote } from './types.ts';

export type CardFromAdf = Pick<LoadedCard, 'id' | 'adf' | 'file' | 'fault' | 'source'>;

export function cardFromAdf(source: AdfSource): CardFromAdf {
  const { path, parsed, findings } = source;
  if (parsed.model.board || isPlanarFile(source)) {
    throw new LoadError(`${path} describes a system board, not a card`);
  }
  return { ...describeCard(parsed, path, findings), source };
}

/** Not the planar and board files that lie among a Reference Diskette's ADFs. */
export function isAdapterFile({ name = '' }: { readonly name?: string }): boolean {
  return isAdapterName(name);
}

export function isPlanarFile({ name = '' }: { readonly name?: string }): boolean {
  return classifyFileName(name)?.kind === 'planar';
}

/** Collections on the web write `_5085.ADF` for `@5085.ADF`. */
export function withAtSign(name: string): string {
  return name.replace(/^_(?=[\da-f]{4}\.adf$)/i, '@');
}

/** The first of each set of copies. Spacing and line ends do not count. */
export function distinct(sources: readonly AdfSource[]): AdfSource[] {
  if (sources.length < 2) return [...sources];
  const texts = sources.map((source) => textOf(source)?.replace(/\s+/g, ' ').trim() ?? source.path);
  return sources.filter((_, index) => texts.indexOf(texts[index]) === index);
}

function textOf(source: AdfSource): string | undefined {
  try {
    return source.parsed.text;
  } catch (error) {
    if (error instanceof LoadError) return undefined;
    throw error;
  }
}

/** Finds ADFs as the Reference Diskette does, by the ID in the file's name. */
export class AdfLibrary {
  /** One for each card that could have had another file. */
  readonly notes: LoadNote[] = [];
  private found?: readonly AdfSource[];

  /** The folder of `systemFile` is tried last, and without its subfolders. */
  constructor(
    private readonly places: readonly Iterable<AdfSource>[],
    private readonly files: FileAccess,
    private readonly systemFile: string,
  ) {}

  all(): readonly AdfSource[] {
    this.found ??= [...this.places.flatMap((place) => [...place]), ...this.files.beside({ path: this.systemFile })];
    return this.found;
  }

  /** The planar files that a search has come across. */
  planarsSeen(): AdfSource[] {
    return this.found?.filter(isPlanarFile) ?? [];
  }

  find(id: number, slot: number): AdfSource | undefined {
    const named = (sign: string): AdfSource[] =>
      this.all().filter(({ name = '' }) => name[0] === sign && classifyFileName(withAtSign(name))?.id === id);
    const [taken, ...others] = distinct([...named('@'), ...named('_')]);
    const rivals = others.filter((other) => textOf(other) !== undefined);
    if (rivals.length > 0) {
      const paths = rivals.map(({ path }) => path);
      const message =
        `Slot ${slot}: ${rivals.length + 1} different files describe ${formatId(id)}h. ${taken.path} was taken, ` +
        `not ${joined(paths, 'or')}. mca diff compares them, and "adf" names the right one.`;
      this.notes.push({ kind: 'same-id', slot, message, sources: rivals });
    }
    return taken;
  }
}
