import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startEditServer } from '../../../../test/support/edit-server.ts';
import { edit, eventually, staticSite, visit } from '../support/workbench.ts';

const CARD = 'AdapterId 6A01h\nAdapterName "Card"\nNumBytes 1\n';

describe('unsaved work', () => {
  it('survives a change on disk, a reload and a new run of mca edit', async (context) => {
    const { workbench, folder, server } = await edit(context, { '@6A01.adf': CARD });
    const { page } = workbench;
    const path = join(folder, '@6A01.adf');
    await workbench.sees(/^Saved to disk/);
    writeFileSync(path, `${CARD}; first\n`);
    await eventually(() => workbench.text()).toContain('; first');

    await workbench.typeAtEnd('; mine');
    writeFileSync(path, `${CARD}; theirs\n`);
    await page.keyboard.press('Control+s');
    await page.getByRole('dialog').getByText('theirs').waitFor();
    await page.keyboard.press('Escape');
    expect(readFileSync(path, 'utf8')).toBe(`${CARD}; theirs\n`);

    await page.goto('about:blank');
    await server.stop();
    const again = await startEditServer(['@6A01.adf'], folder, Number(server.url.port));
    onTestFinished(async () => void (await page.close().then(again.stop)));
    await page.goto(again.url.href);
    await eventually(() => workbench.text()).toContain('; mine');
    await workbench.press('Compare and choose');
    await page.getByRole('dialog').locator('.line-insert').first().waitFor({ state: 'attached' });
    await workbench.press('Save mine over it');
    await eventually(() => readFileSync(path, 'utf8')).toBe(`${CARD}; first\n; mine`);

    await workbench.press('Share');
    expect(await page.getByLabel('Link', { exact: true }).inputValue()).toMatch(
      /^http:\/\/[\d.:]+\/#workspace=[\w-]+$/,
    );
    await workbench.sees(`They first run mca edit --port ${server.url.port}.`);
  });

  it('is offered as a download when its tab is closed', async (context) => {
    const workbench = await visit(context, (await staticSite()).url);
    const { page } = workbench;
    await workbench.typeAtEnd('; mine');
    await page.locator('.editor-pane .view-lines').click({ button: 'right' });
    const menuColour = () =>
      page
        .locator('.monaco-scrollable-element:has(> .monaco-menu)')
        .evaluate((menu) => getComputedStyle(menu).backgroundColor);
    await eventually(menuColour).toBe('rgb(255, 255, 255)');
    await page.keyboard.press('Escape');

    await workbench.press('Close @6A22.adf');
    await workbench.press('Keep it open');
    await workbench.press('Close @6A22.adf');
    const { bytes } = await workbench.download(() => workbench.press('Download and close'));
    expect(String(bytes)).toMatch(/AdapterId +6A22h\r\n.*; mine$/s);
    await eventually(() => page.getByRole('tab', { name: '@6A22.adf' }).count()).toBe(0);
  });

  it('survives a link, a second tab and a full storage', async (context) => {
    const { url } = await staticSite();
    const first = await visit(context, url);
    await first.typeAtEnd('; shared');
    await first.press('Share');
    const link = await first.page.getByLabel('Link', { exact: true }).inputValue();
    await first.press('Close');
    await first.typeAtEnd(' and private');

    await first.page.goto(link);
    await first.sees('The link has opened as a new workspace.');
    await eventually(() => first.text()).toMatch(/; shared$/);
    await first.press('Workspaces');
    await first.page.getByRole('dialog').getByRole('button', { name: 'Open', exact: true }).click();
    await first.typeAtEnd(' one');
    await eventually(() => first.page.evaluate(() => JSON.stringify(localStorage))).toContain('private one');

    const second = await first.openAnotherTab(url);
    await second.typeAtEnd(' two');
    await first.sees('Another tab has changed this workspace.');
    await second.fillStorage();
    await second.typeAtEnd(' with the storage full');
    await second.sees("This browser's storage is full.");

    second.page.on('dialog', (dialog) => dialog.accept());
    for (const [tab, ending] of [
      [first, /; shared and private one$/],
      [second, /private one two with the storage full$/],
    ] as const) {
      await tab.page.reload();
      await tab.typeAtEnd('');
      await eventually(() => tab.text()).toMatch(ending);
    }
  });
});
