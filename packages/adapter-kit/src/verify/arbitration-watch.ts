import type { Cycle } from '@mca-kit/mca-bus';
import { ticksToNs } from '@mca-kit/sim';
import { CARD_BIT, CARD_SLOT, type CardBench } from '../bench/card-bench.ts';
import { RIVAL_SLOT, type Rival } from './rival.ts';

/** The lowest priority but the processor's, so that only fairness lets the rival win. */
export const RIVAL_LEVEL = 14;

/** Watches the arbitration bus, and can answer the card's first grant with a request from a rival in slot 2. */
export class ArbitrationWatch {
  /** The level at which the card first competed. */
  level: number | undefined;
  winners: ('card' | 'rival')[] = [];
  bursts: boolean = false;
  /** Whether the card has run a cycle of its own. */
  ranCycles: boolean = false;
  /** The longest that any burst has gone on after the rival's -PREEMPT. */
  longestYieldNs: number | undefined;
  /** Whether the card has taken a DMA transfer without -CD SFDBK. */
  lackedFeedback: boolean = false;
  /** An address at which the card answered the memory cycle of its own DMA transfer. */
  answeredMemory: number | undefined;
  readonly close: () => void;
  private rivalLevel: number | undefined;
  private rivalSinceNs: number | undefined;

  constructor(
    private readonly bench: CardBench,
    private readonly rival: Rival,
  ) {
    const { channel } = bench;
    const challenge = channel.clock.alarm(() => this.challenge());
    this.close = channel.observe({
      arbitration: ({ level, slot, slots }) => {
        if (slots & CARD_BIT && slot !== RIVAL_SLOT) this.level ??= level;
        if (slot === CARD_SLOT && this.winners.length === 0) challenge.fireInNs(0);
        if (slot === CARD_SLOT || slot === RIVAL_SLOT) this.winners.push(slot === CARD_SLOT ? 'card' : 'rival');
      },
      cycle: (cycle) => this.takeCycle(cycle),
      line: ({ line, slot, active, atTicks }) => {
        if (line === 'BURST' && slot === CARD_SLOT && this.winners.length === 1) this.takeBurst(active, atTicks);
      },
    });
  }

  /**
   * With a level, the rival preempts the card as soon as that has the channel, and goes on asking. That also lets the
   * bench in: the processor cannot end a burst, but it runs during arbitration.
   */
  restart(rivalLevel?: number): void {
    this.rival.stop();
    if (rivalLevel !== undefined) this.rival.enable();
    this.level = this.rivalSinceNs = this.answeredMemory = undefined;
    this.winners = [];
    this.bursts = this.ranCycles = this.lackedFeedback = false;
    this.rivalLevel = rivalLevel;
  }

  private takeCycle({ master, space, address, selectedSlots, feedbackSlots }: Cycle): void {
    if (master.slot !== CARD_SLOT) return;
    if (master.kind === 'bus-master') this.ranCycles = true;
    else if (space === 'io') this.lackedFeedback ||= !(feedbackSlots & CARD_BIT);
    else if (selectedSlots & CARD_BIT) this.answeredMemory ??= address;
  }

  private takeBurst(active: boolean, atTicks: number): void {
    this.bursts = true;
    if (active || this.rivalSinceNs === undefined) return;
    this.longestYieldNs = Math.max(this.longestYieldNs ?? 0, Math.ceil(ticksToNs(atTicks) - this.rivalSinceNs));
  }

  private challenge(): void {
    if (this.rivalLevel === undefined) return;
    this.rivalSinceNs = this.bench.nowNs;
    this.rival.start(this.rivalLevel);
  }
}
