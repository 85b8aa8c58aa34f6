import { type Encoding, encode, formatParsed, hasErrors, MAX_FILE_BYTES, mendForSetup } from '@mca-kit/adf-parser';
import { counted } from '@mca-kit/sim';
import type { Command } from 'commander';
import { forEachAdf } from '../adf-input/batch.ts';
import { type AdfInput, STDIN } from '../adf-input/find.ts';
import { type LoadedAdf, readInput, reportSyntaxErrors } from '../adf-input/load.ts';
import { encodingOption, stdinFilenameOption } from '../adf-input/options.ts';
import { preview } from '../adf-input/preview.ts';
import { whyNotRewritten } from '../adf-input/rewriting.ts';
import { notePassedOver } from '../disk/image.ts';
import { failWithFindings, UsageError } from '../exit.ts';
import { updateFile } from '../files.ts';
import { note, print, safeText } from '../terminal.ts';

interface Flags {
  readonly check?: boolean;
  readonly diff?: boolean;
  readonly encoding?: Encoding;
  readonly stdinFilename?: string;
}

type Outcome = 'changed' | 'unchanged' | 'left alone';

export function register(program: Command): void {
  program
    .command('fmt')
    .description('Format ADFs in place, keeping their meaning, comments, encoding and line ends')
    .argument('<paths...>', 'files, folders, or - to format standard input to standard output')
    .option('--check', 'change nothing; exit 1 if a file would change')
    .option('--diff', 'as --check, and print the changes as a patch')
    .addOption(encodingOption())
    .addOption(stdinFilenameOption())
    .addHelpText('after', '\nExample:\n  mca fmt @6A10.adf')
    .action(formatFiles);
}

async function formatFiles(paths: readonly string[], flags: Flags): Promise<void> {
  const counts: Record<Outcome, number> = { changed: 0, unchanged: 0, 'left alone': 0 };
  const images = new Set<string>();
  await forEachAdf(paths, flags.stdinFilename, async (input) => {
    if (!input.image) {
      counts[await formatFile(input, flags)]++;
    } else if (!images.has(input.image)) {
      images.add(input.image);
      const isNamed = paths.includes(input.image) || paths.includes(input.path);
      if (isNamed)
        throw new UsageError(`cannot format files inside ${input.image}; use mca disk extract and mca disk add`);
      notePassedOver(input.image, 'files inside an image or a ZIP are not formatted');
    }
  });
  if (flags.diff || paths.includes(STDIN) || Object.values(counts).every((count) => count === 0)) return;
  const changed = `${counted(counts.changed, 'file')} ${flags.check ? 'would be formatted' : 'formatted'}`;
  const leftAlone = counts['left alone'] > 0 ? `, ${counts['left alone']} left alone` : '';
  print(`${changed}, ${counts.unchanged} already formatted${leftAlone}.`);
}

/** Undefined, with the reason printed, if the file must be left alone. */
function formattedText(loaded: LoadedAdf): string | undefined {
  const { path, unreadable } = loaded;
  const isBroken = reportSyntaxErrors(loaded);
  const { parsed, mended, remaining } = mendForSetup(loaded.parsed);
  const text = hasErrors(remaining) ? undefined : formatParsed(parsed);
  if (text !== undefined) {
    if (mended.length > 0) note(`${path}: formatting mends ${counted(mended.length, 'problem')} of those above`);
    return text;
  }
  if (hasErrors(remaining)) failWithFindings();
  const fault = isBroken ? 'it has syntax errors' : 'the Setup program would not read it as it is meant';
  const cause = hasErrors(remaining) ? fault : 'it has a statement whose syntax is not known';
  note(`${path} is left alone: ${unreadable ?? cause}`);
  return undefined;
}

async function formatFile(input: AdfInput, flags: Flags): Promise<Outcome> {
  const loaded = readInput(input, flags.encoding);
  const { path, origin, file } = loaded;
  const refusal = loaded.unreadable ? undefined : whyNotRewritten(loaded);
  if (refusal) {
    note(`${path} is left alone: ${refusal}`);
    failWithFindings();
    return 'left alone';
  }
  const text = formattedText(loaded);
  const bytes = text === undefined ? input.bytes : encode(text, file).bytes;
  if (text !== undefined && bytes.length > MAX_FILE_BYTES)
    throw new UsageError(`cannot format ${path}: it would grow beyond the limit of 1 MB`);
  const changes = text !== undefined && text !== file.text;

  if (!flags.check && !flags.diff) {
    if (origin === 'stdin') process.stdout.write(bytes);
    else if (changes) updateFile(path, input.bytes, bytes);
  } else if (changes) {
    process.stdout.write(flags.diff ? await preview(path, file.text, text) : `Would format ${safeText(path)}\n`);
    failWithFindings();
  }
  if (text === undefined) return 'left alone';
  return changes ? 'changed' : 'unchanged';
}
