import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { assemblySource, prose } from './inputs.ts';

/** FreeDOS boots from drive A, runs a command on the files in drive B, and shows its prompt. */
export interface Job {
  readonly name: string;
  /** Beside the FreeDOS image, in the folder of programs. It goes on drive B. */
  readonly program?: string;
  readonly work?: {
    readonly command: string;
    readonly input: { readonly name: string; readonly bytes: Uint8Array };
    readonly outputName: string;
  };
}

export const FOLDER_VARIABLE = 'MCA_BENCH_PROGRAMS';
export const FREEDOS_IMAGE = 'freedos722.img';
export const PROMPT = 'A:\\>';

export const JOBS: readonly Job[] = [
  { name: 'FreeDOS from power-on to its prompt' },
  {
    name: 'NASM on 3,000 lines',
    work: {
      command: 'a:nasm -o out.com in.asm',
      input: { name: 'IN.ASM', bytes: assemblySource(3000) },
      outputName: 'OUT.COM',
    },
  },
  {
    name: 'PKZIP on 1 MB',
    program: 'PKZIP.EXE',
    work: {
      command: 'pkzip out.zip in.txt',
      input: { name: 'IN.TXT', bytes: prose(1_000_000) },
      outputName: 'OUT.ZIP',
    },
  },
];

/** The images for drives A and, if the job has work, B. */
export function diskettesFor({ program, work }: Job, programs: string): Uint8Array[] {
  const system = Diskette.open(readFileSync(join(programs, FREEDOS_IMAGE)));
  if (!work) return [system.bytes];
  const lines = Buffer.from(['', 'b:', work.command, 'a:', ''].join('\r\n'));
  system.write('AUTOEXEC.BAT', Buffer.concat([system.read('AUTOEXEC.BAT'), lines]));
  const data = Diskette.create();
  if (program) data.write(program, readFileSync(join(programs, program)));
  data.write(work.input.name, work.input.bytes);
  return [system.bytes, data.bytes];
}
