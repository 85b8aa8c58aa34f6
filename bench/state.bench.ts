// A command at FreeDOS's prompt, from a saved state and from power-on: the whole process, the start of Node included.
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { costOf } from './command.ts';
import { type Figure, median } from './measure.ts';
import { FOLDER_VARIABLE, FREEDOS_IMAGE, PROMPT } from './programs/jobs.ts';

const REPEATS = 7;

/** Prints the text that follows it, and ends. */
const PRINTING_CODE: readonly number[] = [0xba, 0x08, 0x01, 0xb4, 0x09, 0xcd, 0x21, 0xc3];

export function measure(folder: string): Figure[] {
  const image = join(process.env[FOLDER_VARIABLE] ?? '', FREEDOS_IMAGE);
  if (!existsSync(image)) {
    console.log(`  Not measured: ${FOLDER_VARIABLE} names no folder with ${FREEDOS_IMAGE}. See docs/performance.md.`);
    return [];
  }
  const boot = ['boot', '--diskette', image, '--share', 'build'];
  mkdirSync(join(folder, 'build'));
  costOf(folder, [...boot, '--expect', PROMPT, '--save-state', 'dos.state'], 'Saved the state');
  writeFileSync(join(folder, 'build/DRIVER.COM'), Buffer.from([...PRINTING_CODE, ...Buffer.from('Installed\r\n$')]));
  const command = ['--type', 'b:driver\\r', '--expect', 'Installed'];
  const rounds = Array.from({ length: REPEATS }, () => ({
    booted: costOf(folder, [...boot, '--expect', PROMPT, ...command], 'Installed'),
    restored: costOf(folder, [...boot, '--load-state', 'dos.state', ...command], 'Installed'),
  }));
  const ratio = (name: string, cost: 'wallMs' | 'cpuMs'): Figure => {
    const [booted, restored] = (['booted', 'restored'] as const).map((run) =>
      median(rounds.map((round) => round[run][cost])),
    );
    const detail = `${restored.toFixed(0)} ms against ${booted.toFixed(0)} ms`;
    return {
      name: `a command after a restore, to after a boot: ${name}`,
      value: restored / booted,
      unit: 'x',
      atMost: 0.333,
      detail,
    };
  };
  const size = {
    name: 'the state, with its diskettes',
    value: statSync(join(folder, 'dos.state')).size / 2 ** 20,
    unit: 'MB',
  };
  return [ratio('time', 'wallMs'), ratio('CPU', 'cpuMs'), size];
}
