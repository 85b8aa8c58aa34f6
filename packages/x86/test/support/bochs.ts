import { spawnSync } from 'node:child_process';
import { expect, type TestContext } from 'vitest';
import { needsFile, needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';

/** A ROM sends this to port E9h before and after its output, which Bochs mixes with its own. */
export const BOCHS_MARK = '<outcomes>';

const CONFIG = `
romimage: file=rom.bin, address=0xffff0000
optramimage1: file=data.bin, address=0x10000
display_library: term
port_e9_hack: enabled=1
sound: driver=dummy
speaker: enabled=0
log: bochs.log`;

/** Runs a ROM that ends by sending `Shutdown` to port 8900h, with `data` at 10000h. Gives what lies between the marks. */
export function onBochs(context: TestContext, rom: Uint8Array, data: Uint8Array = new Uint8Array(1)): Buffer {
  const bochs = needsProgram(context, 'bochs');
  needsFile(context, '/usr/share/bochs/VGABIOS-lgpl-latest', 'vgabios');
  const cwd = scratch({ 'rom.bin': rom, 'data.bin': data, bochsrc: CONFIG, commands: 'continue\nquit\n' });
  const options = { cwd, timeout: 120_000, killSignal: 'SIGKILL', env: { ...process.env, TERM: 'vt100' } } as const;
  const { stdout, stderr } = spawnSync(bochs, ['-q', '-f', 'bochsrc', '-rc', 'commands'], options);
  const start = stdout.indexOf(BOCHS_MARK) + BOCHS_MARK.length;
  const end = stdout.indexOf(BOCHS_MARK, start);
  expect(end, String(stderr)).toBeGreaterThan(start);
  return stdout.subarray(start, end);
}
