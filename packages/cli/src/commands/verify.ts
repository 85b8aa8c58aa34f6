import { type Command, Option } from 'commander';
import { addSystemOptions } from '../system/index.ts';
import { vcdFormOption } from '../trace/vcd-form.ts';
import type { VerifyCommandOptions } from '../verify/run.ts';
import { isWatcher, type WatchOptions, watchOption } from '../watch/option.ts';
import { engineOption, modelTimeoutOption } from '../watchdog/option.ts';

const EXAMPLES = `
A card's model and its verify.ts are code, and run with your rights.

Examples:
  mca verify my-card
  mca verify system.json --exhaustive --format junit > verify.xml`;

export function register(program: Command): void {
  const command = program
    .command('verify')
    .description("Test a card against its ADF and IBM's design guidelines, from the bus alone")
    .argument('[system...]', "a card's folder, a system.json, or ADFs", ['.'])
    .addOption(
      new Option('--format <format>', 'the form of the output').choices(['text', 'json', 'junit']).default('text'),
    )
    .option('--exhaustive', 'for every choice, probe every port and as much memory as can be done in minutes')
    .addOption(watchOption("the ADF, the model or the card's script"))
    .option('--strict', 'let warnings fail')
    .option('--waveforms <dir>', "where a fault's waveform goes (default: waveforms/ beside the card's ADF)")
    .option('--no-waveforms', 'write no files')
    .addOption(vcdFormOption())
    .addOption(engineOption())
    .addOption(modelTimeoutOption());
  addSystemOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (paths: string[], options: VerifyCommandOptions & WatchOptions) => {
      if (isWatcher(options)) return (await import('../watch/watcher.ts')).watch({ paths, options });
      const { runVerify } = await import('../verify/run.ts');
      await runVerify(paths, options);
    });
}
