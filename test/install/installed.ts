// What is asked of the kit once it is installed, however it came.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ROOT } from '../support/mca.ts';
import { scratch } from '../support/scratch.ts';

const PRINTED = `adf 27152 mixed-radix-range AdapterId 6A10h
config true solved 2048
bus 16 0
trace true
machine nothingToBoot 18
bench 90
`;

function node(cwd, ...args) {
  return execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

export const npm = (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args);

export function useNewCard(mca) {
  mca('new', 'my card', '--id', '6A10');
  mca('check', 'my card', '--strict');
  expect(JSON.parse(mca('config', 'my card/system.json', '--format', 'json')).ok).toBe(true);
  expect(JSON.parse(mca('verify', 'my card', '--format', 'json')).ok).toBe(true);
  expect(mca('boot', 'my card/system.json')).toContain('POST was clean');
}

export async function installAndUse(source) {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: [], lib: ['es2023', 'dom'] };
  const cwd = scratch({
    'package.json': JSON.stringify({ type: 'module', private: true }),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['program.ts'] }),
    'program.ts': readFileSync(join(ROOT, 'test/fixtures/released/program.ts')),
  });
  npm(cwd, 'install', '--silent', source);
  const installed = join(cwd, 'node_modules/mca-kit');
  const mca = (...args) => npm(cwd, 'exec', '--no', '--', 'mca', ...args);

  useNewCard(mca);
  mca('new', 'design', '--id', '6A11', '--verilog');
  expect(mca('verify', 'design')).toContain('the netlist engine ran the whole design');
  const shipped = ['schemas/system.schema.json', 'schemas/pins.schema.json', 'dist/THIRD-PARTY-NOTICES.txt', 'LICENSE'];
  shipped.push('docs/api.md', 'docs/images/board.svg', 'examples/README.md', 'packages/pc/src/bios/video/fonts/NOTICE');
  expect(shipped.filter((file) => !existsSync(join(installed, file)))).toEqual([]);

  node(cwd, join(ROOT, 'node_modules/typescript/bin/tsc'));
  expect(node(cwd, 'program.js')).toBe(PRINTED);

  const editor = spawn(
    process.execPath,
    [join(installed, 'dist/mca.js'), 'edit', 'my card', '--no-open', '--port', '0'],
    { cwd },
  );
  onTestFinished(() => void editor.kill());
  const [url] = String(await once(editor.stdout, 'data')).match(/http:\S+/);
  const [, script] = (await (await fetch(url)).text()).match(/<script[^>]* src="([^"]+)"/);
  expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
}
