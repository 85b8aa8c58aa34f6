// Delays that are made of port accesses. A poll ends when the value changes; a delay makes its count whatever it reads.
import { type CodeLocation, MB } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, PortAccess } from './bus-events.ts';
import { fateOfRead, type ReadFate } from './read-fate.ts';
import { cardAtPort, isCodeFetch, type WatchedRun } from './watched-run.ts';

const CHECKPOINT_PORT = 0x80;
/** Drivers use these only to pass time, but for checkpoints. */
const DELAY_PORTS: readonly number[] = [0x4f, CHECKPOINT_PORT, 0xeb, 0xed];
/** A read of these changes nothing, so one whose value is thrown away can only be a delay. */
const QUIET_PORTS: readonly number[] = [...DELAY_PORTS, 0x21, 0x61, 0x64, 0x84, 0xa1];
/** Fewer reads of any other port are more likely to empty a latch. */
const LEAST_READS = 4;
const MAX_RUNS_KEPT = 1000;

/** Accesses of one kind to one port, which is a card's or comes right after an access to a card. */
export interface PortRun {
  readonly slot: number;
  readonly port: number;
  readonly isWrite: boolean;
  readonly location: CodeLocation;
  readonly firstValue: number;
  readonly startNs: number;
  lastNs: number;
  count: number;
  /** How often the value was not that of the access before. */
  changes: number;
}

interface OpenRun extends PortRun {
  readonly codeBase: number;
  readonly is32Bit: boolean;
  /** By the offset of an instruction: that of the next access, and how often it came next. */
  readonly steps: Map<number, Map<number, number>>;
  lastEip: number;
}

export class Delays implements BusWatcher {
  /** By instruction: those that the code shows to be delays. */
  private readonly certain: Map<string, PortRun> = new Map();
  /** By instruction and count: loops that only test what they read, and never saw it change. */
  private readonly steadyLoops: Map<string, PortRun> = new Map();
  /** By instruction: the longest such loop that ended on a change. */
  private readonly polls: Map<string, PortRun> = new Map();
  /** By instruction: the one value that it has read, or undefined after a second. */
  private readonly values: Map<number, number | undefined> = new Map();
  /** Those that gave data to a loop that may keep it. */
  private readonly dataPorts: Set<number> = new Set();
  /** Code in a card's ROM cannot be read unseen, so what was fetched is kept. */
  private readonly fetched: Map<number, number> = new Map();
  private current: OpenRun | undefined;
  /** The card that the last access reached, and that access if it was to a port. */
  private lastSlot: number | undefined;
  private last: PortAccess | undefined;

  constructor(private readonly run: WatchedRun) {}

  /** Those that the code shows, loops that make the same count on both machines, and polls that give up on this one. */
  beside(other: Delays): { readonly delay: PortRun; readonly longerPoll?: PortRun }[] {
    const loops = [...this.steadyLoops].flatMap(([key, delay]) => {
      if (this.dataPorts.has(delay.port)) return [];
      if (other.steadyLoops.has(key)) return { delay };
      // An interrupt's own accesses may cut a poll in two, but then its second part sees the change.
      if (this.values.get(readKey(delay.port, delay.location.eip)) === undefined) return [];
      const poll = other.polls.get(runKey(delay));
      const isShorter = poll?.firstValue === delay.firstValue && durationNs(poll) > durationNs(delay);
      return isShorter ? { delay, longerPoll: poll } : [];
    });
    return [...[...this.certain.values()].map((delay) => ({ delay })), ...loops];
  }

  cardCycle(cycle: CardCycle): void {
    const { slot, space, address, bytes, data } = cycle;
    if (space !== 'memory' || this.run.isInFirmware) return;
    if (!isCodeFetch(this.run.machine, cycle)) {
      this.end();
      [this.lastSlot, this.last] = [slot, undefined];
    } else if (address < MB) {
      for (let byte = 0; byte < bytes; byte++) this.fetched.set(address + byte, (data >>> (8 * byte)) & 0xff);
    }
  }

  port(access: PortAccess): void {
    const { port, isWrite, value } = access;
    const { last, lastSlot } = this;
    const { processor, clock } = this.run.machine;
    const { eip } = processor.location;
    [this.last, this.lastSlot] = [access, cardAtPort(this.run, port)?.slot];
    if (!isWrite) {
      const key = readKey(port, eip);
      this.values.set(key, !this.values.has(key) || this.values.get(key) === value ? value : undefined);
    }
    if (last?.port !== port || last.isWrite !== isWrite) {
      this.end();
      const slot = this.lastSlot ?? lastSlot;
      if (slot !== undefined && (!isWrite || DELAY_PORTS.includes(port))) this.begin(slot, access, last);
      return;
    }
    const { current } = this;
    if (!current) return;
    const next = current.steps.get(current.lastEip) ?? new Map<number, number>();
    current.steps.set(current.lastEip, next.set(eip, (next.get(eip) ?? 0) + 1));
    if (value !== last.value) current.changes++;
    current.count++;
    current.lastEip = eip;
    current.lastNs = clock.nowNs;
  }

  end(): void {
    const run = this.current;
    this.current = undefined;
    if (!run) return;
    const { port, isWrite, count, changes } = run;
    if (isWrite) {
      // A byte at port 80h that is not that of the access before is a checkpoint.
      if (port !== CHECKPOINT_PORT || changes < count) keep(this.certain, run);
      return;
    }
    const isQuiet = QUIET_PORTS.includes(port);
    if (!isQuiet && count < LEAST_READS) return;
    const { use } = this.fateAt(run, run.lastEip);
    let discarded = use === 'discarded' || (use === 'open' && DELAY_PORTS.includes(port)) ? 1 : 0;
    for (const [eip, next] of run.steps) {
      const { nextReads } = this.fateAt(run, eip);
      for (const [to, times] of next) if (nextReads.has(to)) discarded += times;
    }
    // What changes at every other read is data, and a FIFO may be emptied into nothing.
    const isData = 2 * changes >= count;
    if (isQuiet ? discarded > 0 : discarded >= LEAST_READS - 1 && !isData) keep(this.certain, run);
    else if (isData) this.dataPorts.add(port);
    else if (use === 'open' && count >= LEAST_READS && run.steps.size === 1) this.keepLoop(run);
  }

  private begin(slot: number, { port, isWrite, value }: PortAccess, before: PortAccess | undefined): void {
    const { processor, clock } = this.run.machine;
    const { location, codeBase } = processor;
    const { is32Bit } = processor.segment('cs');
    const changes = isWrite && value !== before?.value ? 1 : 0;
    const times = { startNs: clock.nowNs, lastNs: clock.nowNs };
    const code = { location, codeBase, is32Bit, steps: new Map(), lastEip: location.eip };
    this.current = { slot, port, isWrite, firstValue: value, count: 1, changes, ...times, ...code };
  }

  private keepLoop(run: PortRun): void {
    const key = runKey(run);
    const longest = this.polls.get(key);
    if (run.changes === 0) keep(this.steadyLoops, run, `${key} ${run.count}`);
    else if (!longest || durationNs(run) > durationNs(longest)) this.polls.set(key, run);
  }

  private fateAt({ codeBase, is32Bit }: OpenRun, eip: number): ReadFate {
    const { processor, memory } = this.run.machine;
    const byteAt = (offset: number): number | undefined => {
      const address = processor.physicalAddress((codeBase + offset) >>> 0);
      if (address === undefined) return undefined;
      return memory.isMapped(address) ? memory.read(address) : this.fetched.get(address);
    };
    return fateOfRead(byteAt, eip, is32Bit);
  }
}

export function durationNs({ startNs, lastNs, count }: PortRun): number {
  return ((lastNs - startNs) * count) / Math.max(1, count - 1);
}

/** DOS may load a program at another segment on each machine. */
function readKey(port: number, eip: number): number {
  return eip * 0x10000 + port;
}

function runKey({ port, location }: PortRun): string {
  return `${port} ${location.eip}`;
}

function keep(runs: Map<string, PortRun>, run: PortRun, key: string = runKey(run)): void {
  if (runs.size < MAX_RUNS_KEPT && !runs.has(key)) runs.set(key, run);
}
