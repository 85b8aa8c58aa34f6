// Runs every bench/*.bench.ts, or those that are named: `npm run bench -- check solver`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Benchmark, Figure } from './measure.ts';

const SUFFIX = '.bench.ts';

function report({ name, value, unit, atMost, atLeast, detail }: Figure): void {
  const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const bound = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  const verdict = atMost === undefined && atLeast === undefined ? '' : `${bound}: ${met ? 'met' : 'MISSED'}`;
  const figure = `${Number(value.toPrecision(3))} ${unit}`;
  console.log(`  ${name.padEnd(56)} ${figure.padEnd(18)} ${verdict}${detail ? `  (${detail})` : ''}`.trimEnd());
  if (!met) process.exitCode = 1;
}

async function run(name: string): Promise<void> {
  console.log(`\n${name} (Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model})`);
  const { measure }: { measure: Benchmark } = await import(`./${name}${SUFFIX}`);
  const folder = mkdtempSync(join(tmpdir(), 'mca-bench-'));
  try {
    for (const figure of await measure(folder)) report(figure);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const known: string[] = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const wanted: string[] = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown: string | undefined = wanted.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". The benchmarks are ${known.join(', ')}.`);
  process.exit(2);
}

if (wanted.length === 1) {
  await run(wanted[0]);
} else {
  // A process for each, so that none inherits another's heap, compiled code or peak memory.
  for (const name of wanted) {
    const { status } = spawnSync(process.execPath, [...process.execArgv, process.argv[1], name], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
}
