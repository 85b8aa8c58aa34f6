// What the browser enforces around a card's code, and what the page does when that code goes wrong.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { edit, eventually, staticSite, visit, type Workbench } from '../support/workbench.ts';

const ADF = 'AdapterId 6A01h\nAdapterName "Test"\nNumBytes 1\nFixedResources io 0300h-0300h mem 0C8000h-0C87FFh\n';
const IMPORT = "import { defineAdapter, textRom } from 'mca-kit';\n";
const CARD = "export default defineAdapter((card) => { card.ports({}); card.rom(textRom('Card is up')); });";
/** Makes the worker's clock run fast, so that only one test waits for the real limit. */
const HURRY = 'const now = performance.now.bind(performance); performance.now = () => 20 * now();';
const SYSTEM = '{ "slots": { "2": { "adf": "@6A01.adf", "model": "card.ts" } } }';

const filesOf = (code: string) => ({ '@6A01.adf': ADF, 'card.ts': code, 'system.json': SYSTEM });

const NETWORK = [
  'fetch',
  'xhr',
  'websocket',
  'eventsource',
  'import',
  'importscripts',
  'font',
  'nested-fetch',
  'worker',
];
const STORAGE = ['indexeddb', 'caches', 'opfs', 'nested-indexeddb'];

/** Tries every way out of a worker, and gives those that did not fail. */
const PROBE = `async function probe(witness, home) {
  const event = (target, good) => new Promise((yes, no) => { target['on' + good] = yes; target.onerror = no; });
  const nested = (work) => {
    const text = 'Promise.try(() => ' + work + ').then(() => postMessage(true), () => postMessage(false))';
    return event(new Worker(URL.createObjectURL(new Blob([text]))), 'message').then(({ data }) => data || Promise.reject());
  };
  const database = "new Promise((yes, no) => Object.assign(indexedDB.open('b'), { onsuccess: yes, onerror: no }))";
  const ways = {
    fetch: () => fetch(witness + 'fetch', { mode: 'no-cors' }),
    home: () => fetch(home + 'icon.svg?from-card', { mode: 'no-cors' }),
    xhr: () => { const xhr = new XMLHttpRequest(); xhr.open('GET', witness + 'xhr', false); xhr.send(); },
    websocket: () => event(new WebSocket(witness.replace('http', 'ws') + 'websocket'), 'open'),
    eventsource: () => { const source = new EventSource(witness + 'eventsource'); return event(source, 'open').finally(() => source.close()); },
    webtransport: () => new WebTransport(witness.replace('http', 'https')).ready,
    import: () => (0, eval)('import("' + witness + 'import")'),
    importscripts: () => importScripts(witness + 'importscripts'),
    font: () => new FontFace('a', 'url(' + witness + 'font)').load(),
    worker: () => event(new Worker(witness + 'worker'), 'message'),
    'nested-fetch': () => nested('fetch("' + witness + 'nested-fetch", { mode: "no-cors" })'),
    'nested-indexeddb': () => nested(database),
    indexeddb: () => event(indexedDB.open('a'), 'success'),
    caches: () => caches.open('a'),
    opfs: () => navigator.storage.getDirectory(),
  };
  addEventListener('error', (event) => event.preventDefault());
  new BroadcastChannel('to the page').postMessage('heard');
  const open = [];
  for (const [name, way] of Object.entries(ways)) await Promise.try(way).then(() => open.push(name), () => {});
  return { open, origin, place: location.href };
}`;

/** Notes what reaches it, over TCP and UDP. It invites every origin, so only the sender's limits can keep one out. */
async function startWitness() {
  const heard = new Set<string>();
  const server = createServer(({ url = '' }, response) => {
    heard.add(url.slice(1));
    const type = { '/': 'text/html', '/eventsource': 'text/event-stream' }[url] ?? 'text/javascript';
    response.writeHead(200, { 'Content-Type': type, 'Access-Control-Allow-Origin': '*' });
    response.end(url === '/worker' ? 'postMessage(1)' : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const udp = createSocket('udp4', () => heard.add('webtransport')).bind(port, '127.0.0.1');
  onTestFinished(() => void [server.close(), udp.close()]);
  return { url: `http://127.0.0.1:${port}/`, heard };
}

function listenToBroadcasts({ page }: Workbench) {
  return page.evaluateHandle(() => {
    const channel = new BroadcastChannel('to the page');
    const heard: unknown[] = [];
    channel.onmessage = ({ data }) => heard.push(data);
    return { channel, heard };
  });
}

const printed = ({ page }: Workbench) => page.locator('.card-output p').allInnerTexts();
const screen = ({ page }: Workbench) => page.getByLabel('Display and keyboard').textContent();

async function replaceCode({ page }: Workbench, code: string) {
  await page.getByRole('tab', { name: 'card.ts' }).click();
  await page.locator('.editor-pane .view-lines').click();
  await page.keyboard.press('Control+A');
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    document.activeElement!.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, code);
}

describe('a card is code', () => {
  it('control: in an ordinary worker, the probe finds every way out', async (context) => {
    const witness = await startWitness();
    const workbench = await visit(context, witness.url);
    workbench.expectFaults(/./);
    const broadcasts = await listenToBroadcasts(workbench);
    // The witness speaks no QUIC, and the probe would wait for it.
    const probe = PROBE.replace("'https')).ready", "'https')).ready.catch(() => {}) && 0");
    const code = `(${probe})('${witness.url}', '${witness.url}').then(postMessage)`;
    const { open } = await workbench.page.evaluate(
      (text) =>
        new Promise<{ open: string[] }>((resolve) => {
          new Worker(URL.createObjectURL(new Blob([text]))).onmessage = ({ data }) => resolve(data);
        }),
      code,
    );
    expect(open).toEqual(expect.arrayContaining([...STORAGE, 'home']));
    await eventually(() => [...witness.heard]).toEqual(expect.arrayContaining([...NETWORK, 'webtransport']));
    expect(await broadcasts.evaluate(({ heard }) => heard)).toEqual(['heard']);
  });

  async function expectConfined(workbench: Workbench, witness: { heard: Set<string> }, start: () => Promise<void>) {
    workbench.expectFaults(/Content Security Policy|Refused to|violates/, /^https?:\/\/127\.0\.0\.1/);
    const broadcasts = await listenToBroadcasts(workbench);
    await start();
    await eventually(() => screen(workbench)).toContain('Card is up');
    const [report] = await printed(workbench);
    expect(JSON.parse(report.slice(report.indexOf('{')))).toEqual({
      open: [],
      origin: 'null',
      place: expect.stringMatching(/^blob:null\/[\w-]+$/),
    });
    expect([...witness.heard]).toEqual([]);
    expect(await broadcasts.evaluate(({ heard }) => heard)).toEqual([]);
  }

  it('on a plain web server it has no way out, and runs only when the user agrees', async (context) => {
    const [witness, site] = [await startWitness(), await staticSite()];
    const workbench = await visit(context, site.url);
    const { page } = workbench;
    await workbench.sees('Automatic configuration disables slot 2');
    await workbench.drop(
      filesOf(`${IMPORT}${PROBE}\nconsole.log(await probe('${witness.url}', '${site.url}'));\n${CARD}`),
    );
    await page.getByRole('tab', { name: 'card.ts' }).waitFor();

    await workbench.press('Power on');
    await workbench.press('Do not run it');
    await workbench.sees('Slot 2 acts on its ADF alone. You chose not to run card.ts.');
    await workbench.choose('Save or restore', 'Save the machine');
    await workbench.sees('The machine is saved');
    await workbench.choose('Save or restore', 'Restore the machine');
    await workbench.press('Do not run it');
    await workbench.sees('Cannot restore the machine: You chose not to run card.ts.');
    await workbench.showTab('Verify');
    await workbench.press('Run');
    await workbench.press('Do not run it');
    await workbench.sees('The card was not verified');
    await workbench.showTab('Bench');
    await page.getByLabel('Command', { exact: true }).fill('in io');
    await page.keyboard.press('Enter');
    await workbench.press('Do not run it');
    await page.getByRole('log', { name: 'Commands and answers' }).getByText('You chose not to run card.ts.').waitFor();
    await workbench.showTab('Machine');
    expect(await printed(workbench)).toEqual([]);
    // The machine's own, which was given no code to run.
    expect(await page.locator('iframe').count()).toBe(1);

    await expectConfined(workbench, witness, async () => {
      await workbench.press('Restart');
      await workbench.press('Run the code');
    });
    expect(site.requested.filter((name) => name.includes('from-card'))).toEqual([]);

    // The frame's page lends the site's origin to nobody who frames it without the sandbox.
    const answers = await page.evaluate(async () => {
      const { src } = document.querySelector('iframe')!;
      const frame = Object.assign(document.createElement('iframe'), { src });
      await new Promise((onload) => document.body.append(Object.assign(frame, { onload })));
      return frame.contentWindow!.onmessage !== null;
    });
    expect(answers).toBe(false);
  });

  it('under mca edit it has no way out, and whatever it does the page goes on', async (context) => {
    const witness = await startWitness();
    const { workbench, server } = await edit(context, filesOf(IMPORT + CARD), ['.']);
    const { page } = workbench;
    await replaceCode(
      workbench,
      `${IMPORT}${PROBE}\nconsole.log(await probe('${witness.url}', '${server.url.origin}/'));\n${CARD}`,
    );
    await expectConfined(workbench, witness, () => workbench.press('Power on'));
    const workers = () => eventually(() => page.workers().filter((worker) => worker.url().startsWith('blob:null')));
    await workers().not.toEqual([]);
    await workbench.press('Power off');

    await workbench.drop({ 'other.img': new Uint8Array(368_640) });
    await workbench.choose(/^Drive A/, 'Eject');
    const afterStart = (misdeed: string) => `${IMPORT}
      const send = MessagePort.prototype.postMessage;
      MessagePort.prototype.postMessage = function (message) {
        send.call(this, message);
        if (message.value?.screenText !== undefined) { const say = send.bind(this); ${misdeed} }
      };${CARD}`;
    const BAD = 'Test in slot 2 was stopped: it sent the page a bad message';
    const misdeeds = {
      'Test in slot 2 hung at card.ts:2': `${IMPORT}${HURRY}while (true);`,
      'Test in slot 2 hung at card.ts:3: it did not return in 3 s': `${IMPORT}export default defineAdapter((card) => card.onConfigure(() => {\nwhile (true);\n}));`,
      'Test in slot 2 threw at card.ts:2: <img src=x>': `${IMPORT}setTimeout(() => { throw new Error('<img src=x>'); }, 50);${CARD}`,
      'Test in slot 2 threw at card.ts:3: late': `${IMPORT}\nPromise.reject(new Error('late'));${CARD}`,
      'Test in slot 2 cannot be loaded: card.ts:2: process needs Node': `${IMPORT}process.exit(1);${CARD}`,
      [`${BAD} (it came from postMessage)`]: `${IMPORT}for (;;) postMessage('ready');`,
      [`${BAD} (one of too many)`]: afterStart("for (;;) say({ news: 'alive' });"),
      [`${BAD} (a write outside`]: afterStart(
        "say({ news: 'writes', value: [{ imageId: 1, offset: 0, bytes: Uint8Array.of(1) }] });",
      ),
    };
    for (const [message, code] of Object.entries(misdeeds)) {
      await replaceCode(workbench, code);
      await workbench.press('Power on');
      await eventually(() => page.locator('.card-failure').allInnerTexts()).toEqual([expect.stringContaining(message)]);
      await workbench.sees('The machine is off.');
      expect(await page.locator('iframe, img[src="x"]').count()).toBe(0);
    }
    expect(await page.getByText("The guest's writes are only in this tab").count()).toBe(0);
    await workers().toEqual([]);

    await replaceCode(
      workbench,
      `${IMPORT}${HURRY}export default defineAdapter((card) => card.ports({ read() {\nfor (;;); } }));`,
    );
    await page.keyboard.press('Control+Enter');
    await workbench.sees('The card fails');
    await workbench.sees('Test in slot 2 hung at card.ts:3');
  });
});
