import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/mca.ts';
import { needsPosix } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

it.for([
  [0, 'Installed.'],
  [1, 'could not be installed'],
] as const)('the first npm start says that it installs, and lets npm speak (exit code %i)', ([code, last], context) => {
  needsPosix(context, 'a POSIX shell');
  const cwd = scratch({
    'scripts/setup.mjs': readFileSync(join(ROOT, 'scripts/setup.mjs')),
    'package-lock.json': '{}',
    'bin/npm': `#!/bin/sh\necho "npm $*"\nexit ${code}\n`,
  });
  chmodSync(join(cwd, 'bin/npm'), 0o755);
  const env = { PATH: join(cwd, 'bin') + delimiter + process.env.PATH, npm_config_loglevel: 'silent' };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/setup.mjs'], { cwd, env, encoding: 'utf8' });
  expect(status).toBe(code);
  expect(stderr).toMatch(new RegExp(`^Installing the dependencies.*npm ci .*--loglevel=notice.*${last}`, 's'));
});

it('the editor ships the notices of what its page and its workers bundle', () => {
  const site = join(ROOT, 'dist/editor');
  const notices = readFileSync(join(site, 'THIRD-PARTY-LICENSES.md'), 'utf8');
  const assets = readdirSync(join(site, 'assets')).map((name) => readFileSync(join(site, 'assets', name), 'latin1'));
  // What shows in the bundle, and the title of its notice.
  const parts = [
    ['chevrotain.io', 'chevrotain'],
    ['ajv/dist/runtime', 'ajv'],
    ['dompurify', 'dompurify'],
    ['markedjs/marked', 'marked'],
    ['codicon', 'Codicons'],
    ['MonacoEnvironment', 'monaco-editor'],
    ['invalid zip data', 'fflate'],
  ];
  const bundled = parts.filter(([mark]) => assets.some((asset) => asset.includes(mark))).map(([, title]) => title);
  expect(bundled.length).toBeGreaterThan(4);
  const hasNotice = (title: string) => new RegExp(`^${title}( .*)?\\n=+\\n\\n\\S`, 'm').test(notices);
  expect([...bundled, 'The VGA fonts', 'mca-kit'].filter((title) => !hasNotice(title))).toEqual([]);
});

it('the notices give the terms of Yosys, whose package has no licence file', () => {
  const notices = readFileSync(join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  expect(notices).toMatch(/^@yowasp\/yosys .*\n=+\n\nCopyright [^=]*Permission to use, copy/m);
});
