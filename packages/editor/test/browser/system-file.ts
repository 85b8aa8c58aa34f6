import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca } from '../../../../test/support/mca.ts';
import { BOARD_FILE, card as fixedCard, PLANAR } from '../../../../test/support/planar.ts';
import { edit, eventually } from '../support/workbench.ts';

const card = (id: string, name: string) => `AdapterId ${id}h AdapterName "${name}" NumBytes 1
NamedItem Prompt "Base"
  Choice "Low" pos[0]=XXXXXX0Xb io ${id.slice(2)}00h-${id.slice(2)}0Fh
  Choice "High" pos[0]=XXXXXX1Xb io ${id.slice(2)}10h-${id.slice(2)}1Fh
  Help "Ports"
`;
const windows = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;

const FILES = {
  'system.json': windows(`{
\t"$schema": "system.schema.json",
\t"description": "Prüfstand",

\t"slots": {
\t\t"1": { "adf": "new\\\\card.adf", "model": "card.ts", "options": { "rate": 1e3 }, "choices": { "base": "low" } },
\t\t"2": { "id": "6A12" },
\t\t"3": { "adf": "old/card.adf" },
\t\t"8": { "card": "esdi", "image": "./disk.img" }
\t},
\t"adfPath": ["library"],
\t"cmos": "state.nvr"
}
`),
  'new/card.adf': card('6A11', 'New'),
  'old/card.adf': card('6A13', 'Old'),
  'library/@6A12.ADF': card('6A12', 'Found'),
  'disk.img': new Uint8Array(0x200000),
};

const SAVED = windows(`{
\t"$schema": "system.schema.json",
\t"description": "Prüfstand",
\t"machine": "8565",

\t"slots": {
\t\t"2": { "id": "6A12", "choices": { "Base": "High" } },
\t\t"4": { "adf": "new\\\\card.adf", "model": "card.ts", "options": { "rate": 1e3 }, "choices": { "base": "low" } },
\t\t"5": { "adf": "library/@6A12.ADF" },
\t\t"8": { "card": "esdi", "image": "./disk.img" }
\t},
\t"adfPath": ["library"],
\t"cmos": "state.nvr"
}
`);

describe('a system.json', () => {
  it('is saved with only what has changed, and never over a change on disk', async (context) => {
    const { workbench, folder } = await edit(context, FILES, ['system.json']);
    const { page } = workbench;
    const path = join(folder, 'system.json');
    const onDisk = () => readFileSync(path, 'utf8');
    const inSlot = (slot: number, key: string) => page.locator(`[data-slot="${slot}"] .face`).press(key);
    const slots = () => eventually(async () => (await workbench.slots()).slice(0, 5).join());

    await slots().toBe('New,Found,Old,,');
    const { ino } = statSync(path);
    await inSlot(1, '4');
    await workbench.sees('Slots not yet saved to system.json');
    await inSlot(4, '1');
    await workbench.press('Save');
    await workbench.sees('Saved new/card.adf.');
    expect(statSync(path).ino).toBe(ino);

    await inSlot(1, 'Delete');
    await workbench.choose(/^Slot 4, .*empty/, 'New');
    await inSlot(3, 'Delete');
    await page.getByLabel('Machine', { exact: true }).first().selectOption('8565');
    await workbench.showTab('Setup');
    await page.getByRole('option', { name: 'Base' }).first().click();
    for (const key of ['F6', 'F10']) await page.keyboard.press(key);
    await page.locator('[data-slot="2"]').getByLabel('set by hand').waitFor();
    await workbench.choose(/^Slot 5, .*empty/, 'Found');
    await page.reload();
    await slots().toBe(',Found,,New,Found');
    const copy = await workbench.download(() => workbench.choose('Download', 'system.json'));
    expect([String(copy.bytes), onDisk()]).toEqual([SAVED, FILES['system.json']]);
    await page.keyboard.press('Control+s');
    await workbench.sees('Slots as in system.json');
    expect(readFileSync(path)).toEqual(Buffer.from(SAVED));
    expect(mca(['config', 'system.json'], { cwd: folder })).toMatchObject({ status: 0, stderr: '' });

    const theirs = (slot: number) => `{"slots":{"${slot}":{"adf":"old/card.adf","description":"theirs"}}}`;
    writeFileSync(path, theirs(1));
    await slots().toBe('Old,,,,');
    await inSlot(1, '2');
    writeFileSync(path, theirs(3));
    await workbench.press('Save');
    await page.getByRole('dialog').getByText('system.json has changed on disk').waitFor();
    expect(onDisk()).toBe(theirs(3));
    await workbench.press('Save mine over it');
    await eventually(onDisk).toBe(theirs(2));

    await workbench.drop({ 'system.json': theirs(5) });
    await workbench.sees('system.json has opened as a new workspace.');
    await workbench.download(() => workbench.press('Save'));
    expect(onDisk()).toBe(theirs(2));
  });
});

describe('a planar file', () => {
  it('is the board, with its slots, its claims and its settings', async (context) => {
    const files = { 'PFE20.ADF': PLANAR, 'DFE20.ADF': BOARD_FILE, '@6B0E.ADF': fixedCard('6B0E', 'io 0388h-0389h') };
    const { workbench } = await edit(context, files, ['PFE20.ADF', '@6B0E.ADF']);
    const machine = workbench.page.getByLabel('Machine', { exact: true }).first();
    await eventually(() => workbench.slots()).toEqual(['Card 6B0E', '', '']);
    await workbench.sees('Slot 1 is disabled: it needs I/O 388h-389h, but the system board holds');

    await machine.selectOption('8565');
    await eventually(async () => (await workbench.slots()).length).toBe(8);
    await workbench.sees('Automatic configuration enables every card');
    await machine.selectOption('PFE20.ADF');
    await workbench.showTab('Setup');
    await workbench.page.getByRole('option', { name: 'Sound' }).waitFor();
    for (const key of ['F6', 'F10']) await workbench.page.keyboard.press(key);
    await workbench.sees('Automatic configuration enables every card');
    const { bytes } = await workbench.download(() => workbench.choose('Download', 'system.json'));
    expect(JSON.parse(String(bytes))).toEqual({
      board: { adf: 'PFE20.ADF', choices: { Sound: 'At 38Ch' } },
      slots: { 1: { adf: '@6B0E.ADF' } },
    });

    await workbench.showTab('Machine');
    await workbench.press('Power on');
    await workbench.sees('can be configured, but not switched on');
    await workbench.drop({ 'other.json': '{"slots":{"1":{"id":"FFFF"}}}' });
    await workbench.sees('other.json:1:21: FFFF is what an empty slot reads as');
  });
});
