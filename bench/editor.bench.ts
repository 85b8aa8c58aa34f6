// The workbench in a real browser: from a key to its markers, the weight of the first load, typing beside the machine,
// and from an edit of a card to its verdict.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { binaryDigits, formatHex } from '@mca-kit/sim';
import type { Browser, Page, Response } from 'playwright-core';
import { findChromium, launchChromium } from '../packages/editor/test/support/chromium.ts';
import { startEditServer } from '../test/support/edit-server.ts';
import { ROOT } from '../test/support/mca.ts';
import { type Figure, median } from './measure.ts';

/** By card. One digit more makes the first the same as the second. */
const ARBITRATION_LEVELS: readonly number[] = [1, 10, 3, 4, 5, 6, 7, 8];
/** The largest real files have 13 items. */
const ITEMS = 13;
const CHOICES = 16;
const KEYSTROKES = 60;
const WARM_UP_KEYSTROKES = 10;
const BETWEEN_KEYS_MS = 80;
/** The smallest card, and the one that has the most to verify. */
const VERIFIED_EXAMPLES: readonly string[] = ['hello-card', 'dma-sound'];
const EDITS = 7;
const BETWEEN_EDITS_MS = 1000;

/** About 20 KB. Every card offers the same ports, so each passes over the choices of those before it. */
function largeAdf(card: number): string {
  const items = Array.from({ length: ITEMS }, (_, item) => {
    const choices = Array.from({ length: CHOICES }, (_, choice) => {
      const digits = binaryDigits(choice, 4);
      const port = 0x5000 + 0x100 * item + 0x10 * choice;
      const bits = `pos[${4 + (item >> 1)}]=${item % 2 ? `${digits}XXXX` : `XXXX${digits}`}b`;
      return `  Choice "Base ${formatHex(port)}" ${bits} io ${formatHex(port)}-${formatHex(port + 0xf)}\n`;
    });
    return `NamedItem Prompt "Port ${item}"\n${choices.join('')}  Help "${'Where the port answers. '.repeat(20)}"\n`;
  });
  const fixed = `FixedResources pos[0]=XXXXXXXXb arb ${ARBITRATION_LEVELS[card]}\n`;
  return `AdapterId 6B0${card}h\nAdapterName "Card ${card}"\nNumBytes 11\n${fixed}${items.join('')}`;
}

/** A boot sector that keeps the processor and the channel busy for ever: `in al, 80h`, and a jump back. */
function busyDiskette(): Uint8Array {
  const image = new Uint8Array(1_474_560);
  image.set([0xe4, 0x80, 0xeb, 0xfc]);
  image.set([0x55, 0xaa], 510);
  return image;
}

/** Runs in the page. From the next key to the moment when Monaco has drawn the conflict's marker, or removed it. */
function timeNextKey(): { delayMs: Promise<number> } {
  const hasMarker = (): boolean => document.querySelector('.squiggly-error') !== null;
  const hadMarker = hasMarker();
  const delayMs = new Promise<number>((resolve) => {
    const watch = ({ timeStamp }: KeyboardEvent): void => {
      const observer = new MutationObserver(() => {
        if (hasMarker() === hadMarker) return;
        observer.disconnect();
        resolve(performance.now() - timeStamp);
      });
      observer.observe(document.body, { childList: true, subtree: true });
    };
    addEventListener('keydown', watch, { capture: true, once: true });
  });
  return { delayMs };
}

/** Each key makes a conflict between the first two cards, or ends it. */
async function markerDelaysMs(page: Page): Promise<number[]> {
  await page.locator('.view-line').getByText('FixedResources').click();
  await page.keyboard.press('End');
  const delaysMs: number[] = [];
  while (delaysMs.length < WARM_UP_KEYSTROKES + KEYSTROKES) {
    await page.waitForTimeout(BETWEEN_KEYS_MS);
    const stopwatch = await page.evaluateHandle(timeNextKey);
    await page.keyboard.press(delaysMs.length % 2 ? 'Backspace' : '0');
    delaysMs.push(await stopwatch.evaluate(({ delayMs }) => delayMs));
  }
  return delaysMs.slice(WARM_UP_KEYSTROKES);
}

function delayFigure(name: string, delaysMs: readonly number[]): Figure {
  const ninetieth = delaysMs.toSorted((a, b) => a - b)[Math.floor(0.9 * delaysMs.length)];
  return { name, value: median(delaysMs), unit: 'ms', atMost: 50, detail: `90% within ${ninetieth.toFixed(0)} ms` };
}

async function compressedBytes(responses: readonly Response[]): Promise<number> {
  const addresses = new Set(responses.map((response) => response.url()).filter((url) => !/\/api\/|^blob:/.test(url)));
  let total = 0;
  for (const url of addresses) total += gzipSync(await (await fetch(url)).arrayBuffer()).length;
  return total;
}

async function measurePage(page: Page, url: string): Promise<Figure[]> {
  const responses: Response[] = [];
  page.context().on('response', (response) => responses.push(response));
  await page.goto(url);
  await page.getByText('Automatic configuration enables every card').waitFor();
  // tsx wraps each named function in a helper, which the page lacks.
  await page.evaluate('globalThis.__name = (named) => named');
  const alone = await markerDelaysMs(page);
  const firstLoad = responses.splice(0);

  await page.getByRole('button', { name: 'Power on' }).click();
  await page.getByText('POST was clean.').waitFor({ timeout: 120_000 });
  const besideMachine = await markerDelaysMs(page);
  const early = firstLoad.filter((response) => response.url().includes('sandbox')).length;
  return [
    delayFigure('Key to markers, eight 20 KB files, median', alone),
    delayFigure('The same while the machine runs a busy guest', besideMachine),
    { name: 'First load, gzip', value: (await compressedBytes(firstLoad)) / 1e6, unit: 'MB', atMost: 1.5 },
    { name: "The machine's files fetched before power-on", value: early, unit: 'files', atMost: 0 },
    { name: 'Fetched at power-on, gzip', value: (await compressedBytes(responses)) / 1e6, unit: 'MB' },
  ];
}

/** Runs in the page. From the next key to the moment when the verdict that it made out of date has been replaced. */
function timeNextVerdict(): { delayMs: Promise<number> } {
  const delayMs = new Promise<number>((resolve, reject) => {
    const watch = ({ timeStamp }: KeyboardEvent): void => {
      let wasStale = false;
      const observer = new MutationObserver(() => {
        const headline = document.querySelector('.verify [role=status]')?.textContent ?? '';
        const isStale = headline.startsWith('Out of date');
        wasStale ||= isStale;
        if (isStale || !wasStale) return;
        observer.disconnect();
        if (headline.startsWith('No check failed')) resolve(performance.now() - timeStamp);
        else reject(new Error(headline));
      });
      observer.observe(document.body, { childList: true, subtree: true, characterData: true });
    };
    addEventListener('keydown', watch, { capture: true, once: true });
  });
  return { delayMs };
}

/** It includes the pause in typing that the page waits for. */
async function verdictFigure(browser: Browser, example: string): Promise<Figure> {
  const server = await startEditServer([join(ROOT, 'examples', example)]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  try {
    await page.goto(server.url.href);
    await page.evaluate('globalThis.__name = (named) => named');
    await page.getByRole('tab', { name: 'card.ts' }).click();
    await page.locator('.editor-pane .view-lines').click();
    await page.keyboard.press('Control+End');
    await page.keyboard.type('// ');
    await page.keyboard.press('Control+Enter');
    await page.getByText('No check failed').first().waitFor();
    await page.locator('.editor-pane .view-lines').click();
    await page.keyboard.press('Control+End');
    const delaysMs: number[] = [];
    while (delaysMs.length < EDITS) {
      await page.waitForTimeout(BETWEEN_EDITS_MS);
      const stopwatch = await page.evaluateHandle(timeNextVerdict);
      await page.keyboard.press('0');
      delaysMs.push(await stopwatch.evaluate(({ delayMs }) => delayMs));
    }
    const [name, detail] = [
      `Edit of card.ts to its verdict, ${example}, median`,
      `slowest ${Math.max(...delaysMs).toFixed(0)} ms`,
    ];
    return { name, value: median(delaysMs), unit: 'ms', atMost: 1500, detail };
  } finally {
    await Promise.all([page.close(), server.stop()]);
  }
}

export async function measure(folder: string): Promise<Figure[]> {
  const program = findChromium();
  if (!program) {
    console.log('  skipped: it needs chromium on the PATH');
    return [];
  }
  for (const card of ARBITRATION_LEVELS.keys()) writeFileSync(join(folder, `@6B0${card}.adf`), largeAdf(card));
  writeFileSync(join(folder, 'busy.img'), busyDiskette());
  const server = await startEditServer([folder, join(folder, 'busy.img')]);
  const browser = await launchChromium(program);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    const figures = await measurePage(page, server.url.href);
    await page.close();
    for (const example of VERIFIED_EXAMPLES) figures.push(await verdictFigure(browser, example));
    return figures;
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}
