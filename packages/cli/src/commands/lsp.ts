import type { Dialect } from '@mca-kit/adf-parser';
import type { Command } from 'commander';
import { dialectOption } from '../adf-input/options.ts';

export function register(program: Command): void {
  program
    .command('lsp')
    .description('Run the ADF language server, for Neovim, Helix and other editors')
    .option('--stdio', 'talk over standard input and output (the only transport, and the default)')
    .option('--clientProcessId <pid>', 'end when this process does')
    .addOption(dialectOption())
    .addHelpText('after', '\nExample:\n  mca lsp --stdio')
    .action(async ({ dialect }: { readonly dialect: Dialect }) => {
      const { startServer } = await import('../lsp/server.ts');
      startServer(dialect);
    });
}
