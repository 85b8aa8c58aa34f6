import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ConfigOptions } from '../config/options.ts';
import { addSystemOptions, setupOption } from '../system/options.ts';

const EXAMPLES = `
Examples:
  mca config @5085.ADF @6A10.adf          what IBM's program does with these cards in slots 1 and 2
  mca config system.json --solve          find a configuration where IBM's program finds none
  mca config system.json --interactive    Change Configuration, in the terminal
  mca config --fits @6A10.adf adfs/       beside which of those cards does mine fail?
  mca config --view --cmos m80.nvr --adf-path reference.img
                                          which choices does this CMOS hold?`;

const CHANGES_THE_CMOS: string[] = ['solve', 'reset', 'restore'];
const USES_THE_CMOS: string[] = ['cmos', 'reset', 'restore', 'backup', 'exportRaw', 'view', 'interactive'];

function parseBudget(text: string): number {
  const budget = Number(text);
  if (!(budget > 0)) throw new InvalidArgumentError('It must be a number above 0, such as 1e10.');
  return budget;
}

export function register(program: Command): void {
  const command = program
    .command('config')
    .description("Configure a system as IBM's Reference Diskette does, or solve what it cannot")
    .argument('[system...]', 'a system.json, or ADFs that fill slots 1, 2, ...')
    .option('--solve', 'find a configuration whenever one exists, or say why none does')
    .option('--exclusive-irq', 'treat a common IRQ as a conflict')
    .addOption(setupOption())
    .option('--explain', 'show each choice that was passed over or moved, and why')
    .addOption(new Option('--format <format>', 'the form of the report').choices(['text', 'json']).default('text'))
    .option('--interactive', 'open the Change Configuration screen')
    .addOption(
      new Option('--fits <adf>', 'try this card beside each ADF of the given folders or images').conflicts(
        USES_THE_CMOS,
      ),
    );
  addSystemOptions(command)
    .option('--cmos <file>', "the saved CMOS, if not the system's own: a state file, or 86Box's or PCem's NAME.nvr")
    .addOption(
      new Option('--view', 'say which choices the saved CMOS holds, and change nothing').conflicts(CHANGES_THE_CMOS),
    )
    .addOption(new Option('--reset', 'configure every slot afresh, as after a battery change').conflicts('restore'))
    .option('--dry-run', 'write no file')
    .option('--backup <file>', 'Backup Configuration: copy the saved CMOS to this file first')
    .option('--restore <file>', 'Restore Configuration: start from this backup')
    .option('--export-raw <file>', 'also write the result as raw files: NAME.nvr and NAME_sec.nvr')
    .option('--budget <steps>', 'the arithmetic that each search may do (default: 1e9)', parseBudget)
    .addHelpText('after', EXAMPLES)
    .action(async (paths: string[], options: ConfigOptions) => {
      if (options.fits === undefined) await (await import('../config/run.ts')).runConfig(paths, options);
      else (await import('../config/fits.ts')).runFits(options.fits, paths, options);
    });
}
