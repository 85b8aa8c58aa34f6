import type { AdapterContext, Requester, Timer } from '../../adapter/api.ts';
import { type Completion, DMA_ERROR, DONE, type Transfer } from './commands.ts';

const POS2_FAIRNESS = 0x40;
const POS2_ARBITRATION_LEVEL = 0x3c;
const POS3_BURST_LENGTH = 0x30;
/** By the burst length field. One word is no burst. */
const BURST_WORDS: readonly number[] = [1, 8, 16, 24];
/** An ESDI drive delivers 10 million bits a second. */
const WORD_NS = 1600;

/** Moves a command's data between the disk and the DMA controller, a burst at a time and no faster than the drive. */
export class DataPath {
  private readonly card: AdapterContext;
  private readonly onEnd: (completion: Completion) => void;
  private readonly dma: Requester;
  private readonly pacing: Timer;
  private transfer: Transfer | undefined;
  private atByte: number = 0;
  private wordsLeftInBurst: number = 0;
  private burstStartNs: number = 0;
  private enabled: boolean = false;

  constructor(card: AdapterContext, onEnd: (completion: Completion) => void) {
    this.card = card;
    this.onEnd = onEnd;
    this.pacing = card.timer(() => this.startBurst());
    this.dma = card.dma({
      width: 16,
      level: () => (card.pos[0] & POS2_ARBITRATION_LEVEL) >> 2,
      burst: () => this.burstWords > 1,
      fairness: () => (card.pos[0] & POS2_FAIRNESS) !== 0,
      read: () => this.moveWord(undefined),
      write: (word) => this.moveWord(word),
      terminalCount: () => this.end(DMA_ERROR),
    });
  }

  get isActive(): boolean {
    return this.transfer !== undefined;
  }

  get isEnabled(): boolean {
    return this.enabled;
  }

  begin(transfer: Transfer): void {
    this.transfer = transfer;
    this.atByte = transfer.startByte;
    this.startBurst();
  }

  enable(enabled: boolean): void {
    if (enabled === this.enabled) return;
    this.enabled = enabled;
    if (enabled) this.startBurst();
    else this.dma.release();
  }

  /** Ends the transfer, if there is one. */
  end(cause: number): void {
    const completion = this.transfer?.complete(cause, this.atByte);
    if (!completion) return;
    this.reset();
    this.onEnd(completion);
  }

  reset(): void {
    this.transfer = undefined;
    this.enable(false);
    this.pacing.stop();
  }

  private get burstWords(): number {
    return BURST_WORDS[(this.card.pos[1] & POS3_BURST_LENGTH) >> 4];
  }

  private startBurst(): void {
    if (!this.transfer || !this.enabled) return;
    this.wordsLeftInBurst = this.burstWords;
    this.burstStartNs = this.card.nowNs;
    this.dma.request();
  }

  private moveWord(fromMemory: number | undefined): number {
    const { transfer, atByte } = this;
    if (!transfer || transfer.isWrite !== (fromMemory !== undefined)) {
      this.end(DMA_ERROR);
      return 0xffff;
    }
    const { store } = transfer;
    if (fromMemory !== undefined) {
      store.bytes[atByte] = fromMemory;
      store.bytes[atByte + 1] = fromMemory >> 8;
      store.modified = true;
      store.onWrite?.(atByte);
    }

    this.atByte += 2;
    if (this.atByte === transfer.endByte) {
      this.end(DONE);
    } else if (--this.wordsLeftInBurst === 0) {
      this.dma.release();
      this.pacing.start(Math.max(0, this.burstStartNs + this.burstWords * WORD_NS - this.card.nowNs));
    }
    return store.bytes[atByte] | (store.bytes[atByte + 1] << 8);
  }
}
