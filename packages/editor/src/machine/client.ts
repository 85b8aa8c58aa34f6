// The page's side of the machine. Nothing of the machine is fetched until the first power-on.
import type { Frame } from '@mca-kit/chips';
import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { type Remote, wrap } from 'comlink';
import { failureOf } from '../analysis/client.ts';
import { sideTab } from '../ui/layout.ts';
import { notify } from '../ui/notices.tsx';
import { triggerMatch } from '../waveform/armed.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { applyWrite, type DiskImage, driveA, imageNamed } from '../workspace/images.ts';
import { workspace } from '../workspace/store.ts';
import { cardsOf, isSameSystem, layoutOf, type Workspace } from '../workspace/workspace.ts';
import type { CreateRunner } from './machine.worker.ts';
import type { MachineSetup, Runner, Snapshot } from './runner.ts';

const FRAME_MS = 33;
const UNSEEN_FRAME_MS = 500;

interface Power {
  readonly worker: Worker;
  /** The workspace as it was at power-on. */
  readonly about: Workspace;
  readonly disks: MachineSetup['images'];
  /** Absent while the worker loads. */
  readonly runner?: Remote<Runner>;
}

const power: Signal<Power | undefined> = signal();

export const isOn: ReadonlySignal<boolean> = computed(() => power.value !== undefined);
export const runner: ReadonlySignal<Remote<Runner> | undefined> = computed(() => power.value?.runner);

/** These three stay after power-off, so that a capture can be studied in peace. */
export const snapshot: Signal<Snapshot | undefined> = signal();
export const frame: Signal<Frame | undefined> = signal();
export const captures: Signal<Partial<Record<TriggerName, Capture>>> = signal({});

/** The cards, their files or their disks have changed since power-on. */
export const isOutOfDate: ReadonlySignal<boolean> = computed(() => {
  if (!power.value) return false;
  const { about, disks } = power.value;
  return !isSameSystem(about, workspace.value) || [...disks].some(([name, { id }]) => imageNamed(name)?.id !== id);
});

const diskette: ReadonlySignal<DiskImage | undefined> = computed(() => imageNamed(driveA.value));

/** By their IDs, the images that the machine has been given since power-on. */
const mounted: Map<number, DiskImage> = new Map();

/** Resolves when the machine has stopped, and the page has all that it wrote. */
let allWritten: Promise<void> = Promise.resolve();

function setupOf(about: Workspace): MachineSetup {
  const cards = cardsOf(about).map(([, card]) => card);
  const disks = cards.flatMap(({ image: name = '' }) => {
    const image = imageNamed(name);
    return image ? [[name, image] as const] : [];
  });
  const texts = new Map(about.files.map(({ name, text }) => [name, text]));
  return { layout: layoutOf(about), texts, images: new Map(disks) };
}

export async function powerOff(): Promise<void> {
  const { worker, runner: machine } = power.peek() ?? {};
  power.value = undefined;
  frame.value = undefined;
  machine?.stop();
  await allWritten;
  worker?.terminate();
}

/** Starts afresh with the cards as they are now. Resolves when the machine is off again. */
export async function powerOn(): Promise<void> {
  await powerOff();
  // A second click came while the last machine was stopping.
  if (power.peek()) return;
  const worker = new Worker(new URL('./machine.worker.ts', import.meta.url), { type: 'module' });
  const about = workspace.peek();
  const setup = setupOf(about);
  const loading: Power = { worker, about, disks: setup.images };
  mounted.clear();
  for (const image of setup.images.values()) mounted.set(image.id, image);
  batch(() => {
    power.value = loading;
    snapshot.value = undefined;
    captures.value = {};
  });
  try {
    const machine = await Promise.race([wrap<CreateRunner>(worker)(setup), failureOf(worker, 'The machine')]);
    if (power.peek() !== loading) return;
    allWritten = followWrites(machine);
    power.value = { ...loading, runner: machine };
    await watch(worker);
  } finally {
    if (power.peek()?.worker === worker) await powerOff();
  }
}

/** Apart from the snapshots, which are rare while the machine is out of sight, and end when it fails. */
async function followWrites(machine: Remote<Runner>): Promise<void> {
  for (let writes = await machine.nextWrites(); writes.length > 0; writes = await machine.nextWrites()) {
    for (const write of writes) {
      const image = mounted.get(write.imageId);
      if (image) applyWrite(image, write);
    }
  }
}

async function watch(worker: Worker): Promise<void> {
  const machine = runner.peek();
  if (triggerMatch.peek()) machine?.arm('match', triggerMatch.peek());
  machine?.start();
  while (machine && power.peek()?.worker === worker) {
    const isSeen = sideTab.peek() === 'machine' && !document.hidden;
    const next = await machine.snapshot(isSeen);
    if (power.peek()?.worker === worker) take(next);
    await new Promise((resolve) => setTimeout(resolve, isSeen ? FRAME_MS : UNSEEN_FRAME_MS));
  }
}

function take(next: Snapshot): void {
  batch(() => {
    snapshot.value = next;
    if (next.frame) frame.value = next.frame;
    for (const capture of next.newCaptures) captures.value = { ...captures.peek(), [capture.trigger]: capture };
  });
}

effect(() => {
  const [machine, image] = [runner.value, diskette.value];
  if (!machine) return;
  if (image) mounted.set(image.id, image);
  machine.changeDiskette(image).catch((error: Error) => {
    driveA.value = undefined;
    notify('error', error.message);
  });
});
