import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../../test/support/mca.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { edit, eventually, staticSite, visit, type Workbench } from '../support/workbench.ts';

const example = (name: string, under = name) => {
  const folder = join(ROOT, 'examples', name);
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(files.map((file) => [`${under}/${file.name}`, readFileSync(join(folder, file.name))]));
};
const tabs = ({ page }: Workbench) => page.locator('.editor-pane [role="tab"] .clip').allInnerTexts();
const errorsIn = ({ page }: Workbench, name: string) =>
  page.getByRole('tab', { name }).getByRole('img', { name: /error/ });

describe("a card's files", () => {
  it('are edited, renamed and started in a folder of card folders', async (context) => {
    const files = { ...example('hello-card', 'cards/hello'), ...example('sound-timer', 'cards/sound') };
    const { workbench, folder } = await edit(context, files, ['cards']);
    const { page } = workbench;
    const onDisk = (name: string) => readFileSync(join(folder, 'cards', name), 'utf8');
    const scripts: string[] = [];
    page.on('request', (request) => scripts.push(request.url()));

    await workbench.sees('Change GREETING in card.ts');
    expect((await workbench.slots()).join('')).toBe('');
    await workbench.press('hello');
    await eventually(() => tabs(workbench)).toEqual(['@6A10.adf', 'card.ts', 'hello.rom.generated.ts']);
    expect(scripts.join()).not.toMatch(/ts\.worker|kit-types/);

    await workbench.retype('6A10h', '6A11h');
    await workbench.press('Save and rename to @6A11.adf');
    await workbench.sees('Saved @6A11.adf.');
    expect(onDisk('hello/@6A11.adf')).toContain('6A11h');
    expect(onDisk('hello/system.json')).toBe(String(files['cards/hello/system.json']).replace('@6A10', '@6A11'));
    expect(existsSync(join(folder, 'cards/hello/@6A10.adf'))).toBe(false);
    await workbench.sees('Slots as in system.json');

    await workbench.showTab('card.ts');
    await workbench.typeAtEnd('defineAdapter((card) => card.por');
    await eventually(async () => {
      await page.keyboard.press('Control+Space');
      return page.locator('.suggest-widget .monaco-list-row').allInnerTexts();
    }).toContainEqual(expect.stringContaining('AdapterContext.ports(options'));
    await page.keyboard.press('Escape');
    await eventually(() => errorsIn(workbench, 'card.ts').getAttribute('title')).toBe('1 error');
    await page.reload();
    await eventually(() => workbench.text()).toContain('card.por');
    writeFileSync(join(folder, 'cards/hello/card.ts'), '// theirs\n');
    await workbench.press('Compare and choose');
    await workbench.press('Save mine over it');
    await eventually(() => onDisk('hello/card.ts')).toContain('card.por');

    await workbench.choose('File actions', 'New source file');
    await page.keyboard.type('size.mts\n');
    await workbench.typeAtEnd('export const größe: string = 1;');
    // As JavaScript it would have another error.
    await workbench.sees("Type 'number' is not assignable to type 'string'.");
    await workbench.press('Save');
    await workbench.sees('Saved size.mts.');
    expect(onDisk('hello/size.mts')).toBe('export const größe: string = 1;');

    await workbench.press('New');
    await eventually(() => workbench.slots()).toEqual(['Timer Card 6A00', '', '', '', '', '', '', '']);
    await workbench.press('Save');
    await page.getByRole('dialog').getByRole('textbox').fill('timer');
    await workbench.press('Save to disk');
    await workbench.sees('Slots as in system.json');
    expect(readdirSync(join(folder, 'cards/timer'))).toEqual(['@6A00.adf', 'card.ts', 'system.json', 'verify.ts']);
    expect(mca(['verify', 'cards/timer', '--no-waveforms'], { cwd: folder })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('card.ts'),
    });

    await workbench.press('Gallery');
    await workbench.press('sound');
    await workbench.showTab('pins.json');
    await page.locator('.editor-pane .view-lines').click();
    for (const key of ['Control+Home', 'End']) await page.keyboard.press(key);
    await page.keyboard.insertText('"delay": 1,');
    await eventually(() => errorsIn(workbench, 'pins.json').getAttribute('title')).toBe('1 error');
  });

  it('are dropped on an exported site, which asks before it runs them or its own', async (context) => {
    const folder = scratch(example('shared-irq'));
    expect(mca(['edit', 'shared-irq', '--export', 'site'], { cwd: folder }).status).toBe(0);
    const workbench = await visit(context, (await staticSite(join(folder, 'site'))).url);
    const { page } = workbench;
    await eventually(() => tabs(workbench)).toEqual(['@6A20.adf', 'card.ts', 'verify.ts']);
    await workbench.press('Power on');
    await workbench.press('Run the code');
    await eventually(() => page.getByLabel('Display and keyboard').textContent()).toContain(
      'Ticks on one IRQ: 0018h and 0010h',
    );
    await workbench.press('Power off');

    await workbench.press('Gallery');
    await workbench.press('hello-card');
    await workbench.sees('Change GREETING');
    await workbench.drop({ 'README.md': '# My card', 'notes.adf': 'to do', 'chip.vh': '', 'font.rom': 'x' });
    await workbench.sees('README.md was not opened');
    await workbench.sees('notes.adf does not describe an adapter');
    await workbench.press('Power on');
    await workbench.sees('chip.vh and font.rom came from');
    await workbench.press('Do not run it');
    await workbench.showTab('Resources');
    expect((await workbench.slots()).filter(Boolean)).toHaveLength(1);

    await workbench.showTab('notes.adf');
    await workbench.typeAtEnd('');
    // Monaco indents only below lines that it has coloured, which it does when idle: between a person's keys.
    const idle = () => page.evaluate(() => new Promise((resolve) => requestIdleCallback(() => resolve(undefined))));
    for (const key of '\nNamedItem\nPrompt\nNamedItem\nHelp') {
      await idle().then(idle);
      await page.keyboard.type(key);
    }
    await page.keyboard.press('Escape');
    const { bytes } = await workbench.download(() => workbench.choose('Download', 'This file'));
    expect(String(bytes).split(/\r?\n/)).toEqual(['to do', 'NamedItem', '  Prompt', 'NamedItem', '  Help']);

    const zip = await workbench.download(() => workbench.choose('Download', 'Card folder'));
    const unpacked = unzipSync(zip.bytes);
    expect(JSON.parse(Buffer.from(unpacked['card-6a10/system.json']).toString()).slots).toEqual({
      1: { adf: '@6A10.adf', model: 'card.ts' },
    });
    expect(Buffer.from(unpacked['card-6a10/card.ts'])).toEqual(readFileSync(join(ROOT, 'examples/hello-card/card.ts')));
  });
});
