import type { Machine } from '@mca-kit/ps2';
import { hexDigits } from '@mca-kit/sim';
import { type Address, CommandError, formatAddress, linearOf } from './address.ts';

export interface PortBreakpoint {
  readonly start: number;
  readonly end: number;
  readonly onRead: boolean;
  readonly onWrite: boolean;
}

type Breakpoint = { readonly address: Address } | PortBreakpoint;

/** The user's numbered breakpoints, on instructions and on the processor's port accesses. */
export class Breakpoints {
  /** What the last port breakpoint saw. */
  private portHit: string | undefined;
  private readonly byNumber: Map<number, Breakpoint> = new Map();
  private lastNumber: number = 0;

  constructor(private readonly machine: Machine) {
    machine.watchPorts((port, size, value, isWrite) => this.seePort(port, size, value, isWrite));
  }

  add(breakpoint: Breakpoint): string {
    this.byNumber.set(++this.lastNumber, breakpoint);
    this.arm();
    return describe(this.lastNumber, breakpoint);
  }

  /** Takes over those of the machine before. */
  inherit({ byNumber, lastNumber }: Breakpoints): void {
    for (const [number, breakpoint] of byNumber) this.byNumber.set(number, breakpoint);
    this.lastNumber = lastNumber;
    this.arm();
  }

  /** With no number, all of them. */
  delete(number: string | undefined): void {
    if (number === undefined) this.byNumber.clear();
    else if (!this.byNumber.delete(Number(number))) throw new CommandError(`there is no breakpoint ${number}`);
    this.arm();
  }

  list(): string[] {
    return [...this.byNumber].map(([number, breakpoint]) => describe(number, breakpoint));
  }

  /** Gives the processor the addresses to stop at, with one more for the moment if there is one. */
  arm(temporary?: Address): void {
    const { breakpoints } = this.machine.processor;
    breakpoints.clear();
    for (const entry of this.byNumber.values()) if ('address' in entry) breakpoints.add(linearOf(entry.address));
    if (temporary) breakpoints.add(linearOf(temporary));
  }

  /** Says which breakpoint, if any, has stopped the processor before this instruction. */
  takeHit(next: Address): string | undefined {
    const { portHit } = this;
    this.portHit = undefined;
    const found = [...this.byNumber].find(
      ([, entry]) => 'address' in entry && linearOf(entry.address) === linearOf(next),
    );
    return portHit ?? (found && describe(...found));
  }

  private seePort(port: number, size: number, value: number, isWrite: boolean): void {
    for (const [number, entry] of this.byNumber) {
      if ('address' in entry || port > entry.end || port + size <= entry.start) continue;
      if (!(isWrite ? entry.onWrite : entry.onRead)) continue;
      const { cs, eip } = this.machine.processor.location;
      const data = `${hexDigits(value, 2 * size)}h`;
      const access = `${isWrite ? `wrote ${data} to` : `read ${data} from`} port ${hexDigits(port, 2)}h`;
      this.portHit = `Breakpoint ${number}: ${formatAddress({ selector: cs, base: 0, offset: eip })} ${access}`;
      this.machine.stop();
    }
  }
}

function describe(number: number, breakpoint: Breakpoint): string {
  if ('address' in breakpoint) return `Breakpoint ${number} at ${formatAddress(breakpoint.address)}`;
  const { start, end, onRead, onWrite } = breakpoint;
  const ports = start === end ? `port ${hexDigits(start, 2)}h` : `ports ${hexDigits(start, 2)}h-${hexDigits(end, 2)}h`;
  return `Breakpoint ${number} on ${onRead === onWrite ? '' : onRead ? 'reads of ' : 'writes to '}${ports}`;
}
