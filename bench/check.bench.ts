// `mca check` as a user runs it, against the start of Node itself.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adfFileName, check, formatParsed, MAX_FILE_BYTES, parse } from '@mca-kit/adf-parser';
import { MCA } from '../scripts/build/paths.ts';
import { HOSTILE_TEXTS, realisticAdf } from './check-inputs.ts';
import { costOf } from './command.ts';
import { elapsedMs, type Figure, median } from './measure.ts';

const FILES = 1500;
const FIRST_ID = 0x1000;

/** Linear time gives 1, and quadratic time this factor. */
const GROWTH = 8;

function node(...args: string[]): void {
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`node ${args.join(' ')} exited with ${status}: ${stderr}`);
}

/** The runs alternate, so that both see the same load. */
function againstNode(name: string, path: string, runs: number, atMost: number): Figure {
  const pairs = Array.from({ length: runs }, () => [
    elapsedMs(() => node('-e', '0')),
    elapsedMs(() => node(MCA, 'check', path)),
  ]);
  const [bare, checking] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  const detail = `${checking.toFixed(0)} ms against ${bare.toFixed(0)} ms`;
  return { name, value: checking / bare, unit: 'x node -e 0', atMost, detail };
}

function peakMemory(folder: string, files: string): Figure {
  const { peakMb } = costOf(folder, ['check', files], `${FILES} files`);
  return { name: `peak memory for ${FILES} files`, value: peakMb, unit: 'MB', atMost: 200 };
}

function fastestMs(text: string, runs: number): number {
  const work = (): void => {
    const parsed = parse(text);
    check(parsed);
    formatParsed(parsed);
  };
  return Math.min(...Array.from({ length: runs }, () => elapsedMs(work)));
}

function linearity(): Figure[] {
  const results = Object.entries(HOSTILE_TEXTS).map(([shape, make]) => {
    const smallMs = fastestMs(make(MAX_FILE_BYTES / GROWTH), 4);
    const largeMs = fastestMs(make(MAX_FILE_BYTES), 2);
    // Below a few milliseconds the ratio is noise.
    return { shape, largeMs, growth: largeMs / Math.max(smallMs, 5) / GROWTH };
  });
  const [steepest] = results.toSorted((a, b) => b.growth - a.growth);
  const [slowest] = results.toSorted((a, b) => b.largeMs - a.largeMs);
  const detail = `worst of ${results.length} shapes: ${steepest.shape}; quadratic would be ${GROWTH}`;
  return [
    { name: 'time for each byte, 1 MB against 128 KB', value: steepest.growth, unit: 'x', atMost: 3, detail },
    { name: 'slowest 1 MB file, checked and formatted', value: slowest.largeMs, unit: 'ms', detail: slowest.shape },
  ];
}

export function measure(folder: string): Figure[] {
  const files = join(folder, 'adfs');
  mkdirSync(files);
  let bytes = 0;
  for (let id = FIRST_ID; id < FIRST_ID + FILES; id++) {
    const text = realisticAdf(id);
    bytes += text.length;
    writeFileSync(join(files, adfFileName(id)), text);
  }
  return [
    againstNode('one file', join(files, adfFileName(FIRST_ID)), 21, 4),
    againstNode(`${FILES} files of ${(bytes / FILES / 1024).toFixed(1)} KB on average`, files, 5, 32),
    peakMemory(folder, files),
    ...linearity(),
  ];
}
