import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../../test/support/mca.ts';
import { assemble } from '../../../../test/support/nasm.ts';
import { edit, eventually, staticSite, visit } from '../support/workbench.ts';

const ADF = 'AdapterId 6A01h\nAdapterName "Test"\nNumBytes 1\nFixedResources io 0300h-0300h mem 0C8000h-0C87FFh\n';

/** It counts the reads of its port from "0" on, and after a write it sounds 1 kHz for ever. */
const CARD = `import { readFileSync } from 'node:fs';
import { defineAdapter, textRom } from 'mca-kit';

export default defineAdapter((card) => {
  let count = 0x30;
  const audio = card.audio();
  const timer = card.timer(() => {
    audio.level = audio.level > 0 ? -1 : 1;
    timer.start(500_000);
  });
  card.ports({ read: () => count++, write: () => timer.start(1000) });
  card.rom(textRom(readFileSync(new URL('greeting.bin', import.meta.url), 'latin1')));
});`;

/** Echoes each key and then the card's count. "!" starts the card's sound, and "#" writes to the fixed disk. */
const GUEST = `
  org 7C00h
  xor ax, ax
  mov es, ax
  mov al, '>'
print:
  mov ah, 0Eh
  int 10h
  mov ah, 0
  int 16h
  mov dx, 300h
  cmp al, '!'
  jne quiet
  out dx, al
quiet:
  cmp al, '#'
  jne echo
  pusha
  mov ax, 0301h
  mov bx, 7C00h
  mov cx, 2
  mov dx, 80h
  int 13h
  popa
echo:
  mov ah, 0Eh
  int 10h
  in al, dx
  jmp print
  times 510 - ($ - $$) db 0
  dw 0AA55h
  times 368640 - 512 db 0`;

const SYSTEM = {
  slots: { 1: { adf: '@6A01.adf', model: 'card.ts' }, 2: { card: 'esdi', image: 'disk.img' } },
  diskettes: ['guest.img'],
};

describe('a card in the machine', () => {
  it('runs with its ROM and its sound, takes a paste, and is saved and restored', async (context) => {
    const files = {
      '@6A01.adf': ADF,
      'card.ts': CARD,
      'greeting.bin': 'Read from beside the card',
      'guest.img': assemble(context, GUEST),
      'disk.img': new Uint8Array(0x100000),
      'system.json': JSON.stringify(SYSTEM),
    };
    const { workbench, folder } = await edit(context, files, ['system.json']);
    const { page } = workbench;
    const display = page.getByLabel('Display and keyboard');
    const lastLine = () => eventually(async () => (await display.textContent())?.trim().split('\n').at(-1));
    const played = await page.evaluateHandle(() => {
      const pieces: Float32Array[] = [];
      const { start } = AudioBufferSourceNode.prototype;
      AudioBufferSourceNode.prototype.start = function (when) {
        pieces.push(this.buffer!.getChannelData(0).slice());
        start.call(this, when);
      };
      return pieces;
    });

    await workbench.sees('Automatic configuration enables every card');
    await workbench.press('Power on');
    await lastLine().toBe('>');
    expect(await display.textContent()).toContain('Read from beside the card');

    await page.context().grantPermissions(['clipboard-write']);
    await page.evaluate(() => navigator.clipboard.writeText('a“B'));
    await display.press('Control+v');
    await lastLine().toBe('>a0"1B2');
    await workbench.press('Paste');
    await page.getByRole('textbox', { name: /keyboard will type/ }).fill('xé');
    await workbench.press('Type it');
    await workbench.sees('Nothing was pasted: the US keyboard has no key for "é".');

    // The card's count and the fixed disk go back, and what was written since is kept apart.
    const saved = await workbench.download(() => workbench.choose('Save or restore', 'Save to a file'));
    await display.press('#');
    await lastLine().toBe('>a0"1B2#3');
    await page.getByRole('button', { name: 'Download disk.img' }).waitFor();
    await workbench.choose('Save or restore', 'Restore the machine');
    await lastLine().toBe('>a0"1B2');
    const later = await workbench.download(() => workbench.press('Download 2/disk.img'));
    expect([...later.bytes.subarray(512, 1024)]).toEqual([...files['guest.img'].subarray(0, 512)]);

    // The command goes on from the page's file, and the page from the command's.
    writeFileSync(join(folder, 'page.state'), saved.bytes);
    const states = ['--load-state', 'page.state', '--save-state', 'command.state'];
    expect(mca(['boot', '.', ...states, '--type', 'z', '--expect', 'B2z3'], { cwd: folder }).status).toBe(0);
    const state = readFileSync(join(folder, 'command.state'));
    await workbench.drop({ 'cut.state': state.subarray(0, 1000) });
    await workbench.sees('Cannot restore cut.state: it is cut short');
    await display.press('y');
    await lastLine().toBe('>a0"1B2y3');
    await workbench.choose(/^Drive A/, 'Eject');
    await workbench.drop({ 'command.state': state });
    await lastLine().toBe('>a0"1B2z3');
    await workbench.sees('Drive A: saved-diskette.img');

    await played.evaluate((pieces) => void pieces.splice(0));
    await display.press('!');
    await eventually(() => played.evaluate((pieces) => pieces.flatMap((piece) => [...piece]).length)).toBeGreaterThan(
      9000,
    );
    const samples = await played.evaluate((pieces) => pieces.flatMap((piece) => [...piece]).slice(-4410));
    const rises = samples.filter((sample, index) => sample > 0 && samples[index - 1] <= 0).length;
    expect(Math.abs(rises - 100)).toBeLessThanOrEqual(3);
    await workbench.press('Mute');
    await played.evaluate((pieces) => void pieces.splice(0));
    await display.press('m');
    await lastLine().toMatch(/m5$/);
    expect(await played.evaluate((pieces) => pieces.length)).toBe(0);
  });
});

describe('a Verilog card with chips', () => {
  const names = ['@5A70.adf', 'card.v', 'pins.json', 'chips.ts', 'verify.ts', 'system.json'];
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(ROOT, 'examples/sound-timer', name))]));

  it('runs from the netlist that mca edit makes', async (context) => {
    const { workbench } = await edit(context, files, ['.']);
    await workbench.showTab('Bench');
    // Yosys may take longer than the usual patience.
    await workbench.page.getByRole('button', { name: 'irq', exact: true }).click({ timeout: 120_000 });
    await workbench.sees('IRQ 5 is active.');
  });

  it('says on a static site what it needs, and the machine starts without it', async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    await workbench.sees('Automatic configuration disables slot 2');
    await workbench.drop(files);
    await workbench.sees('Automatic configuration enables every card');
    await workbench.press('Power on');
    await workbench.press('Run the code');
    await workbench.sees(/Slot 1 acts on its ADF alone. card.v needs Yosys.*mca edit/);
  });
});
