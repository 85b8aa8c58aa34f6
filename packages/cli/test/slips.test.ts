// What any user gets wrong sooner or later, whatever the command.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MCA, mca } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const adf = (id: string) => `AdapterId ${id}h AdapterName "Card" NumBytes 1`;

describe('a wildcard that the shell left alone', () => {
  const files = {
    '@6A11.ADF': adf('6A11'),
    '@6A10.adf': adf('6A10'),
    '._@6A10.adf': '\0',
    'a (1)/@7B00.adf': adf('7B00'),
  };

  it.for([
    ['*.adf', ['6A10', '6A11']],
    ['@6a?1.*', ['6A11']],
    ['a (1)/@*', ['7B00']],
  ])('%s fills the slots in name order', ([pattern, ids]) => {
    const { stdout } = mca(['config', pattern, '--format', 'json'], { cwd: scratch(files) });
    expect(JSON.parse(stdout).slots.map(({ id }) => id)).toEqual(ids);
  });

  it('is an error if it matches nothing', () => {
    const result = mca(['check', '(*.img'], { cwd: scratch(files) });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot read (*.img') });
  });
});

describe('a wrong file', () => {
  it.for([
    ['verify', { slots: { 1: { adf: '@6A10.adf', model: 'gone.ts' } } }, 'gone.ts'],
    ['boot', { slots: { 1: { adf: '@6A10.adf', model: 'card.v', pins: 'gone.json' } } }, 'gone.json'],
    ['boot', { diskettes: ['gone.img'] }, 'gone.img'],
    ['boot', { slots: { 8: { card: 'esdi', image: 'gone.img' } } }, 'gone.img'],
  ])('that is missing from a system is blamed by %s on its place', ([command, system, missing]) => {
    const text = JSON.stringify(system);
    const cwd = scratch({ 'system.json': text, '@6A10.adf': adf('6A10'), 'card.v': '' });
    const place = `system.json:1:${text.indexOf(`"${missing}"`) + 1}`;
    const stderr = `mca: ${place}: cannot read ${missing}: no such file or folder\n`;
    expect(mca([command, 'system.json'], { cwd })).toEqual({ status: 2, stdout: '', stderr });
    expect(mca(['config', 'system.json'], { cwd }).status).toBe(0);
  });

  it('whose name differs only in case is pointed out', (context) => {
    const cwd = scratch({ '@6A10.ADF': adf('6A10') });
    if (existsSync(join(cwd, '@6a10.adf'))) context.skip('needs a file system that tells case');
    expect(mca(['show', '@6a10.adf'], { cwd }).stderr).toContain('no such file or folder; did you mean @6A10.ADF?');
  });

  it('that is JSON gets one error, not one for each line', () => {
    const { status, stdout } = mca(['check', '-', '--format', 'json'], { input: '{\n  "machine": "8565"\n}\n' });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).files[0].diagnostics).toMatchObject([{ message: expect.stringContaining('is JSON') }]);
  });

  it('is not destroyed when the name of the image is forgotten', () => {
    const cwd = scratch({ '@6A10.adf': adf('6A10'), '@6A11.adf': adf('6A11') });
    expect(mca(['disk', 'create', '--force', '@6A10.adf', '@6A11.adf'], { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, '@6A10.adf'), 'utf8')).toBe(adf('6A10'));
  });
});

describe('a place that cannot be written gives exit code 2 and no stack:', () => {
  it('standard output', () => {
    const readOnly = openSync(join(scratch({ out: '' }), 'out'), 'r');
    const options = { stdio: ['ignore', readOnly, 'pipe'], encoding: 'utf8' };
    const { status, stderr } = spawnSync(process.execPath, [MCA, 'explain'], options);
    closeSync(readOnly);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^mca: cannot write standard output: .*\n$/)]);
  });

  it('standard error', async () => {
    const child = spawn(process.execPath, [MCA, 'check', 'absent.adf'], { cwd: scratch() });
    child.stderr.destroy();
    expect(await once(child, 'exit')).toEqual([2, null]);
  });

  it('the folder for temporary files', (context) => {
    needsProgram(context, 'iverilog');
    const cwd = scratch();
    const gone = join(cwd, 'gone');
    mca(['new', '.', '--id', '6A10', '--verilog'], { cwd });
    const { status, stderr } = mca(['verify', '.', '--engine', 'icarus'], { cwd, env: { TMPDIR: gone, TEMP: gone } });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^mca: .*gone.*: no such file or folder\n$/)]);
  });
});
