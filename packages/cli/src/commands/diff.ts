import { type AdfChange, compare, type Encoding } from '@mca-kit/adf-parser';
import { counted } from '@mca-kit/sim';
import type { Command } from 'commander';
import { findSome, onlyOne, readInput, reportSyntaxErrors } from '../adf-input/load.ts';
import { encodingOption, formatOption } from '../adf-input/options.ts';
import { printSyntaxErrorsAsJson } from '../check/json-reporter.ts';
import { failWithFindings } from '../exit.ts';
import { oneLine } from '../show/table.ts';
import { paint, print, printJson, type Style } from '../terminal.ts';

interface Flags {
  readonly format: 'text' | 'json';
  readonly exitCode?: boolean;
  readonly encoding?: Encoding;
}

const MARKS: Record<AdfChange['kind'], readonly [string, Style]> = {
  added: ['+', 'green'],
  removed: ['-', 'red'],
  renamed: ['~', 'cyan'],
  changed: ['!', 'yellow'],
};

export function register(program: Command): void {
  program
    .command('diff')
    .description('Say what changed between two ADFs, in bits and resources')
    .argument('<old>', 'a file, or a file in a diskette image (disk.img/@6A10.ADF)')
    .argument('<new>', 'the same')
    .addOption(formatOption())
    .option('--exit-code', 'exit 1 if the files differ')
    .addOption(encodingOption())
    .addHelpText('after', '\nExample:\n  mca diff reference.img/@6A10.ADF @6A10.adf')
    .action(diff);
}

function diff(oldPath: string, newPath: string, flags: Flags): void {
  const files = [oldPath, newPath].map((path) => readInput(onlyOne(path, findSome(path)), flags.encoding));
  const broken = files.filter(reportSyntaxErrors);
  if (broken.length > 0) {
    if (flags.format === 'json') printSyntaxErrorsAsJson(broken);
    return;
  }
  const changes = compare(files[0].parsed.model, files[1].parsed.model);
  if (flags.exitCode && changes.length > 0) failWithFindings();
  if (flags.format === 'json') printJson({ changes });
  else printChanges(changes);
}

function printChanges(changes: readonly AdfChange[]): void {
  let item: string | undefined;
  for (const change of changes) {
    if (change.item !== item) print(paint('bold', `Item "${oneLine(change.item ?? '')}"`));
    item = change.item;
    const [mark, colour] = MARKS[change.kind];
    print(`${item === undefined ? '' : '  '}${paint(colour, `${mark} ${oneLine(describe(change))}`)}`);
  }
  print(changes.length > 0 ? `${counted(changes.length, 'change')}.` : 'No differences in names, bits or resources.');
}

function describe({ kind, what, choice, old: older, new: newer }: AdfChange): string {
  if (kind === 'renamed') return `renamed ${what} "${older}" to "${newer}"`;
  if (kind !== 'changed') return `${kind} ${what}${choice === undefined ? '' : ` "${choice}": ${older ?? newer}`}`;
  if (what === 'help') return 'changed the help text';
  return `changed ${what}${choice === undefined ? '' : ` of "${choice}"`}: ${older || 'none'} -> ${newer || 'none'}`;
}
