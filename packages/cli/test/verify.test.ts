import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsData } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

function newCard(id = '6A10') {
  const cwd = scratch();
  expect(mca(['new', '.', '--id', id], { cwd }).status).toBe(0);
  return {
    cwd,
    run: (...args: string[]) => mca(args, { cwd }),
    edit(file: string, from: string | RegExp, to: string) {
      const text = readFileSync(join(cwd, file), 'utf8');
      expect(text).toMatch(from);
      writeFileSync(join(cwd, file), text.replace(from, to));
    },
  };
}

/** Without the checks that the kit or the ADF settles for a card in TypeScript. */
function notPassed(stdout: string) {
  return JSON.parse(stdout).checks.filter(({ status, basis }) => status !== 'pass' && !basis);
}

describe('mca new', () => {
  it('writes a card that passes check, fmt, verify, boot and its own test', () => {
    const { cwd, run } = newCard('0xe1fh');
    expect(run('check', '--strict', '.').status).toBe(0);
    expect(run('fmt', '--check', '.').status).toBe(0);
    expect(notPassed(run('verify', '.', '--format', 'json').stdout)).toEqual([]);
    expect(run('boot', 'system.json')).toMatchObject({ status: 0 });
    const vitest = spawnSync(process.execPath, [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'], {
      cwd,
      env: { PATH: process.env.PATH, NO_COLOR: '1' },
      encoding: 'utf8',
    });
    expect(vitest.stdout).toContain('2 passed');
    expect(existsSync(join(cwd, 'waveforms'))).toBe(false);
  });

  it('writes nothing if one of its files exists, and keeps a package.json', () => {
    const cwd = scratch({ 'a/card.ts': 'mine', 'b/package.json': '{}' });
    expect(mca(['new', 'a', '--id', 'DEAD'], { cwd })).toMatchObject({
      status: 2,
      stderr: 'mca: a already has card.ts; nothing was written. Name a new folder.\n',
    });
    expect(readdirSync(join(cwd, 'a'))).toEqual(['card.ts']);
    expect(mca(['new', 'b', '--id', 'DEAD'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'b/package.json'), 'utf8')).toBe('{}');
    expect(mca(['check', '--strict', 'b'], { cwd }).status).toBe(0);
  });

  it.for([
    ['12345', 'up to four hex digits'],
    ['FFFF', 'means an empty slot'],
    ['0', 'means a card that is not ready'],
  ])('refuses the ID %s', ([id, cause]) => {
    const cwd = scratch();
    expect(mca(['new', 'card', '--id', id], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

describe('mca verify', () => {
  it('names the choice, the line, both ranges and a waveform, in text, JSON and JUnit', () => {
    const { cwd, run, edit } = newCard();
    edit('@6A10.adf', '0310h-0313h', '0310h-0311h');
    const text = run('verify', '.');
    expect(text.status).toBe(1);
    expect(text.stdout.replace(/ +/g, ' ')).toContain(
      [
        ' @6A10.adf:7: I/O Address = 310h',
        ' expected answers at I/O 310h-311h only',
        ' saw answers at 312h-313h (is the decoder missing A1?)',
        ` waveform ${join('waveforms', 'slot1-6A10-io-decode-1.vcd')}`,
      ].join('\n'),
    );
    expect(readFileSync(join(cwd, 'waveforms/slot1-6A10-io-decode-1.vcd'), 'utf8')).toContain('b1100010010 ');

    const json = JSON.parse(run('verify', '.', '--format', 'json').stdout);
    expect(json.ok).toBe(false);
    expect(json.checks.filter(({ status }) => status === 'fail')).toMatchObject([
      { id: 'io-decode', status: 'fail', slot: 1, faults: [{ choice: 'I/O Address = 310h', line: 7 }] },
    ]);
    expect(json.cards[0].sweeps[0].io).toEqual({ covered: 65_536, total: 65_536 });

    const junit = run('verify', '.', '--format', 'junit').stdout;
    expect(junit).toMatch(/<testsuites [^>]*failures="1"/);
    expect(junit).toMatch(/name="io-decode"><failure message="I\/O Address = 310h, ADF line 7: expected/);
  });

  it('warns of an ADF that claims too much, which fails under --strict', () => {
    const { run, edit } = newCard();
    edit('@6A10.adf', '0300h-0303h', '0300h-030Fh');
    const { status, stdout } = run('verify', '.', '--format', 'json');
    expect(notPassed(stdout)).toMatchObject([
      { id: 'adf', status: 'warn', message: expect.stringContaining('[odd-size]') },
      { id: 'io-decode', status: 'warn', message: expect.stringMatching(/300h-30Fh.*300h-303h/) },
    ]);
    expect([status, run('verify', '.', '--strict').status]).toEqual([0, 1]);
  });

  it.for<[string, string | RegExp, string, string, string]>([
    ['card.ts', 'id = 0x6a10', 'id = 0x6a11', 'id', 'expected the ID 6A10 after a reset; saw 6A11'],
    ['@6A10.adf', 'int 11', 'int 12', 'irq-level', 'expected IRQ 12; saw IRQ 11'],
    ['@6A10.adf', 'XXXXX00Xb', 'XXXX00Xb', 'adf', 'ADF line 6'],
    ['card.ts', /interrupt\(.*/, 'dma({});', 'model', 'card.ts:17: the ADF claims no arbitration level'],
    ['card.ts', 'return latch;', 'return latch.a.b;', 'model', 'card.ts:21: Cannot read properties of undefined'],
    ['verify.ts', 'bench.ioBase() + TIMER', 'nowhere', 'irq-level', 'verify.ts:9: nowhere is not defined'],
  ])('catches an edit of %s from %s to %s', ([file, from, to, id, message]) => {
    const { run, edit } = newCard();
    edit(file, from, to);
    const { status, stdout } = run('verify', '.', '--format', 'json');
    expect(notPassed(stdout).filter((check) => check.status === 'fail')).toMatchObject([
      { id, message: expect.stringContaining(message) },
    ]);
    expect(status).toBe(1);
  });

  it('gives the place of a syntax error, with no stack', () => {
    const { run, edit } = newCard();
    edit('card.ts', 'let latch = 0;', 'let latch = ;');
    expect(run('verify', '.')).toEqual({
      status: 2,
      stdout: '',
      stderr: 'mca: card.ts:12:15: syntax error: Unexpected token\n',
    });
  });

  it("needs no system.json and no script, and keeps the card's logging out of the JSON", () => {
    const { cwd, run, edit } = newCard();
    for (const file of ['system.json', 'verify.ts']) rmSync(join(cwd, file));
    edit('card.ts', 'let latch = 0;', "let latch = 0; console.log('built');");
    const { status, stdout, stderr } = run('verify', '.', '--format', 'json');
    expect(notPassed(stdout).map(({ id, status }) => `${id} ${status}`)).toEqual([
      'irq-level not-tested',
      'irq-hold not-tested',
      'irq-latch not-tested',
    ]);
    expect([status, stderr]).toEqual([0, 'built\n']);
  });

  it.for([
    [['card.ts'], 'has a model and no ADF'],
    [['card.ts', '@6A10.adf', '@6A11.adf'], 'has a model and 2 ADFs'],
    [['pins.json', '@6A10.adf'], 'has a pins.json and no Verilog file'],
    [['top.v', '@6A10.adf'], 'pins.json: there is no such file; a Verilog card needs a pin map'],
  ])('does not take a folder with only %j for an ADF alone', ([names, message]) => {
    const adf = 'AdapterId 6A10h AdapterName "A" NumBytes 1';
    const cwd = scratch(Object.fromEntries(names.map((name) => [name, name.endsWith('.adf') ? adf : ''])));
    expect(mca(['verify', '.'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('says that a real ADF with no model proves little', (context) => {
    const adf = needsData(context, 'adf/plaid-bib/@70D7.ADF');
    const { status, stdout } = mca(['verify', adf, '--format', 'json'], { cwd: scratch() });
    expect(JSON.parse(stdout).checks).toMatchObject([{ id: 'adf' }, { id: 'model', status: 'not-tested' }]);
    expect(status).toBe(0);
  });
});

it('boots the stock cards, and POST counts the memory', () => {
  const slots = { 1: { card: 'memory' }, 2: { card: 'memory' }, 3: { card: 'dual-async' } };
  const { status, stdout } = mca(['boot', scratch({ 'system.json': JSON.stringify({ slots }) })]);
  expect(stdout).toContain(`${(2 + 4 + 4) * 1024} KB OK`);
  expect(status).toBe(0);
});
