/**
 * The AMI-386XT: an 80386 at 16 MHz, or at 6 or 8, with a cache, and ports 460h and 461h to choose. Source: its manual.
 */
import { AT_TIMINGS } from '@mca-kit/isa-bus';
import { ISA_MACHINES } from '@mca-kit/machines';
import { contains } from '@mca-kit/sim';
import { AtBoard, type AtFittings } from '../board.ts';
import { AT_6_MHZ, AT_8_MHZ, CLOCKS_IN_SLOW_CYCLE, slowTimings } from '../bus-timings.ts';
import { Ami386xtMemory, VIDEO_ROM_RANGE } from './memory-controller.ts';

const CACHE_PORT = 0x460;
const SPEED = 1;
const CONTROL_PORTS_MASK = 0xfff0;
const UNDRIVEN_BITS = 0xfe;

const FAST_CLOCK_NS = 62.5;

/** For each 16 ports up to FFh, the address lines that reach the chip. Source: the manual's "I/O Address Map". */
const DECODED_LINES: readonly number[] = [
  ...[0xff, 0xff, 0x21, 0x21, 0x43, 0x43, 0x65, 0x71],
  ...[0xff, 0xff, 0xa1, 0xa1, 0xff, 0xff, 0xff, 0xf1],
];

export class Ami386xtBoard extends AtBoard {
  private readonly controller: Ami386xtMemory;
  /** Bit 0 of ports 460h and 461h. */
  private readonly latches: number[] = [0, 1];

  constructor(private readonly fittings: AtFittings) {
    const description = ISA_MACHINES['ami-386xt'];
    super({ description, processor: '386DX', clockNs: FAST_CLOCK_NS, bus: { timings: AT_TIMINGS } }, fittings);
    const { board } = this.bus;
    this.controller = new Ami386xtMemory(this.ram, this.link, this.bus, fittings);
    this.link.interposer = this.controller;
    board.onMasterWrite = (address, bytes) => this.controller.snoop(address, bytes);
    board.route({
      boardPort,
      smemStrobes: (address) => !(fittings.switches.boardVideoRom && contains(VIDEO_ROM_RANGE, address)),
    });
    const read = (offset: number): number => UNDRIVEN_BITS | this.latches[offset];
    this.attach({ read, write: (offset, value) => this.setLatch(offset, value & 1) }, CACHE_PORT, [0, SPEED]);
    this.powerOn();
  }

  override get isFast(): boolean {
    return this.latches[SPEED] === 1;
  }

  override reset(): void {
    this.powerOn();
    super.reset();
  }

  override poke(address: number, byte: number): void {
    super.poke(address, byte);
    this.controller.snoop(address, 1);
  }

  override spoilCache(): void {
    this.controller.spoilCache();
  }

  private powerOn(): void {
    this.controller.powerOn();
    this.latches[0] = 0;
    this.setLatch(SPEED, this.fittings.switches.startSlow ? 0 : 1);
  }

  private setLatch(offset: number, bit: number): void {
    const wasFast = this.isFast;
    this.latches[offset] = bit;
    const { isFast } = this;
    this.controller.select(isFast, this.latches[0] === 1);
    if (isFast === wasFast) return;
    const low = this.fittings.switches.lowSpeed8Mhz ? AT_8_MHZ : AT_6_MHZ;
    if (isFast) this.link.setSpeed(1, FAST_CLOCK_NS);
    else this.link.setSpeed(CLOCKS_IN_SLOW_CYCLE, low.cycleNs);
    this.bus.board.setTimings(isFast ? AT_TIMINGS : slowTimings(low));
  }
}

/** Ten address lines are decoded, but for the 16 ports at 460h. */
function boardPort(address: number): number {
  if ((address & CONTROL_PORTS_MASK) === CACHE_PORT) return address;
  const port = address & 0x3ff;
  const decoded = port & (DECODED_LINES[port >> 4] ?? port);
  // Port 61h does not look at the line that tells the keyboard controller's two ports apart.
  return decoded === 0x65 ? 0x61 : decoded;
}
