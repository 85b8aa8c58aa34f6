// Real programs under FreeDOS, on the built `mca boot` and on v86 with its JIT: the CPU time of the whole process.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Diskette } from '@mca-kit/diskette';
import { costOf, costOfScript } from './command.ts';
import { type Figure, median } from './measure.ts';
import { diskettesFor, FOLDER_VARIABLE, FREEDOS_IMAGE, JOBS, type Job, PROMPT } from './programs/jobs.ts';

const BOOT_V86: string = fileURLToPath(new URL('programs/boot-v86.mjs', import.meta.url));
const REPEATS = 5;
const LIMIT_SECONDS = 1000;

/** Boots the images, and gives the CPU time in milliseconds. */
type Emulator = (folder: string, images: readonly string[]) => number;

const ours: Emulator = (folder, images) => {
  const media = [...images.flatMap((image) => ['--diskette', image]), '--write'];
  return costOf(folder, ['boot', ...media, '--expect', PROMPT, '--max-seconds', String(LIMIT_SECONDS)], PROMPT).cpuMs;
};

const v86: Emulator = (folder, images) => costOfScript(folder, [BOOT_V86, PROMPT, ...images], PROMPT).cpuMs;

function race(job: Job, programs: string, folder: string): Figure {
  const diskettes = diskettesFor(job, programs);
  const images = diskettes.map((_, drive) => join(folder, `${drive}.img`));
  const outputs = new Set<string>();
  const time = (emulator: Emulator): number => {
    for (const [drive, image] of images.entries()) writeFileSync(image, diskettes[drive]);
    const cpuMs = emulator(folder, images);
    if (job.work) outputs.add(Diskette.open(readFileSync(images[1])).read(job.work.outputName).join());
    return cpuMs;
  };
  const rounds = Array.from({ length: REPEATS }, () => [time(ours), time(v86)]);
  if (outputs.size > 1) throw new Error(`${job.name}: the runs wrote different files`);
  const [oursMs, v86Ms] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  const detail = `${oursMs.toFixed(0)} ms against ${v86Ms.toFixed(0)} ms`;
  return { name: `${job.name}, to v86's CPU time`, value: oursMs / v86Ms, unit: 'x', atMost: 0.8, detail };
}

export function measure(folder: string): Figure[] {
  const programs = process.env[FOLDER_VARIABLE];
  if (!programs) {
    console.log(`  Not measured: ${FOLDER_VARIABLE} names no folder of DOS programs. See docs/performance.md.`);
    return [];
  }
  return JOBS.flatMap((job) => {
    const missing = [FREEDOS_IMAGE, job.program].find((name) => name && !existsSync(join(programs, name)));
    if (missing) console.log(`  Not measured: ${job.name}, since there is no ${join(programs, missing)}.`);
    return missing ? [] : [race(job, programs, folder)];
  });
}
