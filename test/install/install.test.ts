// `npm run test:install`. It needs git and the npm registry, and packing rebuilds dist/, so `npm test` leaves it out.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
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

const npm = (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args);

const packed = mkdtempSync(join(tmpdir(), 'mca-pack-'));
let tarball: string;
beforeAll(() => {
  tarball = join(packed, npm(ROOT, 'pack', '--silent', '--pack-destination', packed).trim().split('\n').at(-1));
});
afterAll(() => rmSync(packed, { recursive: true }));

function useNewCard(mca) {
  mca('new', 'my card', '--id', '6A10');
  mca('check', 'my card', '--strict');
  expect(JSON.parse(mca('config', 'my card/system.json', '--format', 'json')).ok).toBe(true);
  expect(JSON.parse(mca('verify', 'my card', '--format', 'json')).ok).toBe(true);
  expect(mca('boot', 'my card/system.json')).toContain('POST was clean');
}

/** The npm package `node` is an install script that fetches this one, which holds the program. */
function nodePackage() {
  const { platform, arch } = process;
  const prefix = platform === 'darwin' && arch === 'arm64' ? 'node-bin' : 'node';
  return `${prefix}-${platform === 'win32' ? 'win' : platform}-${arch}`;
}

const OLDEST_NODE = `${manifest.engines.node.replace('>=', '')}.0`;

it.for([OLDEST_NODE, '22', '24'])('checks, configures, verifies and boots on Node %s', (version) => {
  const cwd = scratch({ 'package.json': '{}' });
  const flags = ['--silent', '--ignore-scripts', '--no-audit', '--prefer-offline'];
  npm(cwd, 'install', ...flags, tarball, `${nodePackage()}@${version}`);
  const program = join(cwd, 'node_modules', nodePackage(), 'bin/node');
  const run = (...args) => execFileSync(program, args, { cwd, encoding: 'utf8' });
  expect(run('--version')).toContain(`v${version}`);
  useNewCard((...args) => run('node_modules/mca-kit/dist/mca.js', ...args));
});

it('verifies and boots a Verilog card with nothing else installed, and no network', () => {
  const cwd = scratch({ 'package.json': '{}' });
  npm(cwd, 'install', '--silent', '--offline', '--ignore-scripts', '--no-audit', '--cache', scratch(), tarball);
  const env = { ...process.env, PATH: scratch(), MCA_CACHE_DIR: scratch() };
  const mca = (...args) =>
    execFileSync(process.execPath, ['node_modules/mca-kit/dist/mca.js', ...args], { cwd, env, encoding: 'utf8' });
  mca('new', 'c', '--id', '6A10', '--verilog');
  expect(mca('verify', 'c', '--strict')).toContain('the netlist engine ran the whole design');
  expect(mca('boot', 'c')).toContain('POST was clean');
});

it.for([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(ROOT)}`],
])('installs from %s, and every command and export works', async ([, source]) => {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: [], lib: ['es2023', 'dom'] };
  const cwd = scratch({
    'package.json': JSON.stringify({ type: 'module', private: true }),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['program.ts'] }),
    'program.ts': readFileSync(join(ROOT, 'test/fixtures/released/program.ts')),
  });
  npm(cwd, 'install', '--silent', source());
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
});
