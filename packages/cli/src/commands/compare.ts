import { type Command, InvalidArgumentError, Option } from 'commander';
import { addMediaOptions, DEFAULT_MAX_SECONDS } from '../boot/options.ts';
import { addStepOptions } from '../boot/script-options.ts';
import type { CompareOptions } from '../compare/run.ts';
import { ALL_MACHINE_NAMES, addAdfOptions } from '../system/options.ts';
import { engineOption, modelTimeoutOption, parseSeconds } from '../watchdog/option.ts';

const HELP = `
Both machines get the same cards with the same choices, copies of the same disks, and the same script.

Exit code: 0 if both runs succeed as they would under mca boot, the guest's output is the same, and no hazard was seen;
otherwise 1.

Examples:
  mca compare my-card --machine ami-386xt --machine 8580-071 --diskette driver.img
  mca compare system.json --machine ami-386xt --machine 8580-071 --diskette dos.img --share build \\
    --expect 'A:\\>' --type 'b:driver\\r' --expect 'installed'`;

function addMachine(name: string, names: readonly string[] = []): string[] {
  if (ALL_MACHINE_NAMES.includes(name)) return [...names, name];
  throw new InvalidArgumentError(`The machines are ${ALL_MACHINE_NAMES.join(', ')}.`);
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('Run cards and their driver on two machines, and report what differs and each porting hazard')
    .argument('[system...]', "a card's folder, a system.json, or ADFs for slots 1, 2, ...")
    .option('--machine <name>', `give it twice: ${ALL_MACHINE_NAMES.join(', ')}`, addMachine)
    .addOption(new Option('--format <format>', 'the form of the report').choices(['text', 'json']).default('text'))
    .option('--strict', "let any difference in a card's traffic fail")
    .addHelpText('after', HELP);
  addMediaOptions(addAdfOptions(command)).optionsGroup('Script:');
  const steps = addStepOptions(command);
  command
    .option(
      '--max-seconds <n>',
      `limit in simulated time (default: ${DEFAULT_MAX_SECONDS} and the waits)`,
      parseSeconds,
    )
    .addOption(engineOption())
    .addOption(modelTimeoutOption())
    .action(async (paths: string[], options: CompareOptions) => {
      await (await import('../compare/run.ts')).runCompare(paths, steps, options);
    });
}
