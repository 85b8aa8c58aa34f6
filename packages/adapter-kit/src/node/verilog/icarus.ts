// Runs Icarus Verilog's compiler.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { ModelError, shownPath } from '../model-error.ts';

const COMPILE_TIMEOUT_MS: number = 60_000;
const MAX_ERROR_LINES: number = 20;
const VERILOG: string = '-g2005';
const SYSTEM_VERILOG: string = '-g2012';

export interface Sources {
  readonly files: readonly string[];
  readonly defines: Readonly<Record<string, string | number>>;
}

export function withTemporaryFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'mca-verilog-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function missingIcarus(program: string, file: string): ModelError {
  return new ModelError(
    `${shownPath(file)}: a Verilog card needs Icarus Verilog, and ${program} is not on the PATH. ` +
      'Install it: "apt install iverilog" on Debian, "brew install icarus-verilog" on macOS.',
  );
}

/** Gives the program that vvp runs. The wrapper comes first, so that a file with no `timescale` takes its own. */
export function compile({ files, defines }: Sources, top: string | undefined, wrapper: string = ''): string {
  return withTemporaryFolder((folder) => {
    const [output, wrapperFile] = [join(folder, 'card.vvp'), join(folder, 'mca-wrapper.v')];
    writeFileSync(wrapperFile, wrapper);
    const args = [
      ...['-gspecify', '-o', output, ...(top ? ['-s', top] : [])],
      ...new Set(files.map((file) => `-I${dirname(resolve(file))}`)),
      ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
      ...[wrapperFile, ...files.map((file) => shownPath(file).replace(/^-/, './-'))],
    ];

    // Old designs use names that SystemVerilog reserves, and new ones use SystemVerilog in .v files.
    const languages = files.some((file) => /\.sv$/i.test(file)) ? [SYSTEM_VERILOG] : [VERILOG, SYSTEM_VERILOG];
    const complaints: string[] = [];
    for (const language of languages) {
      const options = { encoding: 'utf8', timeout: COMPILE_TIMEOUT_MS } as const;
      const { error, status, stderr } = spawnSync('iverilog', [language, ...args], options);
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') throw missingIcarus('iverilog', files[0]);
      if (status === 0) return readFileSync(output, 'utf8');
      complaints.push(error ? `${shownPath(files[0])}: iverilog failed: ${error.message}` : stderr);
    }
    throw new ModelError(complaints[0].trim().split(/\r?\n/).slice(0, MAX_ERROR_LINES).join('\n'));
  });
}
