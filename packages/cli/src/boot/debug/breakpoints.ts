import type { IsaCycle } from '@mca-kit/isa-bus';
import type { Cycle } from '@mca-kit/mca-bus';
import { type BusFinding, formatLocation, hexDigits } from '@mca-kit/sim';
import { InstructionHistory, type Probe } from '@mca-kit/x86';
import { type AnyMachine, busOf } from '../target.ts';
import { type Address, CommandError, formatAddress, linearOf, nextInstruction, physicalOf } from './address.ts';
import { isProgramNamed, type LoadedProgram, ProgramLoads } from './program-loads.ts';
import type { Symbols } from './symbols.ts';

const INSTRUCTIONS_KEPT = 0x1000;

export interface Directions {
  readonly onRead: boolean;
  readonly onWrite: boolean;
}

/** Text is a symbol, which moves with its program. */
export type Place = Address | string;

export type Breakpoint =
  | { readonly kind: 'code'; readonly place: Place }
  | ({ readonly kind: 'memory'; readonly place: Place; readonly length: number } & Directions)
  | ({ readonly kind: 'port'; readonly start: number; readonly end: number } & Directions)
  | { readonly kind: 'interrupt'; readonly vector: number; readonly ah?: number }
  | { readonly kind: 'program'; readonly name?: string }
  | { readonly kind: 'finding'; readonly rule?: string };

/** The user's are numbered. GDB's have the text of its request. */
type Key = number | string;

export interface Hit {
  readonly key: Key;
  readonly text: string;
}

interface Watch extends Directions {
  readonly key: Key;
  readonly start: Address;
  readonly linear: number;
  readonly length: number;
}

/** Every reason to stop the machine. It is the processor's probe until `detach`. */
export class Breakpoints implements Probe {
  readonly history: InstructionHistory = new InstructionHistory(INSTRUCTIONS_KEPT);
  private readonly byKey: Map<Key, Breakpoint> = new Map();
  private readonly loads: ProgramLoads;
  private readonly stopObserving: () => void;
  private lastNumber: number = 0;
  private watches: Watch[] = [];
  private temporary: Address | undefined;
  private hits: Hit[] = [];

  constructor(
    private readonly machine: AnyMachine,
    private readonly symbols: Symbols,
  ) {
    this.loads = new ProgramLoads(machine, {
      loaded: (program) => {
        symbols.seeLoad(program);
        this.arm();
      },
      starting: (program) => this.seeStart(program),
    });
    machine.processor.attachProbe(this);
    machine.watchPorts((port, size, value, isWrite) => this.seePort(port, size, value, isWrite));
    this.stopObserving = busOf(machine).observe({
      cycle: (cycle: Readonly<Cycle | IsaCycle>) => this.seeCycle(cycle),
      finding: (finding: BusFinding) => this.seeFinding(finding),
    });
  }

  add(breakpoint: Breakpoint, key: Key = ++this.lastNumber): string {
    this.byKey.set(key, breakpoint);
    this.arm();
    return this.describe(key, breakpoint);
  }

  /** Takes over those of the machine before. */
  inherit({ byKey, lastNumber }: Breakpoints): void {
    for (const [key, breakpoint] of byKey) this.byKey.set(key, breakpoint);
    this.lastNumber = lastNumber;
    this.arm();
  }

  /** With no key, all that are numbered. */
  delete(key?: Key): void {
    if (key !== undefined && !this.byKey.delete(key)) throw new CommandError(`there is no breakpoint ${key}`);
    if (key === undefined) for (const [number] of this.numbered()) this.byKey.delete(number);
    this.arm();
  }

  list(): string[] {
    return this.numbered().map(([key, breakpoint]) => this.describe(key, breakpoint));
  }

  /** Leaves the machine to run at its full speed. */
  detach(): void {
    this.byKey.clear();
    this.arm();
    this.machine.processor.attachProbe(undefined);
    this.stopObserving();
  }

  /** One more address to stop at, until the next call. */
  stopAlsoAt(address: Address | undefined): void {
    this.temporary = address;
    this.arm();
  }

  /** Works out the addresses anew, as when symbols have moved. */
  arm(): void {
    const { breakpoints } = this.machine.processor;
    breakpoints.clear();
    this.watches = [];
    if (this.temporary) breakpoints.add(linearOf(this.temporary));
    for (const [key, entry] of this.byKey) {
      const start = 'place' in entry ? this.addressOf(entry.place) : undefined;
      if (start && entry.kind === 'memory') this.watches.push({ ...entry, key, start, linear: linearOf(start) });
      else if (start) breakpoints.add(linearOf(start));
    }
  }

  /** What has been hit since the last call, and then the breakpoints on the next instruction. */
  takeHits(): Hit[] {
    const next = linearOf(nextInstruction(this.machine.processor));
    const here = [...this.byKey].flatMap(([key, entry]) => {
      const address = entry.kind === 'code' && this.addressOf(entry.place);
      return address && linearOf(address) === next ? { key, text: this.describe(key, entry) } : [];
    });
    return [...this.hits.splice(0), ...here];
  }

  arrive(linear: number, cs: number, ax: number): boolean {
    this.loads.arrive(linear, cs, ax);
    return this.hits.length > 0;
  }

  interrupt(vector: number): void {
    for (const [key, entry] of this.byKey) {
      if (entry.kind !== 'interrupt' || entry.vector !== vector) continue;
      const ax = this.machine.registers().eax & 0xffff;
      if (entry.ah !== undefined && entry.ah !== ax >> 8) continue;
      this.hit(key, `interrupt ${hexDigits(vector, 2)}h from ${this.location()}, with AX=${hexDigits(ax, 4)}`);
    }
  }

  access(linear: number, size: number, isWrite: boolean): void {
    if (isWrite) this.loads.seeWrite(linear);
    for (const watch of this.watches) {
      if (touches(watch, linear - watch.linear, size, isWrite))
        this.hitWatch(watch, this.location(), linear - watch.linear, isWrite);
    }
  }

  /** The DMA controller and bus masters use physical addresses. */
  private seeCycle({ master, space, address, bytes, write }: Readonly<Cycle | IsaCycle>): void {
    if (master.kind === 'processor' || space !== 'memory') return;
    for (const watch of this.watches) {
      const start = physicalOf(this.machine, watch.linear);
      if (start === undefined || !touches(watch, address - start, bytes, write)) continue;
      const dma = 'level' in master ? `DMA at level ${hexDigits(master.level)}` : `DMA channel ${master.channel}`;
      const who = master.kind === 'dma' ? dma : `the bus master in slot ${master.slot}`;
      this.hitWatch(watch, who, address - start, write);
    }
  }

  private hitWatch({ key, start }: Watch, who: string, distance: number, isWrite: boolean): void {
    const address = { ...start, offset: start.offset + Math.max(0, distance) };
    this.hit(key, `${who} ${isWrite ? 'wrote to' : 'read from'} ${this.named(address)}`);
  }

  private seePort(port: number, size: number, value: number, isWrite: boolean): void {
    for (const [key, entry] of this.byKey) {
      if (entry.kind !== 'port') continue;
      if (!touches({ ...entry, length: entry.end - entry.start + 1 }, port - entry.start, size, isWrite)) continue;
      const data = `${hexDigits(value, 2 * size)}h`;
      this.hit(
        key,
        `${this.location()} ${isWrite ? `wrote ${data} to` : `read ${data} from`} port ${hexDigits(port, 2)}h`,
      );
    }
  }

  private seeStart({ path, segment }: LoadedProgram): void {
    for (const [key, entry] of this.byKey) {
      if (entry.kind !== 'program' || (entry.name !== undefined && !isProgramNamed(path, entry.name))) continue;
      this.hit(key, `DOS loaded ${path} at segment ${hexDigits(segment, 4)}`);
    }
  }

  private seeFinding({ severity, rule, slot, message }: BusFinding): void {
    for (const [key, entry] of this.byKey) {
      if (entry.kind !== 'finding' || (entry.rule ?? rule) !== rule) continue;
      this.hit(key, `${severity} ${rule} at ${this.location()}: ${slot ? `slot ${slot}` : 'system board'}: ${message}`);
    }
  }

  /** One instruction, or one burst of DMA, may hit the same breakpoint many times. */
  private hit(key: Key, what: string): void {
    if (this.hits.every((other) => other.key !== key)) this.hits.push({ key, text: `Breakpoint ${key}: ${what}` });
    this.machine.stop();
  }

  private location(): string {
    const { processor } = this.machine;
    const name = this.symbols.nameAt(nextInstruction(processor));
    return formatLocation(processor.location) + (name ? ` (${name})` : '');
  }

  private named(address: Address): string {
    const name = this.symbols.nameAt(address);
    return formatAddress(address) + (name ? ` (${name})` : '');
  }

  private addressOf(place: Place): Address | undefined {
    return typeof place === 'string' ? this.symbols.addressOf(place) : place;
  }

  private numbered(): [Key, Breakpoint][] {
    return [...this.byKey].filter(([key]) => typeof key === 'number');
  }

  private describe(key: Key, entry: Breakpoint): string {
    return `Breakpoint ${key} ${this.conditionOf(entry)}`;
  }

  private conditionOf(entry: Breakpoint): string {
    switch (entry.kind) {
      case 'code':
        return `at ${this.describePlace(entry.place)}`;
      case 'memory':
        return `on ${directionsOf(entry)}${entry.length > 1 ? `${hexDigits(entry.length)}h bytes at ` : ''}${this.describePlace(entry.place)}`;
      case 'port': {
        const [start, end] = [entry.start, entry.end].map((port) => `${hexDigits(port, 2)}h`);
        return `on ${directionsOf(entry)}${start === end ? `port ${start}` : `ports ${start}-${end}`}`;
      }
      case 'interrupt':
        return `on interrupt ${hexDigits(entry.vector, 2)}h${entry.ah === undefined ? '' : ` with AH=${hexDigits(entry.ah, 2)}`}`;
      case 'program':
        return `on the load of ${entry.name ?? 'any program'}`;
      case 'finding':
        return `on ${entry.rule ?? 'any finding'}`;
    }
  }

  private describePlace(place: Place): string {
    if (typeof place !== 'string') return this.named(place);
    const address = this.addressOf(place);
    return address ? `${formatAddress(address)} (${place})` : `${place}, once its program is loaded`;
  }
}

/** `distance` is from the start of what is watched to the start of the access. */
function touches(
  watched: Directions & { readonly length: number },
  distance: number,
  size: number,
  isWrite: boolean,
): boolean {
  return distance < watched.length && distance + size > 0 && (isWrite ? watched.onWrite : watched.onRead);
}

function directionsOf({ onRead, onWrite }: Directions): string {
  return onRead === onWrite ? '' : onRead ? 'reads of ' : 'writes to ';
}
