import { type IsaCorner, type IsaFinding, type IsaRuleName, SLOW_ISA_CORNER, showsAnswer } from '@mca-kit/isa-bus';
import { attributeToSlot, type Size, type Space, sequence, TimingLog, type Width } from '@mca-kit/sim';
import { CARD_SLOT } from '../../bench/bench-base.ts';
import type { IsaBench } from '../../bench/isa-bench.ts';
import type { IsaVerilogCard } from '../../verilog/isa-design.ts';
import type { Case } from '../cases.ts';
import type { Ledger } from '../ledger.ts';
import type { MonitorCheck } from '../monitor-checks.ts';
import { type DataPlace, placesOf } from '../registers.ts';
import type { Fault } from '../report.ts';
import { SessionBase, type SessionOptions } from '../session-base.ts';
import { plotToVcd } from '../timing-faults.ts';

const WAVEFORM_NS = 4000;
/** About what a probe would take on the bus. */
const PROBE_NS = 1000;

const MOST_PORTS_USED = 256;

const TENURE: MonitorCheck = { id: 'master-tenure', expected: 'the bus back, or a refresh cycle, within 15 us' };
const DATA_WIDTH: MonitorCheck = { id: 'dma-transfer', expected: 'bytes on DMA channels 0-3, and words on 5-7' };

/** The check that each of the monitor's rules belongs to. Any other rule belongs to `protocol`. */
const MONITOR_CHECKS: Partial<Record<IsaRuleName, MonitorCheck>> = {
  'iochrdy-timeout': { id: 'iochrdy', expected: 'IOCHRDY back within 2.5 us' },
  'aen-ignored': { id: 'aen', expected: 'no answer as a port while AEN is high' },
  'dma-width': DATA_WIDTH,
  'master-holds-refresh': TENURE,
  'master-timeout': TENURE,
  'iochrdy-ignored': { id: 'master-tenure', expected: 'a command that lasts for as long as IOCHRDY is low' },
  'isa-wrong-lane': { id: 'byte-lanes', expected: 'data only on the lanes that the size announces' },
  'isa-data-contention': { id: 'bus-drive', expected: 'SD driven only when the card is the source of the data' },
  'isa-open-collector': { id: 'bus-drive', expected: 'a shared line to float, or to be pulled low' },
  'isa-unknown-level': { id: 'bus-drive', expected: 'a known level on every line that the card drives' },
  'isa-out-of-turn': {
    id: 'bus-drive',
    expected: "a master's lines driven only between -DACK and the end of DRQ, and one command at a time",
  },
  'isa-master-address': { id: 'bus-drive', expected: 'the same address on SA and LA' },
  'isa-card-side-contention': { id: 'bus-drive', expected: "one driver at a time on the card's own side" },
  // The sweep reports every stray answer, whether or not the bench has a device of its own there.
  'isa-address-conflict': 'judged-elsewhere',
  'memcs16-block': 'judged-elsewhere',
};

/** How a card took one cycle. */
export interface Touch {
  readonly isAnswered: boolean;
  readonly width: Width;
}

/** One card under test on an ISA or EISA board. */
export class IsaSession extends SessionBase<IsaBench> {
  log: TimingLog = new TimingLog();
  /** The timing of the next card that is fitted. */
  corner: IsaCorner = SLOW_ISA_CORNER;
  /** While the running trial judges for itself what the monitor finds, the only rules that still count. */
  heededRules: readonly IsaRuleName[] | undefined = undefined;
  /** How often each of the card's IRQ, DRQ and -IOCHCK lines has become active since the trial began. */
  readonly rises: Map<string, number> = new Map();

  constructor(bench: IsaBench, ledger: Ledger, options: SessionOptions, cases: readonly Case[]) {
    super(bench, ledger, options, cases);
    bench.observer = {
      cycle: ({ waitNs }) => {
        this.longestWaitNs = Math.max(this.longestWaitNs, waitNs);
      },
      line: ({ line, active, slot }) => {
        if (active && slot === CARD_SLOT) this.rises.set(line, (this.rises.get(line) ?? 0) + 1);
      },
      finding: (finding) => this.takeFinding(finding),
    };
    bench.onFitted = (): void => {
      this.pins?.setLog(this.log);
      this.pins?.setCorner(this.corner);
      this.pins?.allowMemcs16FromSa(bench.machine === 'intel-82378');
    };
  }

  /** The card, if it has pins. Each trial has a new one. */
  get pins(): IsaVerilogCard | undefined {
    return this.bench.pinCard;
  }

  get hasCostlyCycles(): boolean {
    return this.pins !== undefined;
  }

  /** How many bits of a port's address can matter to the card. */
  get portBits(): number {
    return Math.max(10, Math.min(16, this.pins?.addressLines ?? this.bench.fitted?.card.ioAddressBits ?? 10));
  }

  /** A design's jumpers reach its logic, so any may change how it answers, but for those that only pick a line. */
  override get casesWithNewRanges(): Case[] {
    if (!this.pins) return super.casesWithNewRanges;
    const picksLines = (item: number): boolean => {
      const own = this.cases.flatMap(({ claims }) => claims.filter((claim) => claim.item === item));
      return own.length > 0 && own.every(({ kind }) => kind === 'irq' || kind === 'arb');
    };
    const keys = this.cases.map(({ selection }) => selection.filter((_, item) => !picksLines(item)).join());
    return this.cases.filter((_, index) => keys.indexOf(keys[index]) === index);
  }

  begin(testCase: Case, prepares: boolean = true): void {
    this.stopRecording();
    this.rises.clear();
    this.provoked = undefined;
    this.current = testCase;
    this.bench.program(testCase.selection);
    if (prepares) this.runScript('model', () => this.script.prepare?.(this.bench));
  }

  /** The numbers of the lines that have risen since the trial began. */
  risen(family: 'IRQ' | 'DRQ'): number[] {
    return [...this.rises.keys()]
      .filter((line) => line.startsWith(family))
      .map((line) => Number(line.slice(family.length)));
  }

  /** Tries an address on the card alone, so that it may be one of the bench's own. */
  touch(space: Space, address: number, write: boolean = false): Touch {
    const { bench, pins } = this;
    bench.earlierNs += PROBE_NS;
    if (pins) {
      const answer = pins.probe({ space, address, write, bytes: 1 });
      this.longestWaitNs = Math.max(this.longestWaitNs, answer.waitNs);
      return { isAnswered: showsAnswer(answer), width: answer.isWide ? 16 : 8 };
    }
    try {
      const slave = bench.fitted?.card.decode(space, space === 'io' ? address % 2 ** this.portBits : address);
      return { isAnswered: slave !== undefined, width: Math.min(slave?.width ?? 8, bench.slotWidth) as Width };
    } catch (error) {
      throw attributeToSlot(CARD_SLOT, error);
    }
  }

  /** The first places of each range of the current case, and its last. A write may show no answer, so all count. */
  places(): DataPlace[] {
    return placesOf(this.current.claims, (space, address) => (this.touch(space, address).width / 8) as Size);
  }

  /** A card's own pins say more than the bus's cycles do. */
  protected override keepWaveform(fault: Fault): void {
    const plot = this.pins?.isConnected ? this.pins.plotLatest(WAVEFORM_NS) : undefined;
    if (plot) Object.assign(fault, { waveform: plotToVcd(plot), noticedNs: plot.toNs });
    else super.keepWaveform(fault);
  }

  private takeFinding(finding: IsaFinding): void {
    if (this.heededRules?.includes(finding.rule) === false) return;
    // What a register or a RAM holds at power-on is unknown, and does no harm on the bus.
    const isData = finding.rule === 'isa-unknown-level' && finding.message.startsWith('SD was x');
    const speed = this.bench.timings ? `, at ${this.corner.name}` : '';
    const weighed = { ...finding, severity: isData ? 'warning' : finding.severity, message: finding.message + speed };
    this.recordFinding(weighed, MONITOR_CHECKS[finding.rule], this.pins?.lastAccess ?? this.bench.bus.lastCycle);
  }
}

/** The ports that the current case claims, as far as a range is tried one by one. */
export function everyPort(session: IsaSession): number[] {
  return session.claims('io').flatMap(({ start, end }) => sequence(start, Math.min(end, start + MOST_PORTS_USED - 1)));
}
