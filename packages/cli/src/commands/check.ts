import { isAlwaysShown, RULES } from '@mca-kit/adf-parser';
import { nearestWord } from '@mca-kit/sim';
import { type Command, InvalidArgumentError } from 'commander';
import { dialectOption, encodingOption, formatOption, stdinFilenameOption } from '../adf-input/options.ts';
import { REPORTERS, runCheck } from '../check/run.ts';

const MORE_HELP = `
A comment suppresses a rule for one line or for the whole file:
  ; mca-ignore card-enable-bit
  ; mca-ignore-file card-enable-bit
mca explain lists the rules.

Example:
  mca check @6A10.adf reference.img --fix`;

/** Names are separated by commas, and the flag may be repeated. */
function addRules(list: string, earlier: readonly string[] = []): string[] {
  const ids = RULES.map(({ id }) => id);
  const names = list.toLowerCase().match(/[^\s,]+/g) ?? [list];
  const unknown = names.find((name) => !ids.includes(name));
  if (unknown === undefined) return [...earlier, ...names];
  const meant = nearestWord(unknown, ids) ?? ids.find((id) => unknown !== '' && id.includes(unknown));
  throw new InvalidArgumentError(
    `There is no rule "${unknown}"${meant ? `; did you mean ${meant}?` : '.'} mca explain lists the rules.`,
  );
}

function addIgnoredRules(list: string, earlier?: readonly string[]): string[] {
  const names = addRules(list, earlier);
  const syntax = names.find(isAlwaysShown);
  if (syntax) throw new InvalidArgumentError(`${syntax} is an error of syntax, and those cannot be ignored.`);
  return names;
}

export function register(program: Command): void {
  program
    .command('check')
    .description('Find the faults in ADFs, and fix them')
    .argument('[paths...]', 'files, folders, diskette images, or - for standard input', ['.'])
    .addOption(formatOption(Object.keys(REPORTERS)))
    .option('--strict', 'exit 1 on warnings too, but not on notes')
    .option('--select <rules>', 'report and fix only these rules, and report errors of syntax', addRules)
    .option('--ignore <rules>', 'neither report nor fix these rules', addIgnoredRules)
    .option('--fix', 'apply the fixes that keep the meaning of a file')
    .option('--unsafe', 'with --fix or --diff: also the fixes that change it')
    .option('--diff', 'print the fixes as a patch and change nothing; exit 1 if there are any')
    .addOption(dialectOption())
    .addOption(encodingOption())
    .addOption(stdinFilenameOption())
    .addHelpText('after', MORE_HELP)
    .action(runCheck);
}
