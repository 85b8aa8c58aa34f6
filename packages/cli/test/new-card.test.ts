import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const node = (cwd: string, ...args: string[]) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

function testsIn(cwd: string, env = process.env) {
  const args = [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'];
  return JSON.parse(spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' }).stdout);
}

it('a new Verilog card passes its own tests with only what its package.json names', () => {
  const cwd = join(scratch({ 'node_modules/@yowasp/.keep': '' }), 'Zoë');
  mca(['new', cwd, '--id', '6A10', '--verilog']);
  for (const name of Object.keys(JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8')).devDependencies)) {
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, '../node_modules', name), 'junction');
  }
  const withNoIcarusOrCache = { PATH: scratch(), MCA_CACHE_DIR: scratch() };
  expect(testsIn(cwd, withNoIcarusOrCache)).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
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

const VENDOR =
  'AdapterId 5085h AdapterName "Größe" NumBytes 1\r\nFixedResources pos[0]=XXXXXXXXb io 0220h-022Fh int 5\r\n';

it('new --from copies an ADF and its program byte for byte, or uses one that is in the folder', () => {
  const bytes = Buffer.from(`${VENDOR.replace('öß', '\x94\xe1')}\x1a`, 'latin1');
  const cwd = scratch({ 'disk/@5085.ADF': bytes, 'disk/c5085.adf': 'MZ', 'disk/PFCFF.ADF': VENDOR });
  expect(mca(['new', 'card', '--from', 'disk'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'card/@5085.adf'))).toEqual(bytes);
  expect(readFileSync(join(cwd, 'card/c5085.adf'), 'utf8')).toBe('MZ');
  expect(mca(['new', 'disk', '--from', 'disk/@5085.ADF'], { cwd }).status).toBe(0);
  expect(mca(['verify', 'disk'], { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining('5085 Größe') });
});

it.for<[string[], number, string]>([
  [[], 2, '--id <hex>, or an ADF with --from'],
  [['--from', 'good.adf', '--id', '6A10'], 2, 'leave out --id'],
  [['--from', 'PFCFF.ADF'], 2, 'a system board'],
  [['--from', 'empty-slot.adf'], 2, 'an empty slot'],
  [['--from', 'broken.adf'], 1, 'broken.adf:2:'],
])('new writes nothing for %j', ([flags, status, message]) => {
  const [broken, emptySlot] = [VENDOR.replace('022Fh', ''), VENDOR.replace('5085h', '0FFFFh')];
  const cwd = scratch({ 'good.adf': VENDOR, 'PFCFF.ADF': VENDOR, 'broken.adf': broken, 'empty-slot.adf': emptySlot });
  expect(mca(['new', 'card', ...flags], { cwd })).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).not.toContain('card');
});
