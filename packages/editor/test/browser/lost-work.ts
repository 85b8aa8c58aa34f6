import { readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startEditServer } from '../../../../test/support/edit-server.ts';
import { assemble } from '../../../../test/support/nasm.ts';
import { edit, eventually, staticSite, visit } from '../support/workbench.ts';

/** Shows the first byte of sector 2 of the diskette and of the fixed disk, and writes each back one higher. */
const COUNTER = `
  org 7C00h
  xor ax, ax
  mov ds, ax
  mov es, ax
  mov dx, 0
  call count
  mov dx, 80h
  call count
  mov ax, 0E00h + '.'
  int 10h
  sti
idle:
  hlt
  jmp idle
count:
  mov ax, 0201h
  call transfer
  mov al, [8000h]
  add al, '0'
  mov ah, 0Eh
  int 10h
  inc byte [8000h]
  mov ax, 0301h
transfer:
  mov bx, 8000h
  mov cx, 2
  int 13h
  ret
  times 510 - ($ - $$) db 0
  dw 0AA55h
  times 368640 - 512 db 0`;

const withCount = (image: Uint8Array, count: number) => Buffer.from(image).fill(count, 512, 513);

const CARD = 'AdapterId 6A01h\nAdapterName "Card"\nNumBytes 1\n';
const CARDS = {
  '@6A01.adf': `${CARD}NamedItem Prompt "Base"
  Choice "Low" pos[0]=XXXXXX0Xb io 0300h-030Fh
  Choice "High" pos[0]=XXXXXX1Xb io 0310h-031Fh
  Help "Ports"
`,
  '@6A02.adf': 'AdapterId 6A02h\nAdapterName "Fixed"\nNumBytes 1\nFixedResources pos[0]=XXXXXXXXb io 0300h-030Fh\n',
};

describe("the guest's writes", () => {
  it('outlast a restart, power-off and ejection, and nothing replaces them unasked', async (context) => {
    const [diskette, disk] = [assemble(context, COUNTER), new Uint8Array(0x400000)];
    const system = JSON.stringify({ slots: { 8: { card: 'esdi', image: 'disk.img' } }, diskettes: ['boot.img'] });
    const files = { 'system.json': system, 'boot.img': diskette, 'disk.img': disk };
    const { workbench, folder } = await edit(context, files, ['system.json']);
    const { page } = workbench;
    const shows = (counts: string) =>
      eventually(() => page.getByLabel('Display and keyboard').textContent()).toContain(`${counts}.`);

    await workbench.press('Power on');
    await shows('00');
    utimesSync(join(folder, 'boot.img'), 1e9, 1e9);
    // The page looks at the disk in the order of the listing, and the system.json comes last.
    writeFileSync(join(folder, 'system.json'), `${system}\n`);
    await workbench.sees('system.json changed on disk');
    expect(await page.locator('.banner').count()).toBe(0);
    await workbench.press('Restart');
    await shows('11');
    await workbench.press('Power off');
    await workbench.choose('Drive A: boot.img', 'Eject');
    await workbench.sees('2 images changed');
    expect(await workbench.asksBeforeLeaving()).toBe(true);

    const copy = await workbench.download(() => workbench.press('Download disk.img'));
    expect(copy.bytes.equals(withCount(disk, 2))).toBe(true);
    expect(readFileSync(join(folder, 'disk.img')).equals(disk)).toBe(true);

    await workbench.drop({ 'boot.img': withCount(diskette, 5) });
    await workbench.press("Keep the page's copy");
    writeFileSync(join(folder, 'boot.img'), withCount(diskette, 7));
    await workbench.press('Choose a version');
    const kept = await workbench.download(() => workbench.press('Download, then replace'));
    expect(kept.bytes.equals(withCount(diskette, 2))).toBe(true);
    expect(await workbench.asksBeforeLeaving()).toBe(false);
    await workbench.press('Power on');
    await shows('72');
  });
});

describe('Save', () => {
  it("writes the file that a Quick Fix changed, and names all that it leaves; Setup's changes last", async (context) => {
    const { workbench, folder } = await edit(context, CARDS);
    const { page } = workbench;
    const onDisk = (name: string) => readFileSync(join(folder, name), 'utf8');
    await page.getByRole('button', { name: /^Slot 2 is disabled/ }).click();
    await page.keyboard.press('Control+.');
    await page.locator('.action-widget').getByText('Offer "High" before "Low" in @6A01.adf').waitFor();
    await page.keyboard.press('Enter');
    await workbench.sees('Automatic configuration enables every card');
    await page.keyboard.press('Control+s');
    await workbench.sees('Saved @6A01.adf.');
    expect(onDisk('@6A01.adf')).toMatch(/"High".*"Low"/s);

    await workbench.showTab('Setup');
    const field = page.getByRole('option', { name: 'Base' });
    await field.click();
    await page.keyboard.press('F6');
    await workbench.sees('Setup not saved');
    await workbench.typeAtEnd('; second');
    await workbench.showTab('@6A01.adf');
    await workbench.typeAtEnd('; first');
    await page.keyboard.press('Control+s');
    await workbench.sees(/^Saved @6A01.adf.\s+Not saved yet: @6A02.adf.\s+The changes in Setup are not saved/);
    expect(onDisk('@6A02.adf')).toBe(CARDS['@6A02.adf']);

    await page.reload();
    await workbench.press('Setup not saved');
    await eventually(() => field.innerText()).toContain('[Low]');
    await page.keyboard.press('F10');
    await page.locator('[data-slot="1"]').getByLabel('set by hand').waitFor();

    await workbench.drop({ 'system.json': '{}' });
    await workbench.sees('The earlier slots and settings were not saved.');
    await workbench.press('Workspaces');
    await page.getByRole('dialog').getByRole('button', { name: 'Open', exact: true }).click();
    await page.locator('[data-slot="1"]').getByLabel('set by hand').waitFor();

    await workbench.sees(/^Saved to disk/);
    rmSync(join(folder, '@6A01.adf'));
    await workbench.sees('Not yet saved to disk');
  });
});

describe('work that only this browser has', () => {
  it("is asked about before a card's settings go with the card or its file", async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    const first = () => eventually(async () => (await workbench.slots())[0]);
    await workbench.press('Solve');
    await workbench.press('Apply these settings');
    await workbench.page.locator('[data-slot="1"] .face').press('Delete');
    await workbench.press('Leave it in');
    await workbench.showTab('@6A21.adf');
    await workbench.press('Close @6A21.adf');
    await workbench.sees('The settings that you made for slot 1 are in no system.json');
    await first().toBe('Ethernet Adapter');
    await workbench.press('Discard the settings');
    await first().toBe('');
  });

  it('is found from another port, and a download does not pass for a save to disk', async (context) => {
    const { workbench, folder, server } = await edit(context, { '@6A01.adf': CARD });
    const { page } = workbench;
    const { port } = server.url;
    const start = async (args: string[], at = 0) => {
      const again = await startEditServer(args, folder, at);
      onTestFinished(async () => void (await page.close().then(again.stop)));
      return again;
    };
    const elsewhere = await start(['@6A01.adf']);
    workbench.expectFaults(/ERR_CONNECTION_(REFUSED|RESET)|ERR_EMPTY_RESPONSE/, elsewhere.url.origin);

    await workbench.typeAtEnd('; mine');
    await server.stop();
    await workbench.sees(`the same files and --port ${port}.`);
    const copy = await workbench.download(() => workbench.press('Download unsaved files'));
    expect(String(copy.bytes)).toBe(`${CARD}; mine`);
    await page.goto(elsewhere.url.href);
    await workbench.sees(`run the same mca edit command with --port ${port}.`);

    const withoutFiles = await start([], Number(port));
    await page.goto(withoutFiles.url.href);
    await workbench.press('Workspaces');
    await page.getByRole('dialog').getByRole('button', { name: 'Open', exact: true }).click();
    await workbench.download(() => workbench.press('Save'));
    await workbench.sees('Downloaded @6A01.adf.');
    await page.goto('about:blank');
    await withoutFiles.stop();

    await page.goto((await start(['@6A01.adf'], Number(port))).url.href);
    await workbench.sees('Not yet saved to disk');
    await workbench.press('Save');
    await workbench.sees('Saved @6A01.adf.');
    expect(readFileSync(join(folder, '@6A01.adf'), 'utf8')).toBe(`${CARD}; mine`);
    await page.goto(elsewhere.url.href);
    await workbench.sees(/^Saved to disk/);
    expect(await page.getByRole('log', { name: 'Notices' }).innerText()).not.toContain('--port');
  });

  it('is still guarded after a reload with the storage full', async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    await workbench.fillStorage();
    await workbench.typeAtEnd('; mine');
    await workbench.sees("This browser's storage is full.");
    workbench.page.on('dialog', (dialog) => dialog.accept());
    await workbench.page.reload();
    await workbench.sees("This browser's storage is full.");
    await workbench.press('Workspaces');
    await workbench.press('Start an empty one');
    expect(await workbench.asksBeforeLeaving()).toBe(true);
  });
});
