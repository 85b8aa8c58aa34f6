import {
  CHECKPOINT_DETAIL_PORT,
  CHECKPOINT_PORT,
  type CheckpointName,
  decodeCheckpoint,
} from './firmware/checkpoints.ts';

/** The PS/2's own port, then test386.asm's, then the AT's, which software also writes just to pass time. */
const USUAL_PORTS: readonly number[] = [CHECKPOINT_PORT, 0x190, 0x80];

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
    const report = decodeCheckpoint(value, this.detail);
    if (report?.name === 'error') {
      if (!this.errors.includes(report.code)) this.errors = [...this.errors, report.code];
    } else if (report) {
      if (report.name === 'start') this.startPost();
      if (report.name === 'postDone') this.hasEnded = true;
      this.stage = report.name;
      this.onStage(report.name);
    }
  }
}
