// A card's model stands for the other program: it runs at a known moment, after the guest has written.
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { blankCmos } from '@mca-kit/pos-sim';
import { describe, expect, it, vi } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { updateFile } from '../src/files.ts';
import { loadCmos, readCmos, saveCmos, saveRawCmos, updateCmos } from '../src/system/cmos-file.ts';
import { bootDiskette, cardFiles, READ_CARD, WRITER, withSecondSectorWritten } from './boot-guest.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

function bootWhile(context, meddling: string, flags: string[] = []) {
  const image = bootDiskette(context, WRITER + READ_CARD);
  const files = cardFiles(`card.ports({ read() { ${meddling}; return 0; } });`, `import * as fs from 'node:fs';`);
  const cwd = scratch({ ...files, 'd/a.img': image });
  const result = mca(['boot', '.', '--diskette', 'd/a.img', '--write', ...flags], { cwd });
  const holdsGuestsWork = (name) => readFileSync(join(cwd, name)).equals(withSecondSectorWritten(image));
  return { ...result, cwd, holdsGuestsWork };
}

describe('boot --write', () => {
  it("keeps another program's image and CMOS, and its own beside them", (context) => {
    const meddling = `for (const name of ['d/a.img', 'd/a.unsaved.img', 'cmos.json']) fs.writeFileSync(name, 'theirs')`;
    const { status, stdout, stderr, cwd, holdsGuestsWork } = bootWhile(context, meddling, ['--cmos', 'cmos.json']);
    expect([status, stdout]).toEqual([2, expect.stringContaining('POST was clean')]);
    expect(stderr).toMatch(/another program changed it.* d.a\.unsaved-2\.img.*cmos\.unsaved\.json/s);
    for (const name of ['d/a.img', 'd/a.unsaved.img', 'cmos.json']) {
      expect(readFileSync(join(cwd, name), 'utf8')).toBe('theirs');
    }
    expect(holdsGuestsWork('d/a.unsaved-2.img')).toBe(true);
    expect(readCmos(join(cwd, 'cmos.unsaved.json'))).not.toEqual(blankCmos());
  });

  it("finds another place for the guest's work when the last write fails", (context) => {
    const { status, stdout, holdsGuestsWork } = bootWhile(context, `fs.rmSync('d', { recursive: true })`);
    expect([status, stdout]).toEqual([2, expect.stringMatching(/POST was clean.* is in a\.unsaved\.img.*Slot 3/s)]);
    expect(holdsGuestsWork('a.unsaved.img')).toBe(true);
  });

  it.for([
    ['has changed', `fs.writeFileSync('d/c.img', 'theirs', { flag: 'r+' })`, 'd/c.unsaved.img'],
    ['cannot be written', `fs.rmSync('d', { recursive: true })`, 'c.unsaved.img'],
  ])("keeps the guest's copy of a fixed disk that %s", ([, meddling, spare], context) => {
    const disk = Buffer.alloc(0x400000);
    disk.set(bootDiskette(context, WRITER.replace('xor dx, dx', 'mov dx, 0x80') + READ_CARD));
    const slots = { 3: { adf: '@6A10.adf', model: 'card.ts' }, 8: { card: 'esdi', image: 'd/c.img' } };
    const cwd = scratch({
      ...cardFiles(`card.ports({ read() { ${meddling}; return 0; } });`, `import * as fs from 'node:fs';`),
      'system.json': JSON.stringify({ slots }),
      'd/c.img': disk,
    });
    const { status, stdout } = mca(['boot', '.', '--write'], { cwd });
    expect([status, stdout]).toEqual([2, expect.stringMatching(/POST was clean.*c\.unsaved\.img/s)]);
    expect(readFileSync(join(cwd, spare)).equals(withSecondSectorWritten(disk))).toBe(true);
    if (spare.startsWith('d/')) expect(readFileSync(join(cwd, 'd/c.img'), 'latin1').slice(0, 6)).toBe('theirs');
  });

  it('saves over an image that was only touched', (context) => {
    const { status, holdsGuestsWork } = bootWhile(context, `fs.utimesSync('d/a.img', 1, 1)`);
    expect([status, holdsGuestsWork('d/a.img')]).toEqual([0, true]);
  });
});

it('writes a file back only if it is as it was read', () => {
  const cwd = scratch({ a: 'theirs' });
  const update = (before) => updateFile(join(cwd, 'a'), Buffer.from(before), Buffer.from('ours'));
  for (const before of ['their', 'Theirs']) expect(() => update(before)).toThrow('another program changed it');
  expect([readdirSync(cwd), readFileSync(join(cwd, 'a'), 'utf8')]).toEqual([['a'], 'theirs']);
  update('theirs');
  expect(readFileSync(join(cwd, 'a'), 'utf8')).toBe('ours');
});

const filled = (value: number) => ({
  rtc: new Uint8Array(64).fill(value),
  extension: new Uint8Array(2048).fill(value),
});

it('keeps both when a CMOS changes while it is being configured', () => {
  const cwd = scratch();
  saveCmos(join(cwd, 'c.json'), filled(2));
  expect(() => updateCmos(join(cwd, 'c.json'), filled(1), filled(3))).toThrow(/another program.*c\.unsaved\.json/);
  expect(['c.json', 'c.unsaved.json'].map((name) => readCmos(join(cwd, name)))).toEqual([filled(2), filled(3)]);
});

describe('a raw CMOS pair', () => {
  const contentsOf = (folder) =>
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

  async function onEachRename(before: (target: string) => void, work: () => void) {
    const fs = await vi.importActual<typeof import('node:fs')>('node:fs');
    vi.mocked(renameSync).mockImplementation((from, to) => {
      before(String(to));
      fs.renameSync(from, to);
    });
    try {
      work();
    } finally {
      vi.mocked(renameSync).mockImplementation(fs.renameSync);
    }
  }

  it.each(['m.nvr', 'm_sec.nvr'])('stays as it was if %s cannot be written', async (name) => {
    const cwd = scratch();
    saveRawCmos(join(cwd, 'm.nvr'), filled(1));
    const before = contentsOf(cwd);
    const refuse = (target) => {
      if (target.endsWith(name)) throw Object.assign(new Error(), { code: 'EPERM' });
    };
    await onEachRename(refuse, () =>
      expect(() => saveCmos(join(cwd, 'm.nvr'), filled(2))).toThrow('permission denied'),
    );
    expect(contentsOf(cwd)).toEqual(before);
  });

  it.each([true, false])('is old or new after a kill at any moment (it existed: %s)', async (existed) => {
    const cwd = scratch();
    if (existed) saveRawCmos(join(cwd, 'm.nvr'), filled(1));
    const moments: string[] = [];
    await onEachRename(
      () => moments.push(scratch(contentsOf(cwd))),
      () => saveRawCmos(join(cwd, 'm.nvr'), filled(2)),
    );
    const old = existed ? filled(1) : blankCmos();
    expect(moments.map((folder) => loadCmos(join(folder, 'm.nvr')))).toEqual([old, filled(2), filled(2)]);
    expect(readdirSync(cwd)).toEqual(['m.nvr', 'm_sec.nvr']);
    expect(readFileSync(join(moments[2], 'm.nvr'))).toEqual(readFileSync(join(cwd, 'm.nvr')));
  });

  it.each([
    [1, undefined],
    [7, 'may hold halves of two configurations'],
  ])('is finished from a journal of version 1, unless it was used since (%i)', (rtcByte, refusal) => {
    const cwd = scratch({
      'm.nvr': filled(rtcByte).rtc,
      'm_sec.nvr': filled(2).extension,
      'm.nvr.journal': readFileSync(new URL('../../../test/fixtures/stored/cmos-journal-v1.json', import.meta.url)),
    });
    if (refusal) expect(() => readCmos(join(cwd, 'm.nvr'))).toThrow(refusal);
    else expect(readCmos(join(cwd, 'm.nvr'))).toEqual(filled(2));
  });
});
