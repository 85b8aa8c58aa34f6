import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { edit, eventually, staticSite, visit } from '../support/workbench.ts';

const card = (id: string, name: string, resources: string) =>
  `AdapterId ${id}h\r\nAdapterName "${name}"\r\nNumBytes 1\r\nFixedResources pos[0]=XXXXXXXXb ${resources}\r\n`;

describe('editing', () => {
  it('marks a clash in both files as it is typed, fixes a range, and saves the bytes', async (context) => {
    const second = (resources: string) => Buffer.from(`${card('6A02', 'Gr\x94\xe1e', resources)}\x1a`, 'latin1');
    const { workbench, folder } = await edit(context, {
      '@6A01.adf': card('6A01', 'First', 'io 0300h-030Fh'),
      '@6A02.adf': second('io 0310h-031Fh'),
    });
    const { page } = workbench;
    const marker = page.locator('.squiggly-error');
    await eventually(() => workbench.slots()).toEqual(['First', 'Größe', '', '', '', '', '', '']);

    await workbench.showTab('@6A02.adf');
    await workbench.retype('0310h', '0308h');
    await eventually(() => workbench.problems()).toEqual(['@6A01.adf:4 · conflict', '@6A02.adf:4 · conflict']);
    await eventually(() => marker.count()).toBe(1);
    await marker.hover({ force: true });
    await page.locator('.monaco-hover').getByText('@6A01.adf(4, 36)').click();
    await eventually(() => workbench.text()).toContain('"First"');
    await eventually(() => marker.count()).toBe(1);

    await page.getByRole('button', { name: 'Slot 2 (fixed resources) is refused I/O 308h-31Fh' }).click();
    await page.keyboard.type('0320-032Fh');
    await eventually(() => workbench.problems()).toContain('@6A02.adf:4 · mixed-radix-range');
    await page.keyboard.press('Control+.');
    await page.locator('.action-widget').getByText('0320h').waitFor();
    await page.keyboard.press('Enter');
    await workbench.sees('No problems.');
    await eventually(() => page.locator('.squiggly-error, .squiggly-warning').count()).toBe(0);

    await page.keyboard.press('Control+s');
    await workbench.sees('Saved @6A02.adf.');
    expect(readFileSync(join(folder, '@6A02.adf'))).toEqual(second('io 0320h-032Fh'));

    await workbench.typeAtEnd('NamedI');
    await page.locator('.suggest-widget').getByText('NamedItem').first().waitFor();
    await page.keyboard.press('Tab');
    await eventually(() => workbench.text()).toMatch(/Prompt "Option"/);
  });

  it('shows HTML in a name, a string and a help text as text', async (context) => {
    const html = '<img src=x onerror=alert(1)><i id=made>[a](//example.test)';
    const text = `${card('6A01', html, 'io 0300h-030Fh')}NamedItem Prompt "<i id=made>"
      Choice "<img src=y>" pos[0]=XXXXXX0Xb arb 5 Help "${html}"`;
    const workbench = await visit(context, (await staticSite()).url);
    const { page } = workbench;
    await workbench.sees('SCSI Host Adapter');
    await workbench.drop({ '<img src=z>.adf': text, '@6A02.adf': card('6A02', 'Second', 'arb 5') });
    await eventually(() => workbench.slots()).toEqual([html, 'Second', '', '', '', '', '', '']);
    const madeElements = () =>
      page.locator('#made, a[href*="example"], a[data-href*="example"], img:not([src="icon.svg"])').count();

    // A hover closes when the markers or hints are drawn again, so the pointer may have to come back.
    await eventually(async () => {
      await page.mouse.move(0, 0);
      await page.locator('.squiggly-error').hover({ force: true });
      return page.locator('.monaco-hover:visible').innerText({ timeout: 3000 });
    }).toContain(`Slot 1, ${html}`);
    expect(await madeElements()).toBe(0);

    await page.getByRole('tab', { name: '<img src=z>.adf' }).press('Enter');
    for (const [panel, shown] of [
      ['Resources', '5'],
      ['POS bits', '<img src=y>'],
      ['Setup', `Slot 1 - ${html}`],
    ]) {
      await page.getByRole('tab', { name: panel }).press('Enter');
      await eventually(() => page.getByRole('tabpanel').innerText()).toContain(shown);
      expect(await madeElements()).toBe(0);
    }
    await page.getByRole('option', { name: '<img src=y>' }).click();
    await page.keyboard.press('F1');
    await eventually(() => page.locator('.help p').innerText()).toBe(html);
    await workbench.press('Solve');
    await workbench.sees('These cards cannot all work together.');
    expect(await madeElements()).toBe(0);
  });

  it('opens the files of its command line in slot order, those on a diskette too', async (context) => {
    const diskette = Diskette.create();
    diskette.write('@6A02.ADF', Buffer.from(card('6A02', 'Second', 'arb 6')), new Date());
    const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
    const first = card('6A01', 'Größe', 'arb 5');
    const { workbench, folder } = await edit(context, { '@6A01.adf': utf16(first), 'option.img': diskette.bytes });
    await eventually(() => workbench.slots()).toEqual(['Größe', 'Second', '', '', '', '', '', '']);
    await workbench.typeAtEnd('; 5 €\n');
    await workbench.press('Save');
    await workbench.sees('Saved @6A01.adf.');
    expect(readFileSync(join(folder, '@6A01.adf'))).toEqual(utf16(`${first}; 5 €\r\n`));
  });

  it('opens a system.json and a diskette, and downloads an Option Diskette that mtools reads', async (context) => {
    const mcopy = needsProgram(context, 'mcopy', 'mtools');
    const workbench = await visit(context, (await staticSite()).url);
    await workbench.sees('SCSI Host Adapter');
    await workbench.drop({ 'system.json': '{ "slots": { "9": {} } }' });
    await workbench.sees(/^system\.json:1:\d+: /);

    const system = {
      cmos: 'state.nvr',
      slots: { 2: { adf: 'cards/mine.adf', model: 'a.v' }, 4: { card: 'dual-async' } },
    };
    await workbench.drop({ 'system.json': JSON.stringify(system) });
    await workbench.sees('its ADF, mine.adf, is not open');
    await workbench.drop({ 'mine.adf': card('6A01', 'Größe', 'io 0300h-030Fh').replaceAll('\r', '') });
    await eventually(() => workbench.slots()).toEqual([
      '',
      'Größe',
      '',
      expect.stringMatching(/async/i),
      '',
      '',
      '',
      '',
    ]);
    await workbench.page.getByLabel('Machine', { exact: true }).first().selectOption('8565');
    const layout = await workbench.download(() => workbench.choose('Download', 'system.json'));
    expect(String(layout.bytes)).toBe(JSON.stringify({ cmos: system.cmos, machine: '8565', slots: system.slots }));

    const { name, bytes } = await workbench.download(() => workbench.choose('Download', 'Option Diskette'));
    const onDiskette = execFileSync(mcopy, ['-i', name, '::@6A01.ADF', '-'], { cwd: scratch({ [name]: bytes }) });
    expect(onDiskette.toString('latin1')).toBe(card('6A01', 'Gr\x94\xe1e', 'io 0300h-030Fh'));
    await workbench.drop({ [name]: bytes });
    await eventually(() => workbench.slots()).toEqual(['Größe', 'Größe', '', expect.any(String), '', '', '', '']);
  });
});
