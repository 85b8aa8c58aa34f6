// Verify, the bench console, waveforms, explanations and the docs, on a laptop and on a phone, and under axe-core.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { edit, eventually, staticSite, visit, Workbench } from '../support/workbench.ts';

const VIEW = '.side-panel';

async function replaceInText({ page }: Workbench, old: string, text: string) {
  await page.locator('.editor-pane .view-lines').click();
  await page.keyboard.press('Control+f');
  await page.keyboard.insertText(old);
  await page.locator('.find-widget').getByText('1 of 1').waitFor();
  await page.keyboard.press('Escape');
  await page.keyboard.insertText(text);
}

describe('a card from the gallery', () => {
  it('prints the text that the user gives it, and Verify marks its broken decoder', async (context) => {
    const site = await staticSite();
    const workbench = await visit(context, site.url);
    const { page } = workbench;
    await workbench.sees('Automatic configuration disables slot 2');
    await workbench.isAccessible();
    expect(site.requested.filter((name) => /manual|explanation|view-/.test(name))).toEqual([]);

    await workbench.press('Gallery');
    await workbench.press('hello-card');
    await workbench.press('Dismiss');
    await workbench.showTab('card.ts');
    await replaceInText(workbench, 'Hello from the card', 'Made in a browser');
    await workbench.showTab('Machine');
    await page.getByLabel('Trigger', { exact: true }).selectOption('match');
    await page.getByLabel('Address or slot').fill('slot=9');
    await page.keyboard.press('Enter');
    await workbench.sees('A slot is a number from 1 to 8.');
    await page.getByLabel('Address or slot').fill('slot=1,address=C8000h');
    await page.keyboard.press('Enter');
    await workbench.press('Power on');
    await eventually(() => page.getByLabel('Display and keyboard').textContent()).toContain('Made in a browser');
    // An option ROM starts with 55h.
    await workbench.sees(/^Memory read C8000h = 55h/);
    await workbench.press('Power off');
    await workbench.isAccessible();
    await workbench.press('161');
    await workbench.sees('A blank CMOS gives the same error');
    await workbench.press('Close');

    await page.locator('.editor-pane .view-lines').click();
    await page.keyboard.press('Control+Enter');
    await workbench.sees('No check failed');
    await page.getByLabel('After each edit').uncheck();
    await replaceInText(workbench, 'size: 2', 'size: 4');
    await workbench.sees('Out of date');
    expect(await page.getByText('No check failed').count()).toBe(0);
    await page.getByLabel('After each edit').check();
    await workbench.sees('The card fails');

    // Line 6 is the choice of ports 300h and 301h.
    expect(await workbench.problems()).toContain('@6A10.adf:6 · io-decode');
    await page
      .getByRole('img', { name: /^expected answers at I\/O 300h-301h only; saw answers at 302h-303h/ })
      .waitFor();
    await page
      .getByRole('application')
      .getByText(/I\/O read 302h/)
      .first()
      .waitFor({ state: 'attached' });
    await workbench.press('@6A10.adf:6');
    const line = page.locator('.view-line', { hasText: '0300h-0301h' });
    const isMarked = (row: Element) =>
      [...document.querySelectorAll('.squiggly-error')].some(
        (mark) => Math.abs(mark.getBoundingClientRect().top - row.getBoundingClientRect().top) < 2,
      );
    await eventually(() => line.evaluate(isMarked)).toBe(true);
    expect(await page.locator('.view-line', { hasText: 'AdapterId' }).evaluate(isMarked)).toBe(false);
    await workbench.isAccessible();

    await line.getByText('Choice').hover();
    await page.locator('.monaco-hover').getByText('io-decode').click();
    await workbench.sees('The card answers at exactly the ports that its ADF claims.');
    await workbench.isAccessible('dialog');
    const [docs] = await Promise.all([page.context().waitForEvent('page'), page.getByText('More in the docs').click()]);
    await eventually(() => docs.locator(':target').innerText()).toBe('The checks');
  });

  it('can be used on a phone, by touch', async (context) => {
    const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
    const workbench = await visit(context, (await staticSite()).url, phone);
    const { page } = workbench;
    const tap = (role: 'button' | 'tab' | 'menuitem', name: string) =>
      page.getByRole(role, { name, exact: true }).tap();
    /** Nothing that can be tapped lies beyond the edge of the screen. */
    const fits = async (selector: string) => {
      const outside = await page
        .locator(`${selector} :is(button, select, input, a)`)
        .evaluateAll((all) =>
          all.filter((each) => each.getBoundingClientRect().right > innerWidth + 1).map((each) => each.outerHTML),
        );
      expect([outside, await page.evaluate(() => innerWidth)]).toEqual([[], 360]);
      await workbench.isAccessible(selector);
    };
    await workbench.sees('Automatic configuration disables slot 2');
    await tap('button', 'Slots');
    await tap('button', 'Menu');
    await fits(':is(.toolbar, .menu, .slots, .pane-bar)');
    await tap('menuitem', 'Solve');
    await workbench.sees('Apply');
    await fits(VIEW);
    for (const tab of ['POS bits', 'Setup']) {
      await tap('tab', tab);
      await fits(VIEW);
    }
    for (const item of ['Help and keys', 'Gallery']) {
      await tap('button', 'Menu');
      await tap('menuitem', item);
      await page.getByRole('dialog').waitFor();
      await fits('dialog');
      await tap('button', item === 'Gallery' ? 'dma-sound' : 'Close');
    }
    await tap('button', 'Dismiss');

    await tap('button', 'Power on');
    await page.getByRole('toolbar', { name: 'Keys of the machine' }).waitFor();
    await tap('button', 'Paste');
    await fits('dialog');
    await tap('button', 'Close');
    await fits(`${VIEW} :is(.display, .waveform, .machine-console > .row)`);
    await tap('button', 'Power off');

    await tap('tab', 'Bench');
    await tap('button', 'irq');
    await workbench.sees('IRQ 5 is active.');
    await page.locator('[data-signal="-IRQ5"]').waitFor();
    const prompt = page.getByLabel('Command', { exact: true });
    await prompt.fill('in io+1');
    await tap('button', 'Send');
    await workbench.sees('221h = 01h');
    await prompt.press('ArrowUp');
    await prompt.press('ArrowUp');
    expect(await prompt.inputValue()).toBe('irq');
    await prompt.fill('inn 220');
    await prompt.press('Enter');
    await workbench.sees('did you mean in?');
    const { bytes } = await workbench.download(() => tap('button', 'Export VCD'));
    await fits(`${VIEW} :is(.view-bar, .log, .prompt, .waveform)`);

    await workbench.drop({ 'bad.vcd': 'no dump' });
    await workbench.sees('Cannot open bad.vcd: it is not a VCD file.');
    await workbench.drop({ 'cut.vcd': `${bytes}b01` });
    await workbench.sees(/cut.vcd: It is damaged at line \d+: it breaks off/);
    await page.getByLabel('Find signals').fill('sfdbk');
    await eventually(() => page.locator('[data-signal]').allInnerTexts()).toEqual([
      expect.stringContaining('-CD SFDBK 1'),
    ]);
    await fits(':is(.waveform, .notices)');
  });
});

describe('a Verilog card that answers late', () => {
  it('has its margins drawn, and the limit on its waveform', async (context) => {
    const read = (name: string) => readFileSync(join(ROOT, 'examples/verilog-card', name), 'utf8');
    const files = Object.fromEntries(['@5A60.adf', 'card.v', 'pins.json'].map((name) => [name, read(name)]));
    // -CMD comes at least 85 ns after the address (T15), and -CD SFDBK is due within 60 (T14).
    files['card.v'] = files['card.v'].replace('= addressed || dma_cycle;', '= (addressed || dma_cycle) && !cmd_n;');
    const { workbench } = await edit(context, files, ['.']);
    const { page } = workbench;
    await workbench.press('Verify');
    await page.getByRole('img', { name: 'T14: at most 60 ns' }).waitFor({ timeout: 120_000 });
    // It is the card as a whole that is late, and its AdapterId stands for that.
    const idLine = files['@5A60.adf'].split('\n').findIndex((line) => line.startsWith('AdapterId')) + 1;
    expect(await workbench.problems()).toContain(`@5A60.adf:${idLine} · timing`);
    const limitLine = (await page.locator('.margins .track').first().boundingBox())!;
    const barOf = (parameter: string) =>
      page
        .locator('.margins tr', { hasText: `${parameter} ` })
        .locator('i')
        .boundingBox();
    const [missed, spare] = [(await barOf('T14'))!, (await barOf('T20'))!];
    expect(missed.x).toBeGreaterThanOrEqual(limitLine.x - 1);
    expect([Math.round(missed.x + missed.width - spare.x), missed.width > 10, spare.width > 10]).toEqual([
      0,
      true,
      true,
    ]);
    await workbench.isAccessible(VIEW);
  });
});

describe('the docs', () => {
  it('are one click away, with their pictures', async (context) => {
    const { workbench } = await edit(context, {});
    const { page } = workbench;
    const [docs] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: 'Docs' }).click(),
    ]);
    await eventually(() =>
      docs
        .locator('main img')
        .first()
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    ).toBeGreaterThan(500);
    await new Workbench(docs).isAccessible();
  });
});
