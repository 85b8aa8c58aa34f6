// Drives the workbench as a user would: by what is on the screen.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, type TestContext } from 'vitest';
import { startEditServer } from '../../../../test/support/edit-server.ts';
import { ROOT } from '../../../../test/support/mca.ts';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { accessibilityFaults } from './axe.ts';
import { launchChromium } from './chromium.ts';

const PATIENCE_MS = 20_000;

const auditedDialogs = new Set<string>();

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: PATIENCE_MS });

export class Workbench {
  private readonly expected: (string | RegExp)[] = [];

  constructor(readonly page: Page) {}

  /** Console errors and requests that this test causes on purpose. */
  expectFaults(...patterns: (string | RegExp)[]) {
    this.expected.push(...patterns);
  }

  isExpected(fault: string) {
    return this.expected.some((pattern) => fault.match(pattern));
  }

  /** The first time that any test answers a dialog, axe-core looks at it. */
  async press(name: string | RegExp) {
    const button = this.page.getByRole('button', { name, exact: true });
    const dialog = await button.evaluate((element) => element.closest('dialog')?.ariaLabel);
    if (dialog && !auditedDialogs.has(dialog)) {
      auditedDialogs.add(dialog);
      await this.isAccessible('dialog');
    }
    await button.click();
  }

  async isAccessible(selector = 'html') {
    expect(await accessibilityFaults(this.page, selector)).toEqual([]);
  }

  async choose(menu: string | RegExp, item: string | RegExp) {
    await this.press(menu);
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  showTab(name: string) {
    return this.page.getByRole('tab', { name }).click();
  }

  sees(text: string | RegExp) {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  async typeAtEnd(text: string) {
    await this.page.locator('.editor-pane .view-lines').click();
    await this.page.keyboard.press('Control+End');
    await this.page.keyboard.type(text);
  }

  /** Double-clicks a word of the text, and types over it. */
  async retype(word: string, text: string) {
    await this.page.locator('.view-line').getByText(word).dblclick();
    await this.page.keyboard.type(text);
  }

  async text() {
    return (await this.page.locator('.editor-pane .view-lines').innerText()).replaceAll('\u00a0', ' ');
  }

  /** The errors and warnings. */
  problems() {
    return this.page.locator('.problems li:not(:has(.tone-info)) .place').allInnerTexts();
  }

  /** What each slot shows, from the top. */
  slots() {
    return this.page
      .locator('.slot')
      .evaluateAll((slots) => slots.map((slot) => slot.querySelector('b')?.textContent ?? ''));
  }

  async download(act: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  drop(files: Record<string, string | Uint8Array>) {
    const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
    return this.page.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, base64] of entries) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
      }
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, encoded);
  }

  /** Whether the page would have the browser ask before a reload or the closing of its tab. */
  asksBeforeLeaving() {
    return this.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
  }

  fillStorage() {
    return this.page.evaluate(() => {
      for (let size = 1 << 22, key = 0; size >= 1; key++) {
        try {
          localStorage.setItem(`filler ${key}`, 'x'.repeat(size));
        } catch {
          size >>= 1;
        }
      }
    });
  }

  async openAnotherTab(url: string) {
    const page = await this.page.context().newPage();
    await page.goto(url);
    return new Workbench(page);
  }
}

/** A browser profile of its own. The test fails on any console error, and on any request to another site. */
export async function visit(context: TestContext, url: string, device: BrowserContextOptions = {}) {
  const program = needsProgram(context, 'chromium');
  browser ??= launchChromium(program);
  const profile = await (await browser).newContext({ viewport: { width: 1280, height: 720 }, ...device });
  profile.setDefaultTimeout(PATIENCE_MS);
  const faults: string[] = [];
  profile.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  profile.on('weberror', (error) => faults.push(String(error.error().stack)));
  // The cards' worker is made from a blob, which is in no site.
  const isOurs = (address: string) => address.startsWith('blob:') || new URL(address).origin === new URL(url).origin;
  profile.on('request', (request) => isOurs(request.url()) || faults.push(request.url()));
  const workbench = new Workbench(await profile.newPage());
  onTestFinished(async () => {
    await profile.close();
    expect(faults.filter((fault) => !workbench.isExpected(fault))).toEqual([]);
  });
  await workbench.page.goto(url);
  return workbench;
}

/** Runs `mca edit` on files in a scratch folder, and opens its address. */
export async function edit(
  context: TestContext,
  files: Record<string, string | Uint8Array>,
  args = Object.keys(files),
) {
  const folder = scratch(files);
  const server = await startEditServer(args, folder);
  onTestFinished(async () => void (await server.stop()));
  return { folder, server, workbench: await visit(context, server.url.href) };
}

/** Serves dist/editor under a sub-folder, as a plain web host would. */
export async function staticSite(folder = join(ROOT, 'dist/editor')) {
  const types: Record<string, string> = {
    '.html': 'text/html',
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.svg': 'image/svg+xml',
  };
  const requested: string[] = [];
  const server = createServer((request, response) => {
    const name = request.url!.replace(/^\/some\/folder\/|\?.*/g, '') || 'index.html';
    requested.push(name);
    const content = readFileSync(join(folder, name));
    response.setHeader('Content-Type', types[extname(name)] ?? 'application/octet-stream').end(content);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/some/folder/`, requested };
}
