// The page's side of the machine. Nothing of the machine is fetched until the first power-on.
import type { Frame } from '@mca-kit/chips';
import { messageOf } from '@mca-kit/sim';
import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { CardFailure } from '../sandbox/card-failure.ts';
import { loadSandbox } from '../sandbox/client.ts';
import { isSameCode, prepareJob } from '../sandbox/job.ts';
import type { Remote, SandboxLink } from '../sandbox/link.ts';
import { newOutput } from '../sandbox/output.ts';
import { STALL_LIMIT_SECONDS } from '../sandbox/protocol.ts';
import { sideTab } from '../ui/layout.ts';
import { notify } from '../ui/notices.tsx';
import { triggerMatch } from '../waveform/armed.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { setFindings } from '../workspace/findings.ts';
import { type DiskImage, driveA, imageNamed, images, replaceImage } from '../workspace/images.ts';
import { workspace } from '../workspace/store.ts';
import { findFile, isaMachineOf, isSameSystem, SLOT_NUMBERS, type Workspace } from '../workspace/workspace.ts';
import { type DisksAtSave, MountedImages } from './mounted-images.ts';
import type { Snapshot } from './runner.ts';
import { Loudspeaker } from './sound.ts';

const FRAME_MS = 33;
const UNSEEN_FRAME_MS = 500;
const SAVED_DISKETTE = 'saved-diskette.img';

interface Power {
  /** The workspace as it was at power-on. */
  readonly about: Workspace;
  readonly mounted: MountedImages;
  readonly leftOut: readonly CardFailure[];
  /** Absent while the machine loads. */
  readonly link?: SandboxLink;
}

export interface SavedMachine {
  /** In the format of `mca boot --save-state`. */
  readonly state: Uint8Array;
  /** These two are for a state that was saved in this tab. */
  readonly seconds?: number;
  readonly disks?: DisksAtSave;
}

const power: Signal<Power | undefined> = signal();
const lastFailure: Signal<{ readonly failure: CardFailure; readonly about: Workspace } | undefined> = signal();

export const isOn: ReadonlySignal<boolean> = computed(() => power.value !== undefined);
export const runner: ReadonlySignal<Remote | undefined> = computed(() => power.value?.link?.remote);
/** Whether the machine that runs, or else the one that is picked, is no PS/2. */
export const isIsa: ReadonlySignal<boolean> = computed(
  () => isaMachineOf(power.value?.about ?? workspace.value) !== undefined,
);
/** The models that the running machine does without. */
export const modelsLeftOut: ReadonlySignal<readonly CardFailure[]> = computed(() => power.value?.leftOut ?? []);
/** What stopped the last machine, if a card did. */
export const cardFailure: ReadonlySignal<CardFailure | undefined> = computed(() => lastFailure.value?.failure);
export const savedMachine: Signal<SavedMachine | undefined> = signal();

/** These three stay after power-off, so that a capture can be studied in peace. */
export const snapshot: Signal<Snapshot | undefined> = signal();
export const frame: Signal<Frame | undefined> = signal();
export const captures: Signal<Partial<Record<TriggerName, Capture>>> = signal({});

/** The cards, their files or their disks have changed since power-on. */
export const isOutOfDate: ReadonlySignal<boolean> = computed(() => {
  if (!power.value) return false;
  const { about, mounted } = power.value;
  const isSameDisks = [...mounted.disks].every(([name, { id }]) => imageNamed(name)?.id === id);
  return !isSameDisks || !isSameSystem(about, workspace.value) || !isSameCode(about, workspace.value);
});

const diskette: ReadonlySignal<DiskImage | undefined> = computed(() => imageNamed(driveA.value));

/** The worker of a machine that is being put together. */
let starting: SandboxLink | undefined;
/** Counts the user's orders, so that a start which has been overtaken can tell. */
let orders = 0;
/** Resolves when the last machine has stopped, and the page has all that it wrote. */
let allWritten: Promise<unknown> = Promise.resolve();

export async function powerOff(): Promise<void> {
  orders++;
  starting?.close();
  const { link } = power.peek() ?? {};
  power.value = undefined;
  frame.value = undefined;
  if (link) {
    const end = (): void => link.close();
    link.remote.powerOff().then(end, end);
    setTimeout(end, 1000 * STALL_LIMIT_SECONDS);
    allWritten = link.closed;
  }
  await allWritten;
}

/** Starts afresh with the cards as they are now. */
export async function powerOn(): Promise<void> {
  const stopping = powerOff();
  const order = orders;
  await stopping;
  if (order !== orders) return;
  const about = workspace.peek();
  batch(() => {
    power.value = { about, mounted: new MountedImages(about), leftOut: [] };
    forgetLastRun();
  });
  try {
    await assemble(about, order);
  } catch (error) {
    if (order !== orders) return;
    await powerOff();
    report(error, about);
  }
}

/** Goes on from a saved state, with the cards as they are now. If it is refused, a running machine runs on. */
export async function restoreMachine(saved: SavedMachine): Promise<void> {
  if (isaMachineOf(workspace.peek())) throw new Error('a saved state is only for a PS/2, so pick that machine first');
  if (!runner.peek()) await powerOff();
  starting?.close();
  const order = ++orders;
  try {
    await assemble(workspace.peek(), order, saved);
  } catch (error) {
    if (order !== orders) return;
    runner.peek()?.start();
    throw error;
  }
}

export async function saveMachine(): Promise<SavedMachine> {
  const { link, mounted } = power.peek() ?? {};
  if (!link) throw new Error('the machine is off');
  const state = await link.remote.saveState();
  savedMachine.value = { state, seconds: snapshot.peek()?.seconds, disks: mounted?.markSave() };
  return savedMachine.value;
}

async function assemble(about: Workspace, order: number, saved?: SavedMachine): Promise<void> {
  const [{ job, leftOut }, sandbox] = await Promise.all([prepareJob(about, SLOT_NUMBERS), loadSandbox()]);
  const refusal = saved && leftOut.find(({ kind }) => kind === 'declined');
  if (refusal) throw refusal;
  if (order !== orders) return;
  // The images must stand still from here on.
  await runner.peek()?.pause();
  if (order !== orders) return;

  const link = sandbox.takeSandbox(job);
  const mounted = new MountedImages(about);
  const inDrive = saved && diskette.peek();
  starting = link;
  link.on.output = newOutput('machine');
  try {
    const machineJob = { ...job, images: mounted.disksAsAt(saved?.disks), state: saved?.state, diskette: inDrive };
    const { savedDiskette } = await link.remote.powerOn(machineJob);
    // The machine that this one replaces has nothing more to write.
    power.peek()?.link?.close();
    if (saved?.disks) mounted.goBackTo(saved.disks);
    if (saved && !inDrive && savedDiskette) link.remote.adoptDiskette(openDiskette(savedDiskette));
  } catch (error) {
    link.close();
    throw error;
  } finally {
    if (starting === link) starting = undefined;
  }
  const loudspeaker = new Loudspeaker(sandbox.SPEAKER_SAMPLE_HZ);
  link.on.sound = (samples) => loudspeaker.play(samples);
  link.on.writes = (writes) => mounted.write(writes, savedMachine.peek()?.disks);
  batch(() => {
    forgetLastRun();
    power.value = { about, mounted, leftOut, link };
  });
  watch(link, about).finally(() => loudspeaker.close());
}

function forgetLastRun(): void {
  snapshot.value = undefined;
  captures.value = {};
  lastFailure.value = undefined;
}

/** Puts it in drive A, and gives its ID. */
function openDiskette(bytes: Uint8Array): number {
  let name = SAVED_DISKETTE;
  for (let copy = 2; images.peek().has(name); copy++) name = `${copy}/${SAVED_DISKETTE}`;
  replaceImage(name, bytes);
  driveA.value = name;
  return images.peek().get(name)?.id ?? 0;
}

async function watch(link: SandboxLink, about: Workspace): Promise<void> {
  const isCurrent = (): boolean => power.peek()?.link === link;
  try {
    if (triggerMatch.peek()) link.remote.arm('match', triggerMatch.peek());
    await link.remote.start();
    while (isCurrent()) {
      const isSeen = sideTab.peek() === 'machine' && !document.hidden;
      const next = await link.remote.snapshot(isSeen);
      if (isCurrent()) take(next);
      await new Promise((resolve) => setTimeout(resolve, isSeen ? FRAME_MS : UNSEEN_FRAME_MS));
    }
  } catch (error) {
    link.close(error);
  }
  const reason = await link.closed;
  if (isCurrent()) {
    batch(() => {
      power.value = undefined;
      frame.value = undefined;
    });
  } else if (!(reason instanceof CardFailure)) return;
  report(reason, about);
}

function take(next: Snapshot): void {
  batch(() => {
    snapshot.value = next;
    if (next.frame) frame.value = next.frame;
    for (const capture of next.newCaptures) captures.value = { ...captures.peek(), [capture.trigger]: capture };
  });
}

function report(error: unknown, about: Workspace): void {
  if (error instanceof CardFailure) lastFailure.value = { failure: error, about };
  if (!(error instanceof CardFailure) || sideTab.peek() !== 'machine') notify('error', messageOf(error));
}

effect(() => {
  const [machine, image] = [runner.value, diskette.value];
  if (!machine) return;
  if (image) power.peek()?.mounted.mount(image);
  machine.changeDiskette(image).catch((error: Error) => {
    if (runner.peek() !== machine || power.peek()?.link?.isClosed) return;
    driveA.value = undefined;
    notify('error', error.message);
  });
});

/** The failure to mark in its file, until that file is changed. */
const markedFailure: ReadonlySignal<CardFailure | undefined> = computed(() => {
  if (!lastFailure.value) return undefined;
  const { failure, about } = lastFailure.value;
  const [then, now] = [about, workspace.value].map((each) => findFile(each, failure.blame.file)?.text);
  return then !== undefined && then === now ? failure : undefined;
});

effect(() => {
  const { blame: { file, line } = {}, message = '' } = markedFailure.value ?? {};
  setFindings('machine', file && line ? [{ file, line, severity: 'error', message }] : []);
});
