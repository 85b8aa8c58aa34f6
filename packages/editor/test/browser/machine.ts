import { describe, expect, it } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';
import { eventually, staticSite, visit } from '../support/workbench.ts';

/** Breaks a rule of the channel, writes itself to sector 2, then echoes the keyboard. */
const GUEST = `
  org 7C00h
  mov al, 08h
  out 96h, al
  mov dx, 100h
  in ax, dx
  mov al, 0
  out 96h, al
  mov ax, 0
  mov es, ax
  mov ax, 0301h
  mov bx, 7C00h
  mov cx, 2
  mov dx, 0
  int 13h
  mov al, '>'
echo:
  mov ah, 0Eh
  int 10h
  mov ah, 0
  int 16h
  jmp echo
  times 510 - ($ - $$) db 0
  dw 0AA55h
  times 368640 - 512 db 0`;

describe('the machine', () => {
  it('boots to the POST screen and then a dropped diskette, and shows the channel', async (context) => {
    const image = assemble(context, GUEST);
    const site = await staticSite();
    const workbench = await visit(context, site.url);
    const { page } = workbench;
    const display = page.getByLabel('Display and keyboard');
    const row = (name: string) => page.locator(`[data-signal="${name}"]`);
    const machineRequests = () => site.requested.filter((name) => /sandbox-.*js$/.test(name));

    await workbench.sees('Automatic configuration disables slot 2');
    expect(machineRequests()).toEqual([]);
    await workbench.press('Power on');
    await eventually(() => display.textContent()).toMatch(/2048 KB OK[\s\S]*Nothing to boot/);
    expect(machineRequests()).toHaveLength(1);
    await workbench.sees('Slot 2, SCSI Host Adapter, is disabled.');
    const litPixels = () =>
      display.evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d')!.getImageData(0, 0, 720, 16);
        return data.filter((value, index) => index % 4 === 0 && value > 0).length;
      });
    await eventually(litPixels).toBeGreaterThan(300);

    // The first thing that POST asks of a card is the low byte of its ID, 6A21h.
    await workbench.sees('Setup read 100h = 21h, slot 1');
    expect(await row('D').locator('.value').innerText()).toBe('21h');
    const { bytes } = await workbench.download(() => workbench.press('Export VCD'));
    const [, code] = /\$var wire 1 (\S) -CD_SETUP_1 /.exec(String(bytes))!;
    expect(String(bytes)).toContain(`\n0${code}\n`);

    const shape = () => row('-CMD').locator('.wire').getAttribute('d');
    const opening = await shape();
    await page.getByRole('application').press('ArrowRight');
    await eventually(() => row('-CMD').locator('.value').innerText()).toBe('1');
    await page
      .locator('.surface')
      .dragTo(page.locator('.surface'), { sourcePosition: { x: 300, y: 80 }, targetPosition: { x: 200, y: 80 } });
    await eventually(shape).not.toBe(opening);
    await workbench.press('Back to the trigger');
    await eventually(shape).toBe(opening);
    await workbench.press('Zoom out');
    await eventually(shape).not.toBe(opening);

    await workbench.drop({ 'guest.img': image });
    await workbench.sees('Drive A: guest.img');
    await page.keyboard.press('F1');
    await eventually(() => display.textContent()).toMatch(/>$/);
    await page.keyboard.press('Shift+KeyO');
    await page.keyboard.type('k?');
    await eventually(() => display.textContent()).toMatch(/>Ok\?$/);
    const copy = await workbench.download(() => workbench.choose('Drive A: guest.img', 'Download a copy'));
    expect([...copy.bytes.subarray(512, 1024)]).toEqual([...image.subarray(0, 512)]);
    await page.getByRole('region', { name: 'Bus monitor' }).getByText('pos-word-access').waitFor();

    // The diskette controller has arbitration level 2.
    await page.getByLabel('Trigger', { exact: true }).selectOption('arbitration');
    await workbench.sees(/^Level 2.* wins$/);
    expect(await row('ARB').locator('.value').innerText()).toBe('0010');

    await workbench.typeAtEnd('; changed');
    await workbench.sees('The cards have changed.');
    await workbench.press('Power off');
    await workbench.sees('The machine is off.');
  });
});
