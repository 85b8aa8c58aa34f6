import { type Command, Option } from 'commander';
import type { PinsOptions } from '../pins/run.ts';

export function register(program: Command): void {
  const confirm = new Option('--confirm', 'accept the guesses in pins.json, once you have checked them');
  program
    .command('pins')
    .description("Draft a Micro Channel card's pin map from its ports, its KiCad board and its pin constraints")
    .argument('[dir]', 'the folder to search, and to write pins.json in', '.')
    .option('--top <module>', "the module whose ports are the card's pins")
    .option('--board <file>', 'a .kicad_pcb file (default: the one under the folder)')
    .option('--constraints <file>', 'a .ucf, .pcf, .qsf or .xdc file (default: the one under the folder)')
    .option('--chip <reference>', 'the part that holds the design, such as U5')
    .option('--print', 'print the draft, and write nothing')
    .addOption(new Option('--force', 'replace a pins.json that exists').conflicts('print'))
    .addOption(confirm.conflicts(['top', 'board', 'constraints', 'chip', 'print', 'force']))
    .addHelpText('after', '\nExample:\n  mca pins my-card && mca pins my-card --confirm && mca verify my-card')
    .action(async (folder: string, options: PinsOptions) => (await import('../pins/run.ts')).runPins(folder, options));
}
