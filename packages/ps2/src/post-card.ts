import {
  CHECKPOINT_ABIOS_DETAIL,
  CHECKPOINT_DETAIL_PORT,
  CHECKPOINT_PORT,
  CHECKPOINTS,
  type CheckpointName,
  KEYBOARD_DATA_PORT,
} from '@mca-kit/pc';
import { errorsOnIbmScreen, POST_ERRORS } from './post-errors.ts';

/** The PS/2's own port, then test386.asm's, then the AT's, which software also writes just to pass time. */
const USUAL_PORTS: readonly number[] = [CHECKPOINT_PORT, 0x190, 0x80];

/** IBM's checkpoints: early in every POST; after the last test; just before INT 19h; when no diskette boots. */
const IBM_START = 0x02;
const IBM_TESTS_DONE = 0x6d;
const IBM_POST_DONE = 0x6e;
const IBM_NO_DISKETTE = 0x72;
/** Under its picture of a diskette going into the drive. */
const IBM_KEY_ROW = 'F1   F2   F3   F4';
const F1_DOWN = 0x3b;

/** IBM's firmware waits with no checkpoint, so the screen is read at some of the timer's ticks, which each end here. */
const EOI_PORT = 0x20;
const TICKS_PER_LOOK = 18;
const MAX_LOOKS = 15;

/** Whose checkpoints they are. IBM's POST reports its errors only on the screen. */
type Firmware = 'own' | 'unknown' | { readIbmScreen(): string };

/** What a technician's POST card shows. It only listens, and so works with any firmware. */
export class PostCard {
  /** @internal Where our firmware is, or roughly where IBM's is. Any other leaves this undefined. */
  stage: CheckpointName | undefined;
  /** The error numbers that our firmware, or IBM's, has shown since its POST last started. */
  errors: readonly number[] = [];
  /** Whether that POST has ended since it last started. */
  hasEnded: boolean = false;
  /** @internal Whether a program has asked our firmware for Advanced BIOS. */
  wasAskedForAbios: boolean = false;
  /** @internal Is called, from inside the processor's write, when `stage` has changed. */
  onStage: (stage: CheckpointName) => void = () => {};

  private readonly ports: readonly number[];
  private readonly lastBytes: Map<number, number> = new Map();
  private detail: number = 0;
  private ibmCheckpoint: number = 0;
  private ticksAtCheckpoint: number = 0;

  /** @internal Without a port, it listens to the usual ones. */
  constructor(
    private readonly firmware: Firmware,
    port?: number,
  ) {
    this.ports = port === undefined ? USUAL_PORTS : [port];
  }

  /** The first of its ports that has been written to. */
  get port(): number {
    return this.ports.find((port) => this.lastBytes.has(port)) ?? this.ports[0];
  }

  /** The last byte that was written there. */
  get checkpoint(): number | undefined {
    return this.lastBytes.get(this.port);
  }

  /** @internal */
  reset(): void {
    this.lastBytes.clear();
    this.stage = undefined;
    this.ibmCheckpoint = 0;
    this.startPost();
  }

  /** @internal */
  seeWrite(port: number, value: number): void {
    if (this.ports.includes(port)) this.lastBytes.set(port, value & 0xff);
    if (port === CHECKPOINT_DETAIL_PORT) {
      this.detail = value & 0xff;
      this.wasAskedForAbios ||= this.firmware === 'own' && this.detail === CHECKPOINT_ABIOS_DETAIL;
    }
    if (this.firmware === 'own') {
      if (port === CHECKPOINT_PORT) this.decode(value & 0xff);
    } else if (this.firmware !== 'unknown') {
      if (port === CHECKPOINT_PORT) this.decodeIbm(value & 0xff, this.firmware.readIbmScreen);
      else if (port === EOI_PORT) this.countTick(this.firmware.readIbmScreen);
    }
  }

  /** @internal IBM's firmware writes no checkpoint when it is given F1. */
  seeRead(port: number, value: number): void {
    const isF1 = port === KEYBOARD_DATA_PORT && value === F1_DOWN;
    if (!isF1 || this.firmware === 'own') return;
    if (this.stage === 'waitingForF1' || this.stage === 'nothingToBoot') this.stage = 'postDone';
  }

  private startPost(): void {
    this.errors = [];
    this.hasEnded = false;
  }

  private decode(value: number): void {
    const code = (value - CHECKPOINTS.error) * 100 + this.detail;
    if (value >= CHECKPOINTS.error && code in POST_ERRORS && !this.errors.includes(code))
      this.errors = [...this.errors, code];
    const stage = Object.entries(CHECKPOINTS).find(([, known]) => known === value)?.[0] as CheckpointName | undefined;
    if (stage && value < CHECKPOINTS.error) this.enter(stage);
  }

  private decodeIbm(value: number, readScreen: () => string): void {
    this.ibmCheckpoint = value;
    this.ticksAtCheckpoint = 0;
    if (value === IBM_START) this.enter('start');
    if (value !== IBM_POST_DONE || this.hasEnded) return;
    this.hasEnded = true;
    this.noteIbmErrors(readScreen());
  }

  private countTick(readScreen: () => string): void {
    const look = ++this.ticksAtCheckpoint / TICKS_PER_LOOK;
    if (!Number.isInteger(look) || look > MAX_LOOKS) return;
    if (this.ibmCheckpoint === IBM_TESTS_DONE && this.stage === 'start') this.noteIbmErrors(readScreen());
    if (this.ibmCheckpoint !== IBM_NO_DISKETTE || this.stage !== 'postDone') return;
    if (readScreen().includes(IBM_KEY_ROW)) this.enter('nothingToBoot');
  }

  /** After a configuration error, it waits for F1 only once INT 19h has found no Reference Diskette. */
  private noteIbmErrors(screen: string): void {
    const hadF1 = this.stage === 'postDone';
    this.errors = [...new Set([...this.errors, ...errorsOnIbmScreen(screen)])];
    if (this.errors.length > 0 && !hadF1) this.enter('waitingForF1');
    else if (this.hasEnded) this.enter('postDone');
  }

  private enter(stage: CheckpointName): void {
    if (stage === 'start') this.startPost();
    if (stage === 'postDone') this.hasEnded = true;
    this.stage = stage;
    this.onStage(stage);
  }
}
