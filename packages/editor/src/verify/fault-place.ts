import type { Fault } from '@mca-kit/adapter-kit';
import type { Workspace } from '../workspace/workspace.ts';

export interface FaultPlace {
  readonly file: string;
  readonly line: number;
}

/**
 * The line that a fault marks: its own in the ADF, or the one of a source that its words name. Any other fault, such as
 * one of timing, is of the card as a whole, for which `whole` stands.
 */
export function placeOfFault({ line, expected, seen }: Fault, { files }: Workspace, whole: FaultPlace): FaultPlace {
  if (line !== undefined) return { file: whole.file, line };
  const words = ` ${seen} ${expected}`;
  const named = files.flatMap(({ name }) => {
    const at = words.indexOf(` ${name}:`);
    const place = { at, file: name, line: Number.parseInt(words.slice(at + name.length + 2), 10) };
    return at >= 0 && place.line > 0 ? place : [];
  });
  const [first = whole] = named.sort((a, b) => a.at - b.at);
  return { file: first.file, line: first.line };
}
