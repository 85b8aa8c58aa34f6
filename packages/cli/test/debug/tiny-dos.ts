import { readFileSync } from 'node:fs';
import { Diskette } from '@mca-kit/diskette';
import type { TestContext } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';

const BOOT_CODE = 0x3e;

/** A 1.44 MB diskette that starts tiny-dos.asm. */
export function tinyDos(context: TestContext, files: Record<string, string | Uint8Array> = {}): Uint8Array {
  const code = assemble(context, readFileSync(new URL('tiny-dos.asm', import.meta.url), 'utf8'));
  const diskette = Diskette.create();
  diskette.write('KERNEL.BIN', code.subarray(512));
  for (const [name, content] of Object.entries(files)) diskette.write(name, Buffer.from(content));
  const { bytes } = diskette;
  bytes.set(code.subarray(0, 3));
  bytes.set(code.subarray(BOOT_CODE, 512), BOOT_CODE);
  return bytes;
}
