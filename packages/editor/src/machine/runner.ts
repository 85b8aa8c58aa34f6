// The machine in its worker: the VirtualSystem of `mca boot`, paced by the wall clock.

import { type FixedDisk, STOCK_CARDS } from '@mca-kit/adapter-kit';
import { type Reconfiguration, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { AdfDocument } from '@mca-kit/adf-language';
import { resolveConditions } from '@mca-kit/adf-parser';
import type { Frame } from '@mca-kit/chips';
import type { Card, Finding, TraceMatch } from '@mca-kit/mca-bus';
import type { System } from '@mca-kit/pos-sim';
import { describePostError } from '@mca-kit/ps2';
import { joined } from '@mca-kit/sim';
import { transfer } from 'comlink';
import { boardMemoryMb, configureLayout, strictSystem } from '../analysis/system.ts';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { FIRST_TRIGGERS } from '../waveform/triggers.ts';
import { baseName } from '../workspace/file.ts';
import type { DiskImage, ImageWrite } from '../workspace/images.ts';
import type { Layout } from '../workspace/workspace.ts';
import { type KeyPress, KeyRelay } from './key-relay.ts';
import { LogicAnalyser } from './logic-analyser.ts';
import { MediaCopies } from './media.ts';

export interface MachineSetup {
  readonly layout: Layout;
  readonly texts: ReadonlyMap<string, string>;
  /** The fixed disks, by the names that their cards give. */
  readonly images: ReadonlyMap<string, DiskImage>;
}

export interface LogEntry {
  readonly tone: 'error' | 'info' | 'good';
  readonly text: string;
}

export interface Snapshot {
  readonly seconds: number;
  /** Absent if it was not asked for, or can only be as before. */
  readonly frame?: Frame;
  readonly screenText: string;
  readonly findings: readonly Finding[];
  readonly log: readonly LogEntry[];
  readonly newCaptures: readonly Capture[];
  readonly waiting: readonly TriggerName[];
}

const SLICE_SECONDS = 0.002;
/** How long the worker runs before it listens to the page again. */
const TURN_MS = 20;
const REST_MS = 4;
/** A slow host falls behind for good; it does not race to catch up. */
const MAX_LAG_SECONDS = 0.1;
/** Often enough for the cursor's blink. */
const REDRAW_SECONDS = 0.1;

export class Runner {
  private readonly system: VirtualSystem;
  private readonly analyser: LogicAnalyser;
  private readonly keys: KeyRelay;
  private readonly media: MediaCopies;
  private wakeReader?: () => void;
  private isStopped: boolean = false;
  private failure: unknown;
  private dueSeconds: number = 0;
  private lastTurnMs: number = performance.now();
  private drawn: { revision: number; seconds: number } = { revision: -1, seconds: 0 };

  private constructor(system: VirtualSystem, media: MediaCopies) {
    this.media = media;
    this.system = system;
    this.keys = new KeyRelay(system.machine.keyboard);
    this.analyser = new LogicAnalyser(system.machine.channel);
    for (const trigger of FIRST_TRIGGERS) this.analyser.arm(trigger);
  }

  static async create(setup: MachineSetup): Promise<Runner> {
    const documents = new Map(
      [...setup.texts].map(([name, text]) => [name, new AdfDocument(name, text, baseName(name))]),
    );
    const system = strictSystem(await configureLayout(setup.layout, documents));
    const media = new MediaCopies();
    return new Runner(new VirtualSystem({ system, cards: stockCards(system, setup, media) }), media);
  }

  start(): void {
    this.lastTurnMs = performance.now();
    this.takeTurn();
  }

  stop(): void {
    this.isStopped = true;
    this.wakeReader?.();
  }

  /** Resolves as soon as the guest has written. It is empty only after `stop`, when every write has been given. */
  async nextWrites(): Promise<ImageWrite[]> {
    if (!this.media.hasWrites && !this.isStopped) {
      await new Promise<void>((resolve) => {
        this.wakeReader = resolve;
      });
    }
    return this.media.takeWrites();
  }

  /** Throws what stopped the machine, if anything did. */
  snapshot(wantsFrame: boolean): Snapshot {
    if (this.failure) throw this.failure;
    const { machine } = this.system;
    const { seconds, vga } = machine;
    const isStale = vga.revision !== this.drawn.revision || seconds - this.drawn.seconds >= REDRAW_SECONDS;
    const frame = wantsFrame && isStale ? vga.frame() : undefined;
    if (frame) this.drawn = { revision: vga.revision, seconds };
    const snapshot: Snapshot = {
      seconds,
      frame,
      screenText: machine.screenText(),
      findings: machine.channel.monitor.findings,
      log: logOf(this.system),
      newCaptures: this.analyser.collect(),
      waiting: this.analyser.waiting,
    };
    return transfer(snapshot, frame ? [frame.rgba.buffer] : []);
  }

  pressKey(press: KeyPress): void {
    this.keys.press(press);
  }

  releaseKey(code: string): void {
    this.keys.release(code);
  }

  releaseAllKeys(): void {
    this.keys.releaseAll();
  }

  /** Ctrl+Alt+Del, which the host would take for itself. */
  pressResetKeys(): void {
    this.system.machine.typist.press('ControlLeft', 'AltLeft', 'Delete');
  }

  changeDiskette(image: DiskImage | undefined): void {
    const [drive] = this.system.machine.drives;
    drive.eject();
    if (image) drive.insert(this.media.diskette(image));
  }

  arm(trigger: TriggerName, match?: TraceMatch): void {
    this.analyser.arm(trigger, match);
  }

  private takeTurn(): void {
    if (this.isStopped) return;
    const { machine } = this.system;
    const startMs = performance.now();
    const elapsedSeconds = (startMs - this.lastTurnMs) / 1000;
    this.dueSeconds = Math.min(this.dueSeconds + elapsedSeconds, machine.seconds + MAX_LAG_SECONDS);
    this.lastTurnMs = startMs;
    try {
      while (machine.seconds < this.dueSeconds && performance.now() - startMs < TURN_MS) this.system.run(SLICE_SECONDS);
      setTimeout(() => this.takeTurn(), REST_MS);
    } catch (error) {
      this.failure = error;
    }
    if (this.media.hasWrites) this.wakeReader?.();
  }
}

function stockCards(system: System, { layout, images }: MachineSetup, media: MediaCopies): Record<number, Card> {
  const diskIn = (name: string): FixedDisk => {
    const image = images.get(name);
    if (!image) throw new Error(`Cannot use ${name}: it is not open; drop it on the page.`);
    return media.fixedDisk(image);
  };
  const cards = system.cards.flatMap(({ slot, adf }) => {
    const { builtIn, image } = layout.slots[slot] ?? {};
    if (!adf || !builtIn || !Object.hasOwn(STOCK_CARDS, builtIn)) return [];
    const adapter = STOCK_CARDS[builtIn].adapter({
      boardMemoryMb: boardMemoryMb(layout),
      disk: image ? diskIn(image) : undefined,
    });
    return [[slot, adapter.create(resolveConditions(adf, system.machine.symbols))] as const];
  });
  return Object.fromEntries(cards);
}

function logOf({ reconfigurations, postErrors, machine, configuration }: VirtualSystem): LogEntry[] {
  const disabled = configuration?.slots.filter(({ enabled }) => !enabled) ?? [];
  const entry = (tone: LogEntry['tone'], text: string): LogEntry => ({ tone, text });
  return [
    ...reconfigurations.map((each) => entry('info', describeReconfiguration(each))),
    ...disabled.map(({ slot, name }) => entry('error', `Slot ${slot}, ${name}, is disabled.`)),
    ...postErrors.map((code) => entry('error', `POST error ${code}: ${describePostError(code)}.`)),
    ...(machine.post.hasEnded && postErrors.length === 0 ? [entry('good', 'POST was clean.')] : []),
  ];
}

function describeReconfiguration({ errors }: Reconfiguration): string {
  if (errors.length === 0) return 'The CMOS was configured before power-on.';
  return `POST showed ${joined(errors)}, so the machine was configured and restarted.`;
}
