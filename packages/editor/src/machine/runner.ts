// The machine in its worker, paced by the wall clock.

import type { CardModel, FixedDisk } from '@mca-kit/adapter-kit';
import type { DisketteMedium, Frame } from '@mca-kit/chips';
import type { IsaFinding } from '@mca-kit/isa-bus';
import type { Finding } from '@mca-kit/mca-bus';
import type { Machine } from '@mca-kit/ps2';
import { type BusFinding, messageOf } from '@mca-kit/sim';
import { strictSystem } from '../analysis/system.ts';
import { MAX_FINDINGS, type MachineJob } from '../sandbox/protocol.ts';
import type { JobCards } from '../sandbox/worker/job-cards.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import type { DiskImage } from '../workspace/images.ts';
import { KeyRelay } from './key-relay.ts';
import type { LogicAnalyser } from './logic-analyser.ts';
import { MediaCopies } from './media.ts';
import { assemblePs2 } from './ps2.ts';

export interface LogEntry {
  readonly tone: 'error' | 'info' | 'good';
  readonly text: string;
}

export interface Snapshot {
  readonly seconds: number;
  /** Absent if it was not asked for, or can only be as before. */
  readonly frame?: Frame;
  readonly screenText: string;
  readonly findings: readonly BusFinding<Finding['rule'] | IsaFinding['rule']>[];
  readonly log: readonly LogEntry[];
  readonly newCaptures: readonly Capture[];
  readonly waiting: readonly TriggerName[];
}

/** A machine with its cards, whatever its bus. */
export interface Computer {
  readonly machine: Pick<Machine, 'seconds' | 'vga' | 'screenText' | 'keyboard' | 'typist' | 'drives' | 'speaker'>;
  readonly analyser: Pick<LogicAnalyser, 'arm' | 'collect' | 'waiting'>;
  run(seconds: number): void;
  saveState(): Uint8Array;
  findings(): Snapshot['findings'];
  log(): LogEntry[];
  /** Ends the cards that it has made itself. */
  close?(): void;
}

export interface ComputerOptions {
  readonly state?: Uint8Array;
  readonly diskette?: DisketteMedium;
}

const SLICE_SECONDS = 0.002;
/** How long the worker runs before it listens to the page again. */
const TURN_MS = 20;
const REST_MS = 4;
/** A slow host falls behind for good; it does not race to catch up. */
const MAX_LAG_SECONDS = 0.1;
/** Often enough for the cursor's blink. */
const REDRAW_SECONDS = 0.1;
/** How often the page is sent the sound and the guest's writes. */
const SEND_MS = 40;

export class Runner {
  readonly keys: KeyRelay;
  private disketteId: number | undefined;
  private nextTurn: ReturnType<typeof setTimeout> | undefined;
  private samples: number[] = [];
  private dueSeconds: number = 0;
  private lastTurnMs: number = 0;
  private lastSentMs: number = 0;
  private drawn: { revision: number; seconds: number } = { revision: -1, seconds: 0 };

  private constructor(
    private readonly computer: Computer,
    private readonly cards: JobCards,
    private readonly models: readonly CardModel[],
    private readonly media: MediaCopies,
  ) {
    const { machine } = computer;
    this.keys = new KeyRelay(machine.keyboard);
    machine.speaker.listen((sample) => void this.samples.push(sample));
    cards.watchRun(() => machine.seconds);
  }

  static async create(job: MachineJob, cards: JobCards): Promise<Runner> {
    const media = new MediaCopies();
    const isa = await cards.isa?.assemble((slot) => fixedDiskIn(slot, job, media));
    if (isa) return new Runner(isa.computer, cards, isa.models, media);

    const system = strictSystem(cards.configured);
    const models: Record<number, CardModel> = {};
    for (const { slot } of system.cards) {
      const adf = cards.adfIn(slot);
      const model = adf && (await cards.modelIn(slot, adf, fixedDiskIn(slot, job, media)));
      if (model) models[slot] = model;
    }
    const computer = assemblePs2(system, models, {
      state: job.state,
      diskette: job.diskette && media.diskette(job.diskette),
    });
    const runner = new Runner(computer, cards, Object.values(models), media);
    runner.disketteId = job.diskette?.id;
    media.noteRestoredDisks();
    return runner;
  }

  /** What a saved state has put into drive A, and the page does not have. */
  get savedDiskette(): Uint8Array | undefined {
    return this.disketteId === undefined ? this.computer.machine.drives[0].medium?.bytes : undefined;
  }

  adoptDiskette(imageId: number): void {
    const { medium } = this.computer.machine.drives[0];
    if (medium) this.media.adoptDiskette(imageId, medium);
    this.disketteId = imageId;
  }

  start(): void {
    clearTimeout(this.nextTurn);
    this.lastTurnMs = performance.now();
    this.dueSeconds = this.computer.machine.seconds;
    this.takeTurn();
  }

  pause(): void {
    clearTimeout(this.nextTurn);
    this.sendWrites();
  }

  powerOff(): void {
    this.pause();
    for (const model of this.models) model.close?.();
    this.computer.close?.();
  }

  saveState(): Uint8Array {
    this.sendWrites();
    return this.computer.saveState();
  }

  snapshot(wantsFrame: boolean): Snapshot {
    const { machine, analyser } = this.computer;
    const { seconds, vga } = machine;
    const isStale = vga.revision !== this.drawn.revision || seconds - this.drawn.seconds >= REDRAW_SECONDS;
    const frame = wantsFrame && isStale ? vga.frame() : undefined;
    if (frame) this.drawn = { revision: vga.revision, seconds };
    return {
      seconds,
      frame,
      screenText: machine.screenText(),
      findings: this.computer.findings().slice(0, MAX_FINDINGS),
      log: this.computer.log(),
      newCaptures: analyser.collect(),
      waiting: analyser.waiting,
    };
  }

  /** Ctrl+Alt+Del, which the host would take for itself. */
  pressResetKeys(): void {
    this.computer.machine.typist.press('ControlLeft', 'AltLeft', 'Delete');
  }

  /** The keys that made the paste are still down. */
  type(text: string): void {
    this.keys.releaseAll();
    this.computer.machine.typist.type(text);
  }

  changeDiskette(image: DiskImage | undefined): void {
    if (image?.id === this.disketteId) return;
    const [drive] = this.computer.machine.drives;
    drive.eject();
    this.disketteId = undefined;
    if (image) drive.insert(this.media.diskette(image));
    this.disketteId = image?.id;
  }

  arm(...trigger: Parameters<LogicAnalyser['arm']>): void {
    this.computer.analyser.arm(...trigger);
  }

  private takeTurn(): void {
    const { computer, cards } = this;
    const { machine } = computer;
    const startMs = performance.now();
    const elapsedSeconds = (startMs - this.lastTurnMs) / 1000;
    this.dueSeconds = Math.min(this.dueSeconds + elapsedSeconds, machine.seconds + MAX_LAG_SECONDS);
    this.lastTurnMs = startMs;
    try {
      while (machine.seconds < this.dueSeconds && performance.now() - startMs < TURN_MS) computer.run(SLICE_SECONDS);
      if (startMs - this.lastSentMs >= SEND_MS) {
        this.lastSentMs = startMs;
        this.sendWrites();
        this.sendSound();
      }
      this.nextTurn = setTimeout(() => this.takeTurn(), REST_MS);
    } catch (error) {
      const message = `The machine has failed: ${messageOf(error)}`;
      cards.parts.stop(cards.stopFor(error) ?? { kind: 'threw', message, blame: {} });
    }
  }

  private sendWrites(): void {
    const writes = this.media.takeWrites();
    if (writes.length > 0) this.cards.parts.outbox.tell('writes', writes);
  }

  private sendSound(): void {
    this.computer.machine.speaker.flush();
    if (this.samples.some((sample) => sample !== 0))
      this.cards.parts.outbox.tell('sound', Int16Array.from(this.samples));
    this.samples = [];
  }
}

function fixedDiskIn(slot: number, { layout, images }: MachineJob, media: MediaCopies): FixedDisk | undefined {
  const { builtIn, image: name } = layout.slots[slot] ?? {};
  if (!builtIn || !name) return undefined;
  const image = images.get(name);
  if (!image) throw new Error(`Cannot use ${name}: it is not open; drop it on the page.`);
  return media.fixedDisk(image);
}
