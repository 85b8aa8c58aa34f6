import { CHECKPOINT_DETAIL_PORT, CHECKPOINT_PORT, CHECKPOINTS, type CheckpointName } from '@mca-kit/pc';

/** The PS/2's own port, then test386.asm's, then the AT's, which software also writes just to pass time. */
const USUAL_PORTS: readonly number[] = [CHECKPOINT_PORT, 0x190, 0x80];

/** The error numbers that the firmware shows, and what each means. */
export const POST_ERRORS: Readonly<Record<number, string>> = {
  101: 'an interrupt controller does not hold its mask',
  102: 'the timer does not count',
  105: 'the keyboard controller failed its self-test',
  110: 'parity error in system-board memory',
  111: 'an adapter raised channel check',
  112: 'the watchdog timer ran out',
  113: 'a device held the channel too long',
  114: 'an option ROM has a wrong checksum',
  161: 'the battery failed, so the configuration is lost',
  162: 'the stored configuration is damaged or differs from the system board',
  163: 'the time and date are not set',
  164: 'the memory size differs from the stored configuration',
  165: 'the adapters differ from the stored configuration',
  166: 'an adapter stayed not ready for more than a second',
  201: 'memory failed its test',
  301: 'the keyboard does not answer',
  601: 'the diskette controller does not answer',
};

/** What a technician's POST card shows. It only listens, and so works with any firmware. */
export class PostCard {
  /** @internal Where our firmware is. Another's checkpoints mean nothing to us, and leave this undefined. */
  stage: CheckpointName | undefined;
  /** The error numbers that our firmware has shown since its POST last started. */
  errors: readonly number[] = [];
  /** Whether our firmware's POST has ended since it last started. */
  hasEnded: boolean = false;
  /** @internal Is called, from inside the processor's write, when `stage` has changed. */
  onStage: (stage: CheckpointName) => void = () => {};

  private readonly ports: readonly number[];
  private readonly lastBytes: Map<number, number> = new Map();
  private detail: number = 0;

  /** @internal Without a port, it listens to the usual ones. */
  constructor(
    private readonly knowsFirmware: boolean,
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
    this.startPost();
  }

  /** @internal */
  seeWrite(port: number, value: number): void {
    if (this.ports.includes(port)) this.lastBytes.set(port, value & 0xff);
    if (port === CHECKPOINT_DETAIL_PORT) this.detail = value & 0xff;
    if (port === CHECKPOINT_PORT && this.knowsFirmware) this.decode(value & 0xff);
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
    if (!stage || value >= CHECKPOINTS.error) return;
    if (stage === 'start') this.startPost();
    if (stage === 'postDone') this.hasEnded = true;
    this.stage = stage;
    this.onStage(stage);
  }
}
