// What running Icarus and GHDL takes. Every command that has cards loads this, so it imports no compiler.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ModelError, shownPath } from '../model-error.ts';

export const INSTALL_ICARUS = '"apt install iverilog" on Debian, "brew install icarus-verilog" on macOS';

export function withTemporaryFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'mca-verilog-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function hasIcarus(): boolean {
  return spawnSync('iverilog', ['-h']).error === undefined;
}

export function missingIcarus(program: string, file: string): ModelError {
  return new ModelError(
    `${shownPath(file)}: this engine is Icarus Verilog, and ${program} is not on the PATH. Install it: ${INSTALL_ICARUS}.`,
  );
}
