// The commands that use the card's verify script: its interrupts, its requests for the channel, and its channel check.
import {
  type ArbitrationStimulus,
  type BenchBase,
  DMA_BUFFER,
  type Stimulus,
  type VerifyScript,
} from '@mca-kit/adapter-kit';
import { POS5, POS5_NO_CHECK } from '@mca-kit/mca-bus';
import { counted, formatHex } from '@mca-kit/sim';
import type { BenchBus } from './bench-bus.ts';
import { CommandError, nthName, parseNumber } from './operands.ts';

/** As long as Verify waits. */
const RESPONSE_NS = 20e6;
const RESPONSE = '20 ms';
const SETTLE_NS = 2000;
const USUAL_TRANSFERS = 4;
const MOST_TRANSFERS = 0x100;

/** The card did not do what its script says. */
export class NoResponse extends Error {}

export class Stimuli {
  /** What `clear` services. */
  private readonly pending: Set<Pick<Stimulus, 'clear'>> = new Set();
  private readonly bench: BenchBase;
  private readonly interrupts: readonly Stimulus[];
  private readonly requests: readonly ArbitrationStimulus[];

  constructor(
    private readonly bus: BenchBus,
    private readonly script: VerifyScript | undefined,
  ) {
    this.bench = bus.bench;
    this.interrupts = [script?.interrupt ?? []].flat();
    this.requests = [script?.arbitration ?? []].flat();
  }

  /** The commands that this script makes possible. */
  get commands(): string[] {
    const raising = [
      ...this.interrupts.map((_, index) => nthName('irq', index)),
      ...(this.script?.channelCheck ? ['chck'] : []),
    ];
    return [
      ...raising,
      ...(raising.length > 0 ? ['clear'] : []),
      ...this.requests.map((_, index) => nthName('dma', index)),
    ];
  }

  interrupt(index: number): string[] {
    const stimulus = this.interrupts[index] ?? this.lack(nthName('irq', index), 'interrupt');
    this.pending.add(stimulus);
    stimulus.provoke(this.bench);
    this.await(() => this.bench.activeIrqs.length > 0, 'The card raised no interrupt');
    return [];
  }

  channelCheck(): string[] {
    const { bench } = this;
    const stimulus = this.script?.channelCheck ?? this.lack('chck', 'channelCheck');
    if (this.bus.isIsa) {
      stimulus.provoke(bench);
      this.await(() => bench.channelCheck, 'The card did not drive -IOCHCK');
      this.pending.add({ clear: () => (stimulus.clear ? stimulus.clear(bench) : bench.reset()) });
      return stimulus.clear ? [] : ['Only a reset ends it on this bus, so clear will make one.'];
    }
    const setIndicator = (): void => bench.writeSetup(POS5, bench.readSetup(POS5) | POS5_NO_CHECK);
    this.pending.add({ clear: () => (stimulus.clear ? stimulus.clear(bench) : setIndicator()) });
    setIndicator();
    stimulus.provoke(bench);
    this.await(() => bench.channelCheck, 'The card did not drive -CHCK');
    return [];
  }

  /** With nothing provoked from here, it services every interrupt, since a write may have raised one. */
  clear(): string[] {
    const { bench } = this;
    const stimuli = this.pending.size > 0 ? [...this.pending] : this.interrupts;
    if (stimuli.length === 0) this.lack('clear', 'interrupt');
    this.pending.clear();
    for (const stimulus of stimuli) stimulus.clear(bench);
    this.await(() => bench.activeIrqs.length === 0 && !bench.channelCheck, 'The card did not let go of its line');
    return [];
  }

  request(index: number, [howMany]: readonly string[]): string[] {
    const { bench, bus } = this;
    const stimulus = this.requests[index] ?? this.lack(nthName('dma', index), 'arbitration');
    const { direction, width = 8 } = stimulus;
    const transfers =
      howMany === undefined
        ? (stimulus.transfers ?? USUAL_TRANSFERS)
        : parseNumber(howMany, 'count', MOST_TRANSFERS, 1);
    const { level } = bench.claimed('arb', stimulus);
    const toCard = direction !== 'from-card';
    const seen = { dma: 0, 'bus-master': 0, processor: 0 };
    let bits: number = width;
    const stopWatching = bus.watchCycles(({ master, space, bytes }) => {
      // A DMA transfer has one memory cycle, and on the Micro Channel one or two I/O cycles.
      if (master.kind !== 'dma' || space === 'memory') seen[master.kind]++;
      // An ISA channel has a width of its own.
      if (master.kind === 'dma' && bus.isIsa) bits = 8 * bytes;
    });
    const where = bus.isIsa ? `on channel ${level}` : `at level ${level}`;
    try {
      const isSlave = this.isDmaSlave(stimulus);
      const block = { level, toCard, width, port: stimulus.port?.(bench) ?? 0, address: DMA_BUFFER, transfers };
      bus.open(block, isSlave);
      stimulus.provoke(bench);
      bench.idleUntil(() => (isSlave ? !bus.serves(level) : seen['bus-master'] >= transfers), RESPONSE_NS);
      stimulus.clear(bench);
      bench.advance(SETTLE_NS);
    } finally {
      bus.close(level);
      stopWatching();
    }
    if (seen['bus-master'] > 0) return [`The card ran ${counted(seen['bus-master'], 'cycle')} as a bus master.`];
    if (seen.dma === 0) throw new NoResponse(`The card took no transfer ${where} within ${RESPONSE}.`);
    const way = toCard ? `from ${formatHex(DMA_BUFFER)} to the card` : `from the card to ${formatHex(DMA_BUFFER)}`;
    const short = seen.dma < transfers ? ` The block had ${transfers}.` : '';
    return [`${counted(seen.dma, 'transfer')} of ${bits} bits ${where}, ${way}.${short}`];
  }

  /** A card that can be either says in its script how it transfers. */
  private isDmaSlave({ direction, width, port, transfers, terminalCount }: ArbitrationStimulus): boolean {
    return !this.bus.canMaster() || (direction ?? width ?? port ?? transfers ?? terminalCount) !== undefined;
  }

  private await(condition: () => boolean, failure: string): void {
    if (!this.bench.idleUntil(condition, RESPONSE_NS)) throw new NoResponse(`${failure} within ${RESPONSE}.`);
    this.bench.advance(SETTLE_NS);
  }

  private lack(command: string, field: keyof VerifyScript): never {
    if (!this.script) throw new CommandError(`${command} needs the card's script, verify.ts, and this card has none.`);
    const others = this.commands.length > 0 ? ` It offers ${this.commands.join(', ')}.` : '';
    throw new CommandError(`The card's script has no ${field} for ${command}.${others}`);
  }
}
