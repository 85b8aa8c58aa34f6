#!/usr/bin/env node
import { EXIT_USAGE } from './exit.ts';
import { run } from './program.ts';

/** A reader such as `head` may leave early; that is no fault of ours. Windows can report it as EOF. */
const READER_GONE: readonly unknown[] = ['EPIPE', 'EOF'];
const LINGER_MS = 1000;

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (READER_GONE.includes(error.code)) process.exit();
  process.stderr.write(`mca: cannot write standard output: ${error.message}\n`);
  process.exit(EXIT_USAGE);
});
// There is nowhere to report this, and the exit code must stay the command's own.
process.stderr.on('error', () => {});

const args: string[] = process.argv.slice(2);
if (args[0] !== 'boot' && args[0] !== 'verify') {
  await run(args);
} else if (!(await import('./watchdog/supervisor.ts')).supervise(args)) {
  await run(args);
  // A timer that a card's model left running must not keep the command from ending.
  process.stdout.write('', () => setTimeout(() => process.exit(), LINGER_MS).unref());
}
