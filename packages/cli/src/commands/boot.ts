import type { Command } from 'commander';
import { addBootOptions, type BootOptions } from '../boot/options.ts';
import { addSystemOptions } from '../system/options.ts';
import { splitRomWords } from '../system/rom-files.ts';
import { addTraceOptions } from '../trace/options.ts';
import { isWatcher } from '../watch/option.ts';

const HELP = `
At a terminal, and with no script, the text screen is live and takes keys; Ctrl+\\ changes a diskette, and Ctrl+] quits.
Otherwise the run is headless, and prints the last screen and a report. Without a script it ends when there is nothing
to boot, when the guest halts for good, or at the time limit.

Exit code: 0 if POST was clean, or every --expect was met, and the bus monitor found no error; otherwise 1.

Examples:
  mca boot @6A10.adf
  mca boot my-card --machine ami-386xt
  mca boot system.json --diskette dos.img --share build --expect 'A:\\>' --type 'b:driver\\r' --expect 'installed'
  mca boot system.json --diskette dos.img --share build --expect 'A:\\>' --save-state dos.state
  mca boot system.json --share build --load-state dos.state --type 'b:driver\\r' --expect 'installed'`;

export function register(program: Command): void {
  const command = program
    .command('boot')
    .description('Power on a PS/2, or an ISA or EISA machine, that holds these cards')
    .argument('[system...]', 'a system.json, or ADFs for slots 1, 2, ...; with none, the slots are empty')
    .addHelpText('after', HELP);
  addSystemOptions(command);
  const steps = addBootOptions(command);
  addTraceOptions(command);
  command.action(async (paths: string[], options: BootOptions) => {
    const words = options.rom && splitRomWords(options.rom);
    const start = isWatcher(options)
      ? (await import('../boot/watching.ts')).watchBoot
      : (await import('../boot/boot.ts')).boot;
    await start([...paths, ...(words?.system ?? [])], steps, { ...options, rom: words?.rom });
  });
}
