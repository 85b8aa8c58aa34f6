import { describeSlot, slotBit } from '@mca-kit/sim';
import type { Monitor } from '../monitor/monitor.ts';
import { RELEASED } from './local-arbiter.ts';
import type { Request } from './requests.ts';

/** Correct arbiters settle in five rounds. This many still end before the shortest grant. */
const MAX_ROUNDS = 7;

/** One arbitration on the open-collector lines ARB3-ARB0. The object is reused. */
export class ArbitrationBus {
  /** The levels after each round that changed them. */
  readonly rounds: number[] = [];
  roundCount: number = 0;
  lines: number = RELEASED;
  /** The cards that compete. Bit 0 is slot 1. */
  slots: number = 0;
  winner: Request | undefined = undefined;

  constructor(private readonly monitor: Monitor) {}

  /** Every arbiter answers the lines as they stood in the round before, until they stop changing. */
  settle(requests: readonly Request[]): void {
    for (const request of requests) {
      request.competing = request.preempting && !request.contender.hasPins;
      request.others = RELEASED;
      request.contender.compete(request.preempting);
    }
    this.lines = RELEASED;
    this.roundCount = 0;
    while (this.roundCount < MAX_ROUNDS) {
      const lines = this.runRound(requests);
      if (lines === this.lines && this.roundCount > 0) break;
      this.rounds[this.roundCount++] = this.lines = lines;
    }
    this.findWinner(requests);
  }

  private runRound(requests: readonly Request[]): number {
    let lines = RELEASED;
    for (const request of requests) {
      request.driven = request.contender.drive(this.lines, request.others);
      request.competing ||= request.driven !== RELEASED;
      lines &= request.driven;
    }
    for (const request of requests) {
      if (!request.contender.hasPins) continue;
      request.others = RELEASED;
      for (const other of requests) if (other !== request) request.others &= other.driven;
    }
    return lines;
  }

  private findWinner(requests: readonly Request[]): void {
    this.winner = undefined;
    this.slots = 0;
    for (const request of requests) {
      if (!request.competing) continue;
      const { slot } = request.contender;
      this.slots |= slotBit(slot);
      if (request.preemptedInBurst) this.checkFairness(request, requests);
      // A card with pins that has let go of ARB was only late to do so.
      if (request.driven !== this.lines || (request.contender.hasPins && this.lines === RELEASED)) continue;
      if (this.winner) this.reportTie(this.winner.contender.slot, slot);
      else if (this.lines === RELEASED) this.reportTie(0, slot);
      this.winner ??= request;
    }
  }

  private checkFairness({ contender }: Request, requests: readonly Request[]): void {
    const waiting = requests.find((request) => request.preempting && !request.preempted);
    if (contender.fairness === 'off' || !waiting) return;
    const other = describeSlot(waiting.contender.slot);
    const message = `the card competed again after a preempted burst, while ${other} still waited`;
    this.monitor.report('fairness-ignored', contender.slot, message);
  }

  private reportTie(one: number, other: number): void {
    const [first, second] = one < other ? [one, other] : [other, one];
    const message = `${describeSlot(first)} and ${describeSlot(second)} both won at level ${this.lines}`;
    this.monitor.report('arbitration-conflict', second, message, first);
  }
}
