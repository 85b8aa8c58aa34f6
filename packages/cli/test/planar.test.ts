import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { configure, solve } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { BOARD_FILE, card, PLANAR } from '../../../test/support/planar.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { loadCommandSystem } from '../src/system/index.ts';

const CASES = join(ROOT, 'test/fixtures/cases');
const FM = card('6B0E', 'io 0388h-0389h');
const OTHER_PLANAR = card('FE21', 'io 03F0h-03F7h mem 0FE0000h-0FFFFFFh');

function image(files: Record<string, string>): Uint8Array {
  const diskette = Diskette.create();
  for (const [name, text] of Object.entries(files)) diskette.write(name, Buffer.from(text));
  return diskette.bytes;
}

const FILES = {
  'PFE20.ADF': PLANAR,
  '@6B0E.ADF': FM,
  'one.img': image({ 'PFE20.ADF': PLANAR, 'DFE20.ADF': BOARD_FILE, '@6B01.ADF': card('6B01', '') }),
  'two.img': image({ 'PFE20.ADF': PLANAR, 'PFE21.ADF': OTHER_PLANAR }),
};

async function load(paths: string[], options = {}, files = {}) {
  const folder = scratch({ ...FILES, ...files });
  const tidy = (text: string) => text.replaceAll(join(folder, '/'), '');
  const system = await loadCommandSystem(
    paths.map((path) => join(folder, path)),
    options,
  ).catch((error) => {
    throw new Error(tidy(error.message));
  });
  return { ...system, said: tidy(system.notes.map(({ message }) => message).join('\n')) };
}

const loadJson = (content: object, options = {}) =>
  load(['system.json'], options, { 'system.json': JSON.stringify(content) });

describe('a planar file', () => {
  it("has its cited lines' warnings carried, and its program is not taken for a card's", () => {
    const cwd = scratch({
      'PFE22.ADF': `${card('FE22', 'io 0220-038Fh')}\nSysMem 1024 32\n`,
      '@6B0E.ADF': FM,
      '@6B01.ADF': card('6B01', 'io 0400h-0407h'),
    });
    const run = (...args: string[]) => JSON.parse(mca(['config', ...args, '--format', 'json'], { cwd }).stdout);
    const { warnings, solver } = run('PFE22.ADF', '@6B0E.ADF', '--solve');
    expect(warnings).toEqual([expect.stringMatching(/^PFE22.ADF:.*mixed-radix-range/)]);
    expect(solver.advice.join('\n')).toMatch(/Mend these first.*\n.*PFE22.ADF/);
    expect(run('--fits', '@6B01.ADF', '.').cards).toMatchObject([{ verdict: 'unusable', hiddenClaims: false }]);
  });

  it('own-planar: is the board, and its clash is reported', () => {
    const { status, stdout } = mca(['config', 'PFE10.ADF', '@6B0E.ADF', '--format', 'json'], {
      cwd: join(CASES, 'own-planar'),
    });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      machine: 'board FE10',
      board: { id: 'FE10', file: 'PFE10.ADF', enabled: true },
      slots: [{ slot: 1, id: '6B0E', enabled: false }],
      conflicts: [{ wanted: { slot: 1, start: 0x388 }, held: { slot: 0, file: 'PFE10.ADF', line: 4 } }],
      notes: [{ kind: 'board', message: expect.stringContaining('8 slots are assumed') }],
    });
  });

  it('has its items configured, up to the last of 31 bytes, and moved by the solver', async () => {
    const system = await load(['@6B0E.ADF', 'PFE20.ADF']);
    const { board, slots } = configure(system);
    expect(board.items.map(({ choice }) => choice)).toEqual(['At 388h', 'Narrow', undefined]);
    expect([board.pos.length, board.pos[30], slots[0].enabled]).toEqual([31, 0x01, false]);
    expect(solve(system)).toMatchObject({ status: 'solved', changes: [{ slot: 0, prompt: 'Sound', to: 'At 38Ch' }] });
    expect(system.said).toContain('An If tests i_wide and submodel');
  });

  it('gets its slot count and symbols from the board file, and leaves the cards of its diskette out', async () => {
    const system = await load(['one.img', '@6B0E.ADF']);
    expect([system.machine.slots.length, system.cards.map(({ id }) => id)]).toEqual([3, [0x6b0e]]);
    expect(configure(system).board.items[1].choice).toBe('Wide');
    expect(system.said).toMatch(
      /has 3 slots, as one.img\/DFE20.ADF says.*\none.img gives only the board.*\nAn If tests submodel,/,
    );
    await expect(load(['one.img', ...new Array(4).fill('@6B0E.ADF')])).rejects.toThrow(
      'the board FE20 has slots 1 to 3',
    );
  });

  it('keeps the claims of an item that repeats some of its fixed resources', async () => {
    const video = 'NamedItem Prompt "Video" Choice "On" pos[1]=XXXXXXX1b io 03F6h-03F8h arb 2 Help "h"\n';
    const files = { 'PFE20.ADF': PLANAR + video, '@6B02.ADF': card('6B02', 'io 03F8h-03F8h') };
    const { board, conflicts } = configure(await load(['PFE20.ADF', '@6B02.ADF'], {}, files));
    expect(board.enabled).toBe(true);
    expect(conflicts).toMatchObject([{ wanted: { slot: 1 }, held: { item: 'Video', start: 0x3f8, end: 0x3f8 } }]);
  });

  it('has 16-bit slots if its ROM ends at 16 MB', async () => {
    const { machine, said } = await load(['two.img'], { planar: 'fe21' });
    expect([machine.planarId, machine.slots[0].width]).toEqual([0xfe21, 16]);
    expect(said).toContain('assumed to be 16 bits wide');
  });

  it('must be chosen where there are several', async () => {
    const unchosen = await load(['two.img']);
    expect(unchosen.machine.planar).toBeUndefined();
    expect(unchosen.said).toMatch(/PFE20.ADF and .*PFE21.ADF were passed over.*--planar/);
    await expect(loadJson({ board: { adf: 'two.img' } })).rejects.toThrow(
      /2 planar files.*--planar.*\n.*PFE20.ADF .*\n.*PFE21.ADF/,
    );
    await expect(load(['two.img'], { planar: 'FE22' })).rejects.toThrow('PFE22.ADF was not found, only two.img/PFE20');
    expect((await load(['two.img', 'PFE20.ADF'])).machine.planarId).toBe(0xfe20);
    expect((await load(['two.img'], { machine: '8565' })).machine.planar).toBeUndefined();
    expect((await loadJson({ board: { adf: 'two.img', id: 'FE21' } })).machine.planarId).toBe(0xfe21);
    expect((await loadJson({ board: { id: 'FE21' }, adfPath: ['two.img'] })).machine.planarId).toBe(0xfe21);
  });

  it('takes pins, connectors and symbols from a system file, and then nothing is assumed', async () => {
    const system = await loadJson({
      memory: 12,
      board: {
        adf: 'PFE20.ADF',
        slots: ['16-bit', '32-bit video'],
        symbols: { I_WIDE: 0, submodel: 12 },
        choices: { Sound: 'At 38Ch' },
      },
      slots: { 1: { adf: '@6B0E.ADF', needs: '32-bit' }, 2: { card: 'dual-async', needs: 'video-extension' } },
    });
    const { board, slots } = configure(system);
    expect([system.said, slots.map(({ enabled }) => enabled)]).toEqual(['', [false, true]]);
    expect(board.claims).toContainEqual(expect.objectContaining({ kind: 'io', start: 0x320 }));
  });

  it('in adfPath does not change the machine of a system file, but is mentioned', async () => {
    const { machine, said } = await loadJson({ adfPath: ['one.img'], slots: { 1: { id: '6B01' } } });
    expect([machine.name, machine.planar]).toEqual(['8580-071', undefined]);
    expect(said).toContain('one.img/PFE20.ADF and PFE20.ADF were passed over');
  });

  it.each([
    [{ board: { adf: '@6B0E.ADF' } }, '1:17: @6B0E.ADF describes a card, not a system board'],
    [{ board: { adf: 'one.img/DFE20.ADF' } }, 'is a board file, with no claims'],
    [
      { board: { adf: 'one.img' }, slots: { 4: { id: '6B0E' } } },
      'there is no slot 4: the board FE20 has slots 1 to 3',
    ],
    [{ board: { adf: 'PFE20.ADF', choices: { Sound: 'Loud' } } }, 'of PFE20.ADF has no choice "Loud"'],
    [{ board: { slots: ['16-bit'] } }, `"slots" needs the board's planar file`],
    [{ slots: { 1: { adf: 'PFE20.ADF' } } }, 'PFE20.ADF describes a system board, not a card'],
  ])('is refused in %j', async (content, message) => {
    await expect(loadJson(content)).rejects.toThrow(message);
  });

  it('is refused if a claim cannot be read', async () => {
    const files = { 'PFE20.ADF': PLANAR.replace('0388h-0389h', '0388h-') };
    await expect(load(['PFE20.ADF'], {}, files)).rejects.toThrow(/^PFE20.ADF:\d+:\d+: /);
  });

  it('is the board for --fits', () => {
    const cwd = scratch({ ...FILES, '@6B02.ADF': card('6B02', 'io 038Ch-038Dh') });
    const { stdout } = mca(['config', '--fits', '@6B0E.ADF', 'PFE20.ADF', '@6B02.ADF', '--format', 'json'], { cwd });
    // Each fits alone, but the board's sound needs the ports of one of them.
    expect(JSON.parse(stdout)).toMatchObject({ machine: 'board FE20', cards: [{ id: '6B02', verdict: 'never' }] });
  });

  it('gives no CMOS and no boot, unless its board is modelled', () => {
    const model80 = card('FEFF', 'io 03F0h-03F7h').replace('XXXXXXXXb', '1XXXXX11b');
    const cwd = scratch({ ...FILES, 'PFEFF.ADF': model80 });
    const run = (...args: string[]) => mca([...args, '@6B0E.ADF', '--cmos', 'a.nvr'], { cwd });
    expect(run('config', 'one.img', '--dry-run')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/8580-071's, and one.img\/PFE20.ADF was passed over/),
    });
    expect(run('config', 'PFE20.ADF')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('layout of board FE20'),
    });
    expect(run('boot', 'PFE20.ADF')).toMatchObject({ status: 2, stderr: expect.stringContaining('not switched on') });
    expect(existsSync(join(cwd, 'a.nvr'))).toBe(false);
    expect(run('boot', 'PFEFF.ADF')).toMatchObject({ status: 0, stdout: expect.stringMatching(/6B0E .* enabled/) });
  });
});

describe('a lookup by ID', () => {
  it('same-id-by-lookup: says that two files differ, and which was taken', () => {
    const { status, stdout } = mca(['config', '.'], { cwd: join(CASES, 'same-id-by-lookup') });
    expect(status).toBe(0);
    expect(stdout).toMatch(/note: Slot 1: 2 different files describe 6B0Ch. adfs.a.@6B0C.ADF was taken, not adfs.b./);
  });

  it('underscore-name: finds _xxxx.ADF', async () => {
    const { cards } = await loadCommandSystem([join(CASES, 'underscore-name')]);
    expect(cards).toMatchObject([{ id: 0x6b0d, adf: { name: 'Downloaded card' } }]);
  });

  it('prefers the real name, and is silent about copies and files that are not text', async () => {
    const { cards, said } = await load(
      ['system.json'],
      {},
      {
        'system.json': '{"machine":"8565","adfPath":["web"],"slots":{"1":{"id":"6B0E"}}}',
        'web/_6b0e.adf': FM.replaceAll('\n', '\r\n'),
        'web/old/_6B0E.ADF': new Uint8Array([0, 1, 2, 0]),
      },
    );
    expect([cards[0].source?.name, said]).toEqual(['@6B0E.ADF', '']);
  });
});
