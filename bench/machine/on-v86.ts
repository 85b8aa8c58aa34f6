import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { V86 } from 'v86';
import { Rounds } from './rounds.ts';

const SEABIOS = '/usr/share/seabios';
const BOOT_FROM_DISKETTE = 0x321;

function image(bytes: Uint8Array): { buffer: ArrayBuffer } {
  return { buffer: Uint8Array.from(bytes).buffer };
}

/** The host's time for one round. */
export async function roundOnV86Ms(diskette: Uint8Array, jit: boolean): Promise<number> {
  const emulator = new V86({
    wasm_path: createRequire(import.meta.url)
      .resolve('v86')
      .replace(/[\w.]+$/, 'v86.wasm'),
    bios: image(readFileSync(`${SEABIOS}/bios.bin`)),
    vga_bios: image(readFileSync(`${SEABIOS}/vgabios-stdvga.bin`)),
    fda: image(diskette),
    boot_order: BOOT_FROM_DISKETTE,
    memory_size: 16 << 20,
    disable_jit: !jit,
    autostart: true,
  });
  const rounds = new Rounds();
  const typicalMs = await new Promise<number>((resolve) => {
    emulator.add_listener('serial0-output-byte', () => {
      rounds.endRound();
      if (rounds.isEnough) resolve(rounds.typicalMs);
    });
  });
  await emulator.destroy();
  return typicalMs;
}
