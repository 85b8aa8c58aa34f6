// What the page and a card's worker say to each other. shapes.ts checks all that comes from the worker.
import type { CardVerdict } from '@mca-kit/adapter-kit/report';
import type { ConsoleAnswer } from '../console/answer.ts';
import type { KeyPress } from '../machine/key-relay.ts';
import type { Runner, Snapshot } from '../machine/runner.ts';
import type { CompiledCard } from '../serving/protocol.ts';
import type { SlotSources } from '../workspace/card-files.ts';
import type { DiskImage, ImageWrite } from '../workspace/images.ts';
import type { Layout } from '../workspace/workspace.ts';
import type { Blame } from './card-failure.ts';

export interface SlotCode extends SlotSources {
  /** For Verilog. */
  readonly design?: CompiledCard;
}

/** All that the worker knows of a workspace. */
export interface Job {
  readonly layout: Layout;
  /** The ADFs. */
  readonly texts: ReadonlyMap<string, string>;
  /** Any other card that is not built in acts on its ADF alone. */
  readonly code: readonly SlotCode[];
  /** What that code may import or read. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

export interface MachineJob extends Job {
  /** The fixed disks, by the names that their cards give. */
  readonly images: ReadonlyMap<string, DiskImage>;
  /** A saved state to go on from, and what is in drive A meanwhile. */
  readonly state?: Uint8Array;
  readonly diskette?: DiskImage;
}

export interface Started {
  /** What a saved state had in drive A, if the job had nothing there. */
  readonly savedDiskette?: Uint8Array;
}

export interface Calls {
  verify(job: Job, slot: number, exhaustive: boolean): CardVerdict;

  openConsole(job: Job, slot: number): void;
  runLine(line: string): ConsoleAnswer;

  powerOn(job: MachineJob): Started;
  /** From now on, writes to the saved diskette are writes to this image. */
  adoptDiskette(imageId: number): void;
  start(): void;
  /** When these three answer, the page has all that the guest wrote. */
  pause(): void;
  powerOff(): void;
  saveState(): Uint8Array;
  snapshot(wantsFrame: boolean): Snapshot;
  pressKey(press: KeyPress): void;
  releaseKey(code: string): void;
  releaseAllKeys(): void;
  pressResetKeys(): void;
  type(text: string): void;
  changeDiskette(image: DiskImage | undefined): void;
  arm: Runner['arm'];
}

/** Such as `Hello Card in slot 1`. */
export interface Suspect extends Blame {
  readonly title: string;
}

export interface WorkerStop {
  readonly kind: 'load' | 'threw' | 'hung';
  readonly message: string;
  readonly blame: Blame;
  /** Of a run of Verify that was abandoned. */
  readonly verdict?: CardVerdict;
}

export interface OutputLine {
  readonly slot: number;
  readonly text: string;
}

/** What the worker says unasked. */
export interface News {
  /** It is not stuck. */
  alive: undefined;
  /** Who to name if it falls silent. */
  suspect: Suspect;
  /** Its last word. */
  stopped: WorkerStop;
  progress: { readonly doing: string; readonly share: number };
  output: readonly OutputLine[];
  writes: readonly ImageWrite[];
  sound: Int16Array;
}

export interface CallMessage {
  readonly id: number;
  readonly method: keyof Calls;
  readonly args: readonly unknown[];
}

export type WorkerMessage =
  | { readonly id: number; readonly value?: unknown; readonly error?: string }
  | { readonly news: keyof News; readonly value: unknown };

/** How long one loop of a card's may last while the run gets nowhere. */
export const LOOP_LIMIT_SECONDS = 3;
/** The same where no one loop is to blame. */
export const STALL_LIMIT_SECONDS = 10;

export const MAX_OUTPUT_LINES = 200;
export const MAX_FINDINGS = 200;
