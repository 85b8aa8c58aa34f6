import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MCA, mca } from '../../../test/support/mca.ts';
import { needsPosix, needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { bootDiskette, CARD_ADF, cardFiles, READ_CARD, WRITER, withSecondSectorWritten } from './boot-guest.ts';

const SOON = ['--model-timeout', '0.5'];
const STUCK_READ = `card.ports({ read() { console.error('stuck'); for (;;); } });`;
const pause = (ms: number) => `for (const end = Date.now() + ${ms}; Date.now() < end; );`;

function start(cwd: string, args: string[]) {
  const child = spawn(process.execPath, [MCA, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (data) => {
    stderr += data;
  });
  const ended = Promise.all([once(child, 'close'), text(child.stdout)]);
  return {
    child,
    says: (words: string) => vi.waitFor(() => expect(stderr).toContain(words), { timeout: 60_000 }),
    result: () => ended.then(([[status], stdout]) => ({ status, stdout, stderr })),
  };
}

describe('a model that never returns', () => {
  it.each([
    ['as its file loads', cardFiles('', 'for (;;);'), 2, 'card.ts:1'],
    ['from an await', cardFiles('', 'await new Promise(() => {});'), 2, 'card.ts'],
    ['as it is created', cardFiles('for (;;);'), 2, 'card.ts:3'],
    ['from a reset', cardFiles('card.onReset(() => {\nfor (;;);\n});'), 1, 'card.ts:4'],
    [
      'from a timer',
      cardFiles('const t = card.timer(() => {\nfor (;;);\n}); card.onReset(() => t.start(1e6));'),
      1,
      'card.ts:4',
    ],
  ])('%s ends a boot', (_, files, status, place) => {
    const { stderr, ...result } = mca(['boot', '.', ...SOON], { cwd: scratch(files) });
    expect(stderr).toMatch(new RegExp(`^mca: .*the card in slot 3 hung at ${place}: .*\\n$`));
    expect(result.status).toBe(status);
  });

  it('is told from its twin, and the writes, the recordings and the report are kept', (context) => {
    const image = bootDiskette(context, `${WRITER}\n mov dx, 0x310\n in al, dx`);
    const slot = (Port) => ({ adf: '@6A10.adf', model: 'card.ts', choices: { Port } });
    const cwd = scratch({
      ...cardFiles('card.ports({ read() {\nfor (;;);\n} });'),
      'system.json': JSON.stringify({ slots: { 2: slot('300h'), 5: slot('310h'), 6: { card: 'memory' } } }),
      'a.img': image,
    });
    const args = ['boot', '.', '--solve', '--diskette', 'a.img', '--write', '--screenshot', 'last.png', ...SOON];
    const { status, stdout, stderr } = mca(args, { cwd });
    expect(stderr).toBe('mca: the card in slot 5 hung at card.ts:4: it did not return in 0.5 s (--model-timeout)\n');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/written.*POST was clean.*Saved a\.img/s)]);
    expect(readFileSync(join(cwd, 'a.img')).equals(withSecondSectorWritten(image))).toBe(true);
    expect(readdirSync(cwd)).toContain('last.png');
  });

  it.for([
    ['boot', 'SIGINT', 130],
    ['boot', 'SIGTERM', 143],
    ['verify', 'SIGTERM', 143],
  ] as const)('lets %s end at %s', async ([command, signal, status], context) => {
    needsPosix(context, 'signals');
    const image = bootDiskette(context, WRITER + READ_CARD);
    const cwd = scratch({ ...cardFiles(STUCK_READ), 'a.img': image });
    const flags = command === 'boot' ? ['--diskette', 'a.img', '--write'] : [];
    const { child, says, result } = start(cwd, [command, '.', '--model-timeout', '1000', ...flags]);
    await says('stuck');
    child.kill(signal);
    expect(await result()).toMatchObject({ status, stderr: expect.stringMatching(/slot 3 .* card\.ts:3\n$/) });
    expect(readFileSync(join(cwd, 'a.img')).equals(withSecondSectorWritten(image))).toBe(command === 'boot');
  });

  it('does not outlive a kill of the command', async (context) => {
    needsPosix(context, 'signals');
    const { child, says, result } = start(scratch(cardFiles(STUCK_READ)), ['verify', '.', '--model-timeout', '1000']);
    await says('stuck');
    child.kill('SIGKILL');
    // The output ends only when every process that holds it has gone.
    expect((await result()).stdout).toBe('');
  });

  it.each([
    ['a handler', cardFiles(STUCK_READ), 'card.ts:3'],
    [
      'a script that polls',
      {
        ...cardFiles('card.ports({ read: () => 0 });'),
        'verify.ts': 'export default { prepare(bench) {\nwhile (bench.readIo(0x300) !== 1) bench.advance(1e5);\n} };',
      },
      'verify.ts:2',
    ],
  ])('fails verify, in %s', (_, files, place) => {
    const { status, stdout } = mca(['verify', '.', '--format', 'json', ...SOON], { cwd: scratch(files) });
    const model = JSON.parse(stdout).checks.find(({ id }) => id === 'model');
    expect([status, model.status, model.message]).toEqual([
      1,
      'fail',
      expect.stringContaining(`slot 3 hung at ${place}`),
    ]);
  });

  it.each([
    ['a promise', '(async () => { for (;;) await 0; })();'],
    ["a timer of Node's", 'setTimeout(() => { for (;;); });'],
  ])('ends verify after its report, in %s', (_, loop) => {
    const files = cardFiles(`card.ports({ read: () => 0 }); card.onReset(() => { ${loop} });`);
    expect(mca(['verify', '.', ...SOON], { cwd: scratch(files) })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('slot 3 hung at card.ts:3'),
    });
  });

  it('in Verilog lets a signal end the run, and leaves no simulator behind', async (context) => {
    needsPosix(context, 'signals');
    needsProgram(context, 'iverilog');
    const folder = join(import.meta.dirname, 'fixtures/streamer');
    const files = Object.fromEntries(
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
    );
    const loop =
      'integer spins; initial begin #3000000 $fdisplay(32\'h80000002, "stuck"); forever spins = spins + 1; end';
    const cwd = scratch({
      ...files,
      'streamer.v': files['streamer.v'].replace('endmodule', `${loop}\nendmodule`),
      'pins.json': files['pins.json'].replace('{', '{ "timeoutSeconds": 1000,'),
    });
    const { child, says, result } = start(cwd, ['boot', '.']);
    await says('stuck');
    child.kill('SIGTERM');
    expect(await result()).toMatchObject({ status: 143, stderr: expect.stringMatching(/slot 1 .* streamer\.v/) });
  });
});

describe('no hang is seen in', () => {
  it('a slow model, nor does its timer hold up the end', (context) => {
    const cwd = scratch({
      ...cardFiles(`setInterval(() => {}, 10); card.ports({ read() { ${pause(100)} return 0; } });`),
      'a.img': bootDiskette(context, `mov cx, 25\n again: ${READ_CARD}\n loop again`),
    });
    expect(mca(['boot', '.', '--diskette', 'a.img', '--model-timeout', '1'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  it('a debugger that waits for a command', async () => {
    const cwd = scratch(cardFiles(`card.onReset(() => console.error('on'));`));
    const { child, says, result } = start(cwd, ['boot', '.', '--debug', '--model-timeout', '1']);
    await says('on');
    await sleep(2500);
    child.stdin.end('quit\n');
    expect(await result()).toMatchObject({ status: 0, stderr: expect.not.stringContaining('mca:') });
  });
});

describe('a host that sets limits', () => {
  it('boots in 4 GB of address space, with the debugger too', (context) => {
    if (process.platform !== 'linux') context.skip('needs Linux');
    const cwd = scratch({ '@6A10.adf': CARD_ADF });
    const script = 'ulimit -v 4000000; exec "$0" "$1" boot @6A10.adf --debug';
    const options = { cwd, encoding: 'utf8', input: 'continue\n' } as const;
    const { status, stdout } = spawnSync('sh', ['-c', script, process.execPath, MCA], options);
    expect([status, stdout]).toEqual([0, expect.stringContaining('POST was clean')]);
  });

  it.each([
    ['--wasm-max-mem-pages=1', 'the host refused memory'],
    ['--jitless', 'needs WebAssembly'],
  ])('is named as the cause: %s', (flag, cause) => {
    const { status, stderr } = spawnSync(process.execPath, [flag, MCA, 'boot'], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});
