// The worker's end of the line. It does one job, and the page then ends it.
import type { KitEntries } from '@mca-kit/adapter-kit/modules';
import { messageOf } from '@mca-kit/sim';
import { Runner } from '../../machine/runner.ts';
import type { CallMessage, Calls, Job, WorkerStop } from '../protocol.ts';
import { consoleFor } from './console.ts';
import { HangWatch } from './hang-watch.ts';
import { JobCards, type WorkerParts } from './job-cards.ts';
import { Outbox } from './outbox.ts';
import { verifyIn } from './verify.ts';

/** The kit's own frames may lie above the user's. */
const STACK_FRAMES = 60;

type Answers = {
  readonly [Method in keyof Calls]: (
    ...args: Parameters<Calls[Method]>
  ) => ReturnType<Calls[Method]> | Promise<ReturnType<Calls[Method]>>;
};

/** `kit` is what a user's file gets for `mca-kit` and its subpaths. */
export function serveSandbox(kit: KitEntries, loadIsa?: WorkerParts['loadIsa']): void {
  Error.stackTraceLimit = STACK_FRAMES;
  addEventListener('message', ({ ports: [port] }) => serve(port, kit, loadIsa), { once: true });
}

function serve(port: MessagePort, kit: KitEntries, loadIsa: WorkerParts['loadIsa']): void {
  const outbox = new Outbox(port);
  const watch = new HangWatch(() => {
    outbox.flush();
    outbox.tell('alive', undefined);
  });
  const parts: WorkerParts = { kit, loadIsa, outbox, watch, stop };
  let cards: JobCards | undefined;
  let runner: Runner;
  let runLine: Calls['runLine'];
  let hasStopped = false;

  function stop(last: WorkerStop): void {
    if (hasStopped) return;
    hasStopped = true;
    runner?.pause();
    outbox.answer({ news: 'stopped', value: last });
  }

  async function take(job: Job): Promise<JobCards> {
    cards = await JobCards.of(job, parts);
    cards.watchRun(() => 0);
    return cards;
  }

  const answers: Answers = {
    verify: async (job, slot, exhaustive) => verifyIn(await take(job), slot, exhaustive),
    openConsole: async (job, slot) => {
      runLine = await consoleFor(await take(job), slot);
    },
    runLine: (line) => runLine(line),
    powerOn: async (job) => {
      runner = await Runner.create(job, await take(job));
      return { savedDiskette: runner.savedDiskette };
    },
    adoptDiskette: (imageId) => runner.adoptDiskette(imageId),
    start: () => runner.start(),
    pause: () => runner.pause(),
    powerOff: () => runner.powerOff(),
    saveState: () => runner.saveState(),
    snapshot: (wantsFrame) => runner.snapshot(wantsFrame),
    pressKey: (press) => runner.keys.press(press),
    releaseKey: (code) => runner.keys.release(code),
    releaseAllKeys: () => runner.keys.releaseAll(),
    pressResetKeys: () => runner.pressResetKeys(),
    type: (text) => runner.type(text),
    changeDiskette: (image) => runner.changeDiskette(image),
    arm: (...args) => runner.arm(...args),
  };

  port.onmessage = async ({ data: { id, method, args } }: MessageEvent<CallMessage>) => {
    try {
      outbox.answer({ id, value: await Reflect.apply(answers[method], undefined, args) });
    } catch (error) {
      const last = cards?.stopFor(error);
      if (last) stop(last);
      else outbox.answer({ id, error: messageOf(error) });
    }
  };
  const takeStray = (event: Event, error: unknown): void => {
    event.preventDefault();
    if (cards) stop(cards.strayStop(error));
  };
  addEventListener('error', (event) => takeStray(event, event.error ?? event.message));
  addEventListener('unhandledrejection', (event) => takeStray(event, event.reason));
  outbox.tell('alive', undefined);
}
