import { Command, CommanderError } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { EXIT_USAGE, UsageError } from './exit.ts';
import { fileError } from './files.ts';
import { printableLines } from './terminal.ts';
import { expandWildcards } from './wildcards.ts';

interface CommandModule {
  /** Adds the command with `program.command(...)`, so that it inherits the exit handling. */
  register(program: Command): void;
}

/** In the order of `mca --help`. Only the command that runs is loaded, which keeps start-up short. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  check: () => import('./commands/check.ts'),
  explain: () => import('./commands/explain.ts'),
  fmt: () => import('./commands/fmt.ts'),
  show: () => import('./commands/show.ts'),
  diff: () => import('./commands/diff.ts'),
  disk: () => import('./commands/disk.ts'),
  config: () => import('./commands/config.ts'),
  boot: () => import('./commands/boot.ts'),
  new: () => import('./commands/new.ts'),
  pins: () => import('./commands/pins.ts'),
  verify: () => import('./commands/verify.ts'),
  compare: () => import('./commands/compare.ts'),
  edit: () => import('./commands/edit.ts'),
  lsp: () => import('./commands/lsp.ts'),
};

const NO_MEMORY = /^RangeError: .*(could not allocate memory|Out of memory|allocation failed)/;

export async function run(args: readonly string[]): Promise<void> {
  const program = new Command('mca')
    .description('A development kit for IBM Micro Channel adapters.')
    .version(manifest.version)
    .showHelpAfterError('Add --help for the options and an example.')
    .addHelpText('after', '\nExample:\n  mca check @6A10.adf && mca boot @6A10.adf')
    .hook('preAction', (_program, command) => expandPaths(command))
    .exitOverride();

  const loaders = Object.hasOwn(COMMANDS, args[0]) ? [COMMANDS[args[0]]] : Object.values(COMMANDS);
  for (const load of loaders) (await load()).register(program);

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
    } else {
      process.stderr.write(`mca: ${printableLines(asUsageError(error).message)}\n`);
      process.exitCode = EXIT_USAGE;
    }
  }
}

/** Every list of arguments is of paths, but for the names inside an image that `disk extract` takes. */
function expandPaths(command: Command): void {
  if (command.name() === 'extract') return;
  command.processedArgs = command.processedArgs.map((value) =>
    Array.isArray(value) ? value.flatMap(expandWildcards) : value,
  );
}

/** What the file system or the host refuses is the user's to mend. Anything else is a bug of ours, and keeps its stack. */
function asUsageError(error: unknown): Error {
  // A LoadError is known by its name, so that only the commands that load a system import the resolver.
  if (error instanceof UsageError || (error instanceof Error && error.name === 'LoadError')) return error;
  const { syscall, path } = error as NodeJS.ErrnoException;
  if (syscall && path) return fileError('use', path, error);
  const message = String(error);
  if (NO_MEMORY.test(message)) {
    return new UsageError(`the host refused memory; see "ulimit -v" and any limit of a container (${message})`);
  }
  if (message.includes('WebAssembly is not defined')) {
    return new UsageError('the machine needs WebAssembly, which this Node lacks; start it without --jitless');
  }
  throw error;
}
