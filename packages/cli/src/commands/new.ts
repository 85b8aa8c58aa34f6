import type { Command } from 'commander';
import { createCard } from '../new/create.ts';

export function register(program: Command): void {
  program
    .command('new')
    .description('Start a card: its ADF, a working model, a verify script, a test and headers for its driver')
    .argument('<dir>', 'the folder to write into; no file is ever overwritten')
    .option('--id <hex>', 'the adapter ID, such as 6A10, of a card with four ports and an interrupt')
    .option('--from <adf>', 'write the card for this ADF instead: a file, or one in an image (disk.img/@6A10.ADF)')
    .option('--name <text>', 'the adapter name that the Reference Diskette shows')
    .option('--verilog', 'write the model in Verilog, with its pin map')
    .addHelpText(
      'after',
      '\nExample:\n  mca new my-card --id 6A10 && mca verify my-card\n  mca new clone --from @5085.ADF --verilog',
    )
    .action(createCard);
}
