// `npm run test:install`. It needs git and the npm registry, and packing rebuilds dist/, so `npm test` leaves it out.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT } from '../support/mca.ts';
import { scratch } from '../support/scratch.ts';
import { installAndUse, npm, useNewCard } from './installed.ts';

const packed = mkdtempSync(join(tmpdir(), 'mca-pack-'));
let tarball: string;
beforeAll(() => {
  tarball = join(packed, npm(ROOT, 'pack', '--silent', '--pack-destination', packed).trim().split('\n').at(-1));
});
afterAll(() => rmSync(packed, { recursive: true }));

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

it('installs from npm pack, and every command and export works', () => installAndUse(tarball));
