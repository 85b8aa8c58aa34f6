// Runs hardware-captured processor tests on the 80386: npm run test:vectors -- DIR
import { resolve } from 'node:path';
import { InputError, runSuite } from './vectors/suite.ts';

const FAILURES_SHOWN = 50;

function main(paths: readonly string[]): number {
  if (paths.length === 0) throw new InputError('name a folder of MOO files: npm run test:vectors -- DIR');
  // npm runs scripts from the root, but the user means a path from where they stand.
  const { passed, failures, skipped } = runSuite(paths.map((path) => resolve(process.env.INIT_CWD ?? '', path)));
  for (const failure of failures.slice(0, FAILURES_SHOWN)) console.log(`FAIL ${failure}`);
  if (failures.length > FAILURES_SHOWN) console.log(`... and ${failures.length - FAILURES_SHOWN} more`);
  for (const [reason, count] of skipped) console.log(`skipped ${count}: ${reason}`);
  const skips = [...skipped.values()].reduce((sum, count) => sum + count, 0);
  console.log(`${passed} passed, ${failures.length} failed, ${skips} skipped`);
  return failures.length > 0 ? 1 : 0;
}

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
