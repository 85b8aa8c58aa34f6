import type { Command } from 'commander';
import { formatOption } from '../adf-input/options.ts';

const MORE_HELP = `
It knows the rules of check, the notes and verdicts of config, the checks of verify,
the findings of the bus monitor, and the errors, checkpoints and beeps of POST.

Examples:
  mca explain mixed-radix-range
  mca explain 165`;

export function register(program: Command): void {
  program
    .command('explain')
    .description('Say what a name or a number in a report means')
    .argument('[rule]', 'a rule, or any other name or number that a command prints (default: list them all)')
    .addOption(formatOption())
    .addHelpText('after', MORE_HELP)
    .action(async (name: string | undefined, { format }: { format: string }) => {
      // It loads the tables of every package, which mca --help should not wait for.
      const { runExplain } = await import('../explain/run.ts');
      runExplain(name, format);
    });
}
