import { CHECKPOINTS, type CheckpointName } from '@mca-kit/pc';
import { AT_POST_ERRORS } from './post-errors.ts';

/** Takes AMI's checkpoints. Programs also write to it just to pass time. */
const POST_CODE_PORT = 0x80;

/**
 * Our firmware tells its stage and its errors as the PS/2's does, a detail and then a checkpoint, but at ports of the
 * system board's range: a 10-bit card at 280h would take 680h for its own.
 */
export const POST_CARD_PORTS = { stagePort: 0xe0, detailPort: 0xe1 } as const;

/** The stages that only these boards have. */
export const AT_CHECKPOINTS = {
  /** Del is taken as a wish for set-up or the diagnostics. */
  setupOffered: 0x12,
  setup: 0x13,
  diagnostics: 0x14,
} as const;

export type AtStage = CheckpointName | keyof typeof AT_CHECKPOINTS;

const STAGES: ReadonlyMap<number, AtStage> = new Map(
  Object.entries({ ...CHECKPOINTS, ...AT_CHECKPOINTS }).map(([name, value]) => [value, name as AtStage]),
);

/** What a technician's POST card shows on an ISA board. It only listens, and so works with any firmware. */
export class AtPostCard {
  readonly port: number = POST_CODE_PORT;
  /** The last byte that was written to that port. */
  checkpoint: number | undefined = undefined;
  /** @internal Where our firmware is. Any other leaves this undefined. */
  stage: AtStage | undefined = undefined;
  /** The error numbers that our firmware has reported since its POST last started. */
  errors: readonly number[] = [];
  /** Whether that POST has ended since it last started. */
  hasEnded: boolean = false;
  /** @internal Is called, from inside the processor's write, when `stage` has changed. */
  onStage: (stage: AtStage) => void = () => {};

  private detail: number | undefined = undefined;

  /** @internal */
  constructor(private readonly isOwnFirmware: boolean) {}

  /** @internal */
  reset(): void {
    this.checkpoint = undefined;
    this.stage = undefined;
    this.startPost();
  }

  /** @internal */
  seeWrite(port: number, value: number): void {
    if (port === POST_CODE_PORT) this.checkpoint = value & 0xff;
    else if (port === POST_CARD_PORTS.detailPort) this.detail = value & 0xff;
    else if (port === POST_CARD_PORTS.stagePort && this.isOwnFirmware) this.decode(value & 0xff);
  }

  private startPost(): void {
    this.errors = [];
    this.hasEnded = false;
  }

  private decode(value: number): void {
    const { detail } = this;
    this.detail = undefined;
    if (detail === undefined) return;
    if (value >= CHECKPOINTS.error) {
      const code = (value - CHECKPOINTS.error) * 100 + detail;
      if (code in AT_POST_ERRORS && !this.errors.includes(code)) this.errors = [...this.errors, code];
      return;
    }
    const stage = STAGES.get(value);
    if (!stage) return;
    if (stage === 'start') this.startPost();
    if (stage === 'postDone') this.hasEnded = true;
    this.stage = stage;
    this.onStage(stage);
  }
}
