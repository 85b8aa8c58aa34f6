import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const node = (cwd: string, ...args: string[]) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

function testsIn(cwd: string) {
  return JSON.parse(node(cwd, join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--reporter=json').stdout);
}

it('a new Verilog card passes its own tests', (context) => {
  needsProgram(context, 'iverilog');
  const cwd = join(scratch(), 'Zoë');
  mca(['new', cwd, '--id', '6A10', '--verilog']);
  expect(testsIn(cwd)).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
});

it('a new card passes its tests and its type check after it has moved, and the kit that wrote it has gone', () => {
  const home = scratch();
  const kit = join(home, 'the kit');
  for (const name of ['dist', 'LICENSE', 'package.json']) {
    cpSync(join(ROOT, name), join(kit, name), { recursive: true, filter: (path) => !/dist.editor$/.test(path) });
  }
  expect(node(home, join(kit, 'dist/mca.js'), 'new', 'card', '--id', '6A10').status).toBe(0);
  rmSync(kit, { recursive: true });
  const cwd = join(scratch({ 'node_modules/.keep': '' }), 'moved');
  renameSync(join(home, 'card'), cwd);
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(cwd, '../node_modules/vitest'), 'junction');

  expect(readdirSync(join(cwd, 'kit'), { recursive: true }).length).toBeLessThan(80);
  expect(testsIn(cwd)).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
  // One planted error, and no other, shows that the kit's types are found.
  appendFileSync(join(cwd, 'card.ts'), 'defineAdapter((card) => void card.noSuchThing);\n');
  const errors = node(cwd, join(ROOT, 'node_modules/typescript/bin/tsc')).stdout;
  expect(errors.trim().split('\n')).toEqual([expect.stringMatching(/^card.ts.*'noSuchThing' does not exist/)]);
});

it('new keeps the README, licence and .git of a folder, and verify takes the current folder', () => {
  const own = { 'README.md': 'Mine', LICENSE: 'CERN-OHL', '.git/HEAD': 'ref', '.gitignore': '*.o' };
  const cwd = scratch(own);
  const { status, stdout } = mca(['new', '.', '--id', '6A10'], { cwd });
  expect([status, stdout]).toEqual([0, expect.stringContaining('kept  README.md')]);
  expect(Object.keys(own).map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual(Object.values(own));
  expect(readdirSync(cwd)).toContain('CARD.md');
  expect(mca(['verify'], { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining('Slot 1: 6A10') });
  expect(mca(['new', '.', '--id', '6A11'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already has card.ts'),
  });
});
