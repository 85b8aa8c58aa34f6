#!/usr/bin/env node
import { EXIT_USAGE } from './exit.ts';
import { run } from './program.ts';

/** A reader such as `head` may leave early; that is no fault of ours. Windows can report it as EOF. */
const READER_GONE: readonly unknown[] = ['EPIPE', 'EOF'];

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (READER_GONE.includes(error.code)) process.exit();
  process.stderr.write(`mca: cannot write standard output: ${error.message}\n`);
  process.exit(EXIT_USAGE);
});
// There is nowhere to report this, and the exit code must stay the command's own.
process.stderr.on('error', () => {});

await run(process.argv.slice(2));
