import { OPEN_BUS } from '@mca-kit/sim';
import type { AdapterContext, Interrupt, Timer } from '../../adapter/api.ts';
import {
  ABORTED,
  BAD_ATTENTION,
  type BlockStore,
  type Completion,
  commandWords,
  READY_FOR_DATA,
  RESET_DONE,
  runCommand,
} from './commands.ts';
import { DataPath } from './data-path.ts';
import type { FixedDisk } from './fixed-disk.ts';

// Registers, from the base port. The first is a word.
export const INTERFACE = 0;
export const BASIC_STATUS = 2;
export const BASIC_CONTROL = 2;
const INTERRUPT_STATUS = 3;
export const ATTENTION = 3;

export const STATUS_INTERRUPT = 0x01;
const STATUS_TRANSFER_REQUEST = 0x02;
const STATUS_WORD_WAITING = 0x08;
const STATUS_BUSY = 0x10;
const STATUS_COMMAND_RUNNING = 0x20;
const STATUS_INTERRUPT_PENDING = 0x40;
const STATUS_DMA_ON = 0x80;

export const CONTROL_INTERRUPT_ON = 0x01;
export const CONTROL_DMA_ON = 0x02;
export const CONTROL_RESET = 0x80;

export const REQUEST_COMMAND = 1;
export const REQUEST_END_OF_INTERRUPT = 2;
const REQUEST_ABORT = 3;
const REQUEST_RESET = 4;

const REQUEST_MASK = 0x0f;
const DEVICE_SHIFT = 5;
const ADAPTER_DEVICE = 7;
const RESET_STATUS_BLOCK: readonly number[] = [0x01e0];

/** The adapter's own processor takes about this long over a command or a reset. */
const THINKING_NS = 100_000;

const BUFFER_BYTES = 0x8000;

/** `answering` lasts until the host ends the interrupt. */
type Phase = 'idle' | 'receiving' | 'running' | 'resetting' | 'answering';

/** The adapter's registers and the handshake that they carry. */
export class EsdiController {
  private readonly card: AdapterContext;
  private readonly disk: FixedDisk | undefined;
  private readonly irq: Interrupt;
  private readonly thinking: Timer;
  private readonly data: DataPath;
  private readonly buffer: BlockStore = { bytes: new Uint8Array(BUFFER_BYTES), modified: false };
  private phase: Phase = 'idle';
  private device: number = 0;
  private command: number[] = [];
  private statusBlock: readonly number[] = [];
  private statusWordsRead: number = 0;
  private lastStatusBlock: readonly number[] = RESET_STATUS_BLOCK;
  private interruptStatus: number = 0;
  private interruptLatched: boolean = false;
  private interruptOn: boolean = false;

  constructor(card: AdapterContext, disk: FixedDisk | undefined) {
    this.card = card;
    this.disk = disk;
    this.irq = card.interrupt();
    this.thinking = card.timer(() => (this.phase === 'resetting' ? this.finishReset() : this.execute()));
    this.data = new DataPath(card, (completion) => this.answer(completion));
    card.onReset(() => {
      this.interruptOn = false;
      this.becomeIdle();
    });
  }

  readRegister(offset: number): number {
    if (offset === BASIC_STATUS) return this.basicStatus;
    if (offset !== INTERRUPT_STATUS) return OPEN_BUS;
    this.latchInterrupt(false);
    return this.interruptStatus;
  }

  writeRegister(offset: number, value: number): void {
    if (offset === BASIC_CONTROL) this.control(value);
    else if (offset === ATTENTION) this.attend(value >> DEVICE_SHIFT, value & REQUEST_MASK);
  }

  readStatusWord(): number {
    return this.statusBlock[this.statusWordsRead++] ?? 0;
  }

  writeCommandWord(word: number): void {
    if (this.phase !== 'receiving') return;
    this.command.push(word);
    if (this.command.length < commandWords(this.command[0])) return;
    this.phase = 'running';
    this.thinking.start(THINKING_NS);
  }

  private get basicStatus(): number {
    const { phase, data } = this;
    return (
      (this.interruptLatched ? STATUS_INTERRUPT | STATUS_INTERRUPT_PENDING : 0) |
      (data.isActive ? STATUS_TRANSFER_REQUEST : 0) |
      (this.statusWordsRead < this.statusBlock.length ? STATUS_WORD_WAITING : 0) |
      (phase === 'receiving' || phase === 'resetting' ? STATUS_BUSY : 0) |
      (phase === 'running' ? STATUS_COMMAND_RUNNING : 0) |
      (data.isEnabled ? STATUS_DMA_ON : 0)
    );
  }

  private control(value: number): void {
    this.interruptOn = (value & CONTROL_INTERRUPT_ON) !== 0;
    this.latchInterrupt(this.interruptLatched);
    if (value & CONTROL_RESET) this.startReset();
    else this.data.enable((value & CONTROL_DMA_ON) !== 0);
  }

  private attend(device: number, request: number): void {
    if (request === REQUEST_RESET) {
      this.startReset();
    } else if (request === REQUEST_END_OF_INTERRUPT) {
      if (this.phase === 'answering') this.becomeIdle();
    } else if (request === REQUEST_ABORT && this.data.isActive) {
      this.data.end(ABORTED);
    } else {
      const wasIdle = this.phase === 'idle';
      this.becomeIdle();
      this.device = device;
      if (request === REQUEST_COMMAND && wasIdle) this.phase = 'receiving';
      else this.answer({ cause: request === REQUEST_ABORT ? ABORTED : BAD_ATTENTION, statusBlock: [] });
    }
  }

  private startReset(): void {
    this.becomeIdle();
    this.phase = 'resetting';
    this.thinking.start(THINKING_NS);
  }

  private finishReset(): void {
    this.device = ADAPTER_DEVICE;
    this.answer({ cause: RESET_DONE, statusBlock: RESET_STATUS_BLOCK });
  }

  private execute(): void {
    const { buffer, lastStatusBlock } = this;
    const { id, pos } = this.card;
    const disk = this.device === 0 ? this.disk : undefined;
    const outcome = runCommand(this.command, { disk, buffer, id, pos, lastStatusBlock });
    if ('cause' in outcome) {
      this.answer(outcome);
    } else {
      this.data.begin(outcome);
      this.interrupt(READY_FOR_DATA);
    }
  }

  private answer({ cause, statusBlock }: Completion): void {
    this.phase = 'answering';
    this.statusBlock = statusBlock;
    this.statusWordsRead = 0;
    if (statusBlock.length > 0) this.lastStatusBlock = statusBlock;
    this.interrupt(cause);
  }

  private interrupt(cause: number): void {
    this.interruptStatus = (this.device << DEVICE_SHIFT) | cause;
    this.latchInterrupt(true);
  }

  private latchInterrupt(latched: boolean): void {
    this.interruptLatched = latched;
    if (latched && this.interruptOn) this.irq.raise();
    else this.irq.clear();
  }

  private becomeIdle(): void {
    this.phase = 'idle';
    this.command = [];
    this.statusBlock = [];
    this.thinking.stop();
    this.data.reset();
    this.latchInterrupt(false);
  }
}
