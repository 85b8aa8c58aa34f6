import { existsSync, readdirSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';

const IS_WINDOWS = process.platform === 'win32';

// What a user's machine may lack skips a test with its reason. Under CI the same lack is a failure.
function lack(context: TestContext, reason: string): never {
  if (process.env.CI) throw new Error(reason);
  return context.skip(reason);
}

/** The full path of a program, such as `needsProgram(context, 'mcopy', 'mtools')`. */
export function needsProgram(context: TestContext, name: string, debianPackage = name): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  const candidates = folders.map((folder) => join(folder, IS_WINDOWS ? `${name}.exe` : name));
  return candidates.find(existsSync) ?? lack(context, `needs ${name} (Debian package ${debianPackage})`);
}

/** For what Windows lacks, or allows only to an administrator. */
export function needsPosix(context: TestContext, feature: 'signals' | 'symbolic links' | 'a POSIX shell'): void {
  if (IS_WINDOWS) context.skip(`needs ${feature}`);
}

/** A file that a Debian package installs. */
export function needsFile(context: TestContext, path: string, debianPackage: string): string {
  return existsSync(path) ? path : lack(context, `needs ${path} (Debian package ${debianPackage})`);
}

/** A path under the folder of conformance data that MCA_TEST_DATA names. Without that folder, even CI skips. */
export function needsData(context: TestContext, path: string): string {
  const folder = process.env.MCA_TEST_DATA;
  const reason = `needs ${path} in the folder that MCA_TEST_DATA names`;
  if (!folder) return context.skip(reason);
  return existsSync(join(folder, path)) ? join(folder, path) : lack(context, reason);
}

/** Dumps of an owner's ROM chips, anywhere under the folder that MCA_TEST_ROMS names. CI has none, so it skips too. */
export function needsRoms(context: TestContext, ...names: string[]): string[] {
  const folder = process.env.MCA_TEST_ROMS;
  const files = folder
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file))
    : [];
  return names.map(
    (name) =>
      files.find((file) => basename(file).toLowerCase() === name.toLowerCase()) ??
      context.skip(`needs the ROM ${name} in the folder that MCA_TEST_ROMS names`),
  );
}

/** The even and the odd chip of each machine's ROM. */
export const IBM_ROMS = {
  '8580-111': ['15f6637.bin', '15f6639.bin'],
  '8565': ['64f3608.bin', '64f3611.bin'],
} as const;

/** The benchmarks' FreeDOS diskette. CI has none, so it skips too. */
export function needsFreeDos(context: TestContext): string {
  const path = join(process.env.MCA_BENCH_PROGRAMS ?? '', 'freedos722.img');
  return existsSync(path) ? path : context.skip('needs freedos722.img in the folder that MCA_BENCH_PROGRAMS names');
}
