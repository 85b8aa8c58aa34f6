// The card's worker and the page's end of its line, in this process. browser/cards.ts tests what the browser enforces.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonReport } from '@mca-kit/adapter-kit/report';
import * as kit from 'mca-kit';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { SandboxLink } from '../src/sandbox/link.ts';
import type { Job, OutputLine, WorkerStop } from '../src/sandbox/protocol.ts';
import { conformed } from '../src/sandbox/shape.ts';
import { REPLIES } from '../src/sandbox/shapes.ts';
import { CHECKPOINTS, withCheckpoints } from '../src/sandbox/worker/checkpoints.ts';
import { consoleFor } from '../src/sandbox/worker/console.ts';
import { HangWatch } from '../src/sandbox/worker/hang-watch.ts';
import { JobCards } from '../src/sandbox/worker/job-cards.ts';
import { Outbox } from '../src/sandbox/worker/outbox.ts';
import { verifyIn } from '../src/sandbox/worker/verify.ts';

type Files = Record<string, string | Uint8Array>;

const SLOT = 3;
const ADF = 'AdapterId 6A01h\nAdapterName "Test"\nNumBytes 1\nFixedResources io 0300h-0300h int 5\n';
const IMPORT = "import { defineAdapter } from 'mca-kit';\n";
const CARD = 'export default defineAdapter((card) => card.ports({ read: () => VALUE }));\n';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Where the page would end the worker, `stop` throws. */
async function cardsOf(files: Files, slot = SLOT) {
  vi.useFakeTimers({ toFake: ['setInterval'] });
  const adf = Object.keys(files).find((name) => name.endsWith('.adf')) ?? '@6A01.adf';
  const [script, waivers] = ['verify.ts', 'waivers.json'].map((name) => (name in files ? name : undefined));
  const job: Job = {
    layout: { machine: '8580-071', slots: { [slot]: { file: adf, choices: {} } } },
    texts: new Map([[adf, String(files[adf] ?? ADF)]]),
    code: [{ slot, adf, kind: 'typescript', model: ['card.ts'], script, waivers, options: {} }],
    files: new Map(Object.entries(files)),
  };
  const [stops, output]: [WorkerStop[], OutputLine[]] = [[], []];
  const postMessage = ({ news, value }: { news: string; value: OutputLine[] }) =>
    news === 'output' && output.push(...value);
  const stop = (last: WorkerStop) => {
    stops.push(last);
    throw new Error('stopped');
  };
  const outbox = new Outbox({ postMessage } as never);
  const parts = { kit: { 'mca-kit': async () => kit }, outbox, watch: new HangWatch(() => {}), stop };
  return { cards: await JobCards.of(job, parts), stops, output, outbox };
}

async function readPort(files: Files) {
  const { cards, stops } = await cardsOf(files);
  try {
    return (await consoleFor(cards, SLOT))('in 300').lines[0].text;
  } catch (error) {
    return stops[0] ?? cards.stopFor(error);
  }
}

/** Every look at the clock takes 50 ms. */
function hurry() {
  let nowMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += 50));
}

describe('a model in the page', () => {
  it.for<[string, string]>([
    ["import { readFileSync } from 'node:fs';", "readFileSync(new URL('../roms/a b.rom', import.meta.url))[1]"],
    ["import fs from 'fs';", "fs.readFileSync(__dirname + '/../roms/a b.rom').readUInt16BE(0) - 0x100"],
    [
      "import { readFile } from 'node:fs/promises';",
      "Number(await readFile(new URL('n.txt', import.meta.url), 'utf8'))",
    ],
    [
      "import * as fs from 'node:fs'; import path from 'node:path'; import { fileURLToPath } from 'node:url';",
      "+fs.readFileSync(path.join(path.dirname(fileURLToPath(import.meta.url)), 'lib', '..', 'n.txt')).toString()",
    ],
    ["import { a } from './lib'; import d from './d.json';", 'a + d.value'],
  ])('reads what is beside it: %s', async ([imports, value]) => {
    const files = {
      'card.ts': `${IMPORT}${imports}\nconst VALUE: number = ${value};\n${CARD}`,
      '../roms/a b.rom': Uint8Array.of(1, 0x2a),
      'n.txt': '42',
      'lib/index.ts': 'export const a = 40;',
      'd.json': '{ "value": 2 }',
    };
    expect(await readPort(files)).toContain('= 2Ah');
  });

  it.for<[string, string]>([
    ["import 'node:child_process';", 'node:child_process needs Node, and the page has none; run this card with "mca'],
    ["import 'net';", 'net needs Node'],
    ["import { writeFileSync } from 'node:fs'; writeFileSync('a', '');", 'writeFileSync of node:fs needs Node'],
    ["import 'left-pad';", 'the package "left-pad" needs Node'],
    ["import { readFileSync } from 'node:fs'; readFileSync('gone.rom');", 'cannot read gone.rom: it is not open'],
    ["import './gone.ts';", 'cannot find the file "./gone.ts"'],
    ['const a = ;', 'syntax error'],
    ['let a; let a;', "Identifier 'a' has already been declared"],
    ["throw new Error('broken');", 'broken'],
  ])('that cannot load is named: %s', async ([line, cause]) => {
    const stop = (await readPort({ 'card.ts': `${IMPORT}\n${line}\n` })) as WorkerStop;
    expect(stop.message).toMatch(/^Test in slot 3 cannot be loaded: card\.ts:3:/);
    expect(stop.message).toContain(cause);
    expect(stop.blame).toEqual({ slot: SLOT, file: 'card.ts', line: 3 });
  });

  it('that throws is named at the line of the file that threw', async () => {
    const part = '\nexport function value(): number {\n  throw new Error("no");\n}';
    const card = `${IMPORT}import { value } from './part.ts';\n${CARD.replace('VALUE', 'value()')}`;
    expect(await readPort({ 'card.ts': card, 'part.ts': part })).toEqual({
      kind: 'threw',
      message: 'Test in slot 3 threw at part.ts:3: no',
      blame: { slot: SLOT, file: 'part.ts', line: 3 },
    });
  });

  const INNER = 'function sum() {\n  for (let i = 0; i < 999; i++);\n}\n';

  it.for<[string, string, number]>([
    ['as it loads', `${INNER}for (const _ of [1, 2])\n  while (true) sum();\n`, 6],
    ['in a callback', `${INNER}${CARD.replace('VALUE', '{\ndo sum(); while (true);\n}')}`, 6],
    ['around an await', '\nfor (;;) await 0;', 3],
    ['by recursion', '\nconst f = (n: number): number => n && f(n - 1) + f(n - 1);\nf(99);', 3],
  ])('that hangs %s is named at the line that holds it', async ([, code, line]) => {
    hurry();
    const stop = (await readPort({ 'card.ts': IMPORT + code })) as WorkerStop;
    expect(stop.message).toMatch(new RegExp(`^Test in slot 3 hung at card\\.ts:${line}: it did not return in \\d+ s$`));
  });

  it('that waits for ever as it loads is named', async () => {
    hurry();
    const { cards, stops } = await cardsOf({ 'card.ts': 'await new Promise(() => {});' });
    cards.adapterIn(SLOT);
    await vi.waitFor(() => expect(cards.code.sources).toHaveLength(1));
    expect(() => vi.advanceTimersByTime(100_000)).toThrow('stopped');
    expect(stops[0].message).toMatch(/^Test in slot 3 hung in card\.ts/);
  });

  it('is not taken for hung while its loops end and the run goes on', async () => {
    hurry();
    const { cards, stops } = await cardsOf({ 'card.ts': IMPORT + INNER + CARD.replace('VALUE', '(sum(), 1)') });
    const run = await consoleFor(cards, SLOT);
    const startMs = performance.now();
    for (let count = 0; count < 100; count++) run('in 300');
    expect(performance.now() - startMs).toBeGreaterThan(30_000);
    expect(stops).toEqual([]);
  });

  it('is on the bench with the choices that it has in the machine', async () => {
    const item = (low: string, high: string) =>
      `NamedItem Prompt "Port" Choice "A" ${low} Choice "A" ${high} Help ""\n`;
    const first = item('pos[0]=XXXXXX0Xb io 300h-300h', 'pos[0]=XXXXXX1Xb io 310h-310h');
    const second = item('pos[0]=XXXXX0XXb io 300h-300h', 'pos[0]=XXXXX1XXb io 320h-320h');
    const adf = `AdapterId 6A01h AdapterName "Test" NumBytes 1\n${first}${second}`;
    const { cards } = await cardsOf({ '@6A01.adf': adf, 'card.ts': IMPORT + CARD.replace('VALUE', 'card.pos[0]') });
    expect((await consoleFor(cards, SLOT))('in 300').lines[0].text).toContain('= 05h');
  });

  it('has a console', async () => {
    const { cards, output, outbox } = await cardsOf({
      'card.ts': `${IMPORT}console.log('%d of', 2, { a: [1] });${CARD}`,
    });
    await cards.adapterIn(SLOT);
    outbox.flush();
    expect(output).toEqual([{ slot: SLOT, text: '2 of {"a":[1]}' }]);
  });
});

it.for([
  'let n = 0; a: b: for (let i = 0; i < 3; i++) for (;;) { n++; continue a; } return n;',
  'let n = 0; if (n) while (n) n--; else do n++; while (n < 4)\nreturn n',
  'const f = (a = () => ({ b: 1 })) => (c) => (c, a().b); return f()(2);',
  'class A { #p() { return 2 } get x() {return this.#p()} } class B extends A { constructor() { super() } } return new B().x',
  'function* g() { for (const k in { a: 1, b: 2 }) yield k } let s = ""; for (const k of g()) s += (() => k)(); return s',
  'let n = 0; for (let f = () => 1; n < 3; n += f()) ; while(n<5)for(;n<5;)n++\nreturn (() => n)()',
  'const f = () => {}; for await (const x of [Promise.resolve(7)]) return f() ?? x',
])('checkpoints change no result and no line: %s', async (code) => {
  const AsyncFunction = (async () => {}).constructor;
  const watched = withCheckpoints(code);
  const called = vi.fn();
  const checkpoints = watched.lines.map(() => ({ enter() {}, turn: called, call: called }));
  expect(await AsyncFunction(CHECKPOINTS, watched.code)(checkpoints)).toEqual(await AsyncFunction(code)());
  expect(called).toHaveBeenCalled();
  expect(watched.code.split('\n')).toHaveLength(code.split('\n').length);
});

describe('Verify in the page', () => {
  it('gives the report of mca verify, with a script, faults and a waiver', async () => {
    const example = join(ROOT, 'examples/shared-irq');
    const names = readdirSync(example).filter((name) => /^(card\.ts|verify\.ts|.*\.adf)$/.test(name));
    const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(example, name), 'utf8')]));
    files['card.ts'] = files['card.ts'].replace(
      'defineAdapter((card) => {',
      '$& card.ports({ base: 0x700, size: 1, read: () => 0 }); card.memory({ base: 0xd0000, size: 16, read: () => 0 });',
    );
    const unwaived = await verifyIn((await cardsOf(files, 1)).cards, 1, false);
    const [{ choice, line, expected, seen }] = unwaived.checks.find(({ id }) => id === 'memory-decode')!.faults;
    const waiver = { check: 'memory-decode', choice, line, expected, seen, reason: 'A prototype' };
    files['waivers.json'] = JSON.stringify({ version: 1, waivers: [waiver] });
    const folder = scratch(files);
    const { stdout } = mca(['verify', '--format', 'json', '--no-waveforms'], { cwd: folder });

    const verdict = conformed(REPLIES.verify, await verifyIn((await cardsOf(files, 1)).cards, 1, false));
    expect(JSON.parse(JSON.stringify(jsonReport([verdict], false)))).toEqual(JSON.parse(stdout));
    const checks = Object.fromEntries(verdict.checks.map((check) => [check.id, check]));
    expect(checks['memory-decode'].waived).toHaveLength(1);
    expect([checks['io-decode'].status, checks['irq-hold'].status]).toEqual(['fail', 'pass']);
    expect(checks['io-decode'].faults[0].waveform).toContain('$enddefinitions');
  });

  it('fails the check model for a script that polls for ever', async () => {
    const script =
      'let calls = 0; export default {\n  prepare(bench) {\n    if (!calls++) while (true) bench.advance(1e7);\n  },\n};';
    const { cards, stops } = await cardsOf({ 'card.ts': IMPORT + CARD.replace('VALUE', '1'), 'verify.ts': script });
    hurry();
    await verifyIn(cards, SLOT, false);
    const model = stops[0].verdict?.checks.find(({ id }) => id === 'model');
    expect(model?.faults[0].seen).toContain('hung at verify.ts:3');
  });
});

describe('the page', () => {
  function linked() {
    vi.useFakeTimers({ toFake: ['setInterval'] });
    const { port1, port2: worker } = new MessageChannel();
    const endWorker = vi.fn();
    const link = new SandboxLink(port1, endWorker);
    onTestFinished(() => link.close());
    worker.postMessage({ news: 'suspect', value: { title: 'Test in slot 3', slot: 3, file: 'card.ts' } });
    return { link, worker, endWorker };
  }
  const SNAPSHOT = { seconds: 1, screenText: '', findings: [], log: [], newCaptures: [], waiting: [] };
  const levels = Array(100_000).fill({ atNs: Number.NEGATIVE_INFINITY, value: 0, floating: 0 });
  const span = { startNs: 0, endNs: 1 };
  const CAPTURE = { trigger: 'now', triggerSeconds: 0, whole: span, focus: span, traces: [], notes: [], vcd: '' };
  const answer = (change: object) => ({ id: 1, value: { ...SNAPSHOT, ...change } });

  it('takes a good answer, without the fields that it does not know', async () => {
    const { link, worker } = linked();
    worker.postMessage(answer({ newCaptures: [CAPTURE], dangerouslySetInnerHTML: { __html: '<b>' } }));
    expect(await link.remote.snapshot(true)).toEqual({ ...SNAPSHOT, newCaptures: [CAPTURE] });
  });

  it.for<[string, unknown]>([
    ['null', null],
    ['an answer to nothing', { id: 2, value: SNAPSHOT }],
    ['unknown news', { news: 'constructor' }],
    ['an object for text', answer({ screenText: { type: 'img', props: {} } })],
    ['an error that is no text', { id: 1, error: {} }],
    ['a frame that is cut short', answer({ frame: { width: 9, height: 9, rgba: new Uint8ClampedArray(4) } })],
    ['an unknown trigger', answer({ newCaptures: [{ ...CAPTURE, trigger: '__proto__' }] })],
    ['an endless capture', answer({ newCaptures: [{ ...CAPTURE, whole: { startNs: 0, endNs: 1 / 0 } }] })],
    ['a long list', answer({ log: Array(2 ** 30) })],
    [
      'shared parts',
      answer({ newCaptures: [{ ...CAPTURE, traces: Array(200).fill({ name: 'A', bits: 1, levels }) }] }),
    ],
  ])('ends a worker that sends %s', async ([, message]) => {
    const { link, worker, endWorker } = linked();
    worker.postMessage(message);
    await expect(link.remote.snapshot(true)).rejects.toThrow('Test in slot 3 was stopped: it sent the page a bad');
    expect(endWorker).toHaveBeenCalledOnce();
  });

  it('ends a worker that falls silent, and none that speaks', async () => {
    const { link, worker } = linked();
    const waiting = link.remote.snapshot(true);
    for (let round = 0; round < 3; round++) {
      worker.postMessage({ news: 'output', value: [] });
      await new Promise((heard) => Object.assign(link.on, { output: heard }));
      vi.advanceTimersByTime(9000);
    }
    expect(link.isClosed).toBe(false);
    vi.advanceTimersByTime(1000);
    await expect(waiting).rejects.toThrow('Test in slot 3 hung in card.ts: it did not answer in 10 s.');
  });
});

it('gives a model in the page every entry point that the commands give it', () => {
  const entriesIn = (file: string) => readFileSync(join(ROOT, file), 'utf8').match(/'mca-kit[/\w]*':/g);
  expect(entriesIn('api/index.ts')).toContain("'mca-kit/bus':");
  expect(entriesIn('scripts/build/sandbox-entry.ts')).toEqual(entriesIn('api/index.ts'));
});
