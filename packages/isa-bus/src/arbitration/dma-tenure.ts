import { byteMask, bytesWithin, describeAddress, formatHex, nsToTicks, slotBit, ticksToNs } from '@mca-kit/sim';
import type { IsaCycle } from '../cycles/cycle.ts';
import { timeTransfer } from '../cycles/timing.ts';
import type { PagedChannel } from '../dma/at-dma.ts';
import { REFRESH_LIMIT_NS, type Requester, Tenure, type TenureParts } from './tenure.ts';

/** A channel that is not in compatible timing gives the bus back within this many SYSCLKs of any other request. */
const PREEMPTION_SYSCLKS = 32;

/** One service of a DMA channel: a transfer, a block, or as many as the slave demands. */
export class DmaTenure extends Tenure {
  private readonly registers: PagedChannel;
  private transfers: number = 0;

  constructor(parts: TenureParts, channel: number, slot: number, requesters: readonly Requester[]) {
    super(parts, { kind: 'dma', slot, channel }, requesters);
    this.registers = parts.dma.channels[channel];
  }

  override begin(): void {
    const { clock, timings } = this.parts.context;
    super.begin();
    clock.advanceTicks(nsToTicks(timings.dmaStartNs));
  }

  step(): boolean {
    const { dma, context, engine } = this.parts;
    const { number, mode, timing, takesEndOfProcess } = this.registers;
    const cycle = this.transfer();
    const isStopped = takesEndOfProcess && this.requesters.some(({ slave }) => slave?.endOfProcess);
    const isOver = dma.finishTransfer(number, isStopped);
    if (cycle.terminalCount)
      for (const { slot, slave } of this.requesters) this.guard(slot, () => slave?.terminalCount?.());
    engine.end(cycle);
    context.clock.advanceTicks(cycle.durationTicks);
    this.transfers++;
    if (isOver || mode === 'single' || (mode === 'demand' && !dma.hasRequest(number))) return false;
    const limitTicks = this.preemptedAtTicks + nsToTicks(PREEMPTION_SYSCLKS * context.timings.sysclkNs);
    if (timing === 'compatible' || context.clock.nowTicks + cycle.durationTicks <= limitTicks) return true;
    if (mode === 'block') dma.resume(number);
    return false;
  }

  override end(): void {
    const { context, refresh } = this.parts;
    const { clock, monitor } = context;
    const { number, timing } = this.registers;
    super.end();
    const heldNs = ticksToNs(clock.nowTicks - this.startTicks);
    if (heldNs <= REFRESH_LIMIT_NS || timing !== 'compatible' || this.transfers < 2 || !refresh.isRunning) return;
    monitor.report(
      'dma-holds-refresh',
      this.master.slot,
      `DMA channel ${number} kept the bus for ${heldNs / 1000} us`,
      number,
    );
  }

  private transfer(): IsaCycle {
    const { engine, dma } = this.parts;
    const { registers } = this;
    const { type, physicalAddress: address } = registers;
    if (registers.wrapped && type !== 'verify') this.reportWrap(address);
    const cycle = engine.begin(this.master, 'memory', type === 'write', address, registers.bytes);
    cycle.verify = type === 'verify';
    cycle.terminalCount = dma.pulsesTerminalCount(registers.number) && !registers.takesEndOfProcess;
    cycle.dmaTiming = cycle.verify ? 'compatible' : this.timingAt(address);
    cycle.signedData = byteMask(cycle.bytes);
    engine.present(cycle);
    if (cycle.verify) this.verify(cycle);
    else {
      if (!cycle.write) this.moveMemory(cycle);
      for (const requester of this.requesters) this.guard(requester.slot, () => this.moveSlave(cycle, requester));
      if (cycle.dmaTiming === 'compatible') this.movePorts(cycle);
      if (cycle.write) this.moveMemory(cycle);
    }
    timeTransfer(cycle, engine.slaves.waitNs);
    return cycle;
  }

  /** The faster timings need the board's memory or an EISA slave's. */
  private timingAt(address: number): IsaCycle['dmaTiming'] {
    const { map, slaves, cycle } = this.parts.engine;
    const { timing } = this.registers;
    if (timing === 'compatible' || (slaves.masterRam ?? map.ram)?.contains(address)) return timing;
    if (map.followers.length > 0) return 'compatible';
    slaves.select(cycle, address);
    return cycle.width === 32 ? timing : 'compatible';
  }

  private verify(cycle: IsaCycle): void {
    cycle.board = cycle.memStrobe = cycle.smemStrobe = false;
    cycle.selectedSlots = 0;
    cycle.width = 8;
    cycle.decodedAddress = cycle.address;
    for (const { slot, slave } of this.requesters) this.guard(slot, () => slave?.verify?.());
  }

  private moveMemory(cycle: IsaCycle): void {
    const { engine, dma, context } = this.parts;
    for (let done = 0; done < cycle.bytes; ) {
      const address = (cycle.address + done) >>> 0;
      engine.slaves.select(cycle, address);
      const bytes = bytesWithin(cycle.width, address, cycle.bytes - done);
      const data = engine.slaves.transfer(cycle, address, cycle.signedData >> (8 * done), bytes);
      cycle.signedData &= ~((~data & byteMask(bytes)) << (8 * done));
      cycle.decodedAddress -= done;
      done += bytes;
      const isTooNarrow = done < cycle.bytes && cycle.selectedSlots !== 0 && cycle.width === 8;
      if (!isTooNarrow || dma.splitsTransfers(this.registers.number)) continue;
      const place = describeAddress('memory', address);
      context.monitor.report('dma-width', this.master.slot, `a 16-bit transfer met 8-bit memory at ${place}`, 'memory');
      break;
    }
    cycle.zeroWait = false;
    if (cycle.dmaTiming !== 'compatible') cycle.memStrobe = cycle.smemStrobe = false;
  }

  private moveSlave(cycle: IsaCycle, { slot, slave, master }: Requester): void {
    const { context, engine } = this.parts;
    const { number, portBytes } = this.registers;
    if (!slave || !(cycle.write ? slave.read : slave.write)) {
      if (slot !== this.master.slot) return;
      const what = master
        ? 'is not in cascade mode'
        : `${cycle.write ? 'reads from' : 'writes to'} a card that cannot do so`;
      context.monitor.report('dma-mode', slot, `DMA channel ${number} ${what}`, number);
      return;
    }
    const { width = 8 * portBytes } = slave;
    if (width !== 8 * portBytes) {
      const message = `DMA channel ${number} moves ${8 * portBytes} bits, and the card ${width}`;
      context.monitor.report('dma-width', slot, message, number);
    }
    const bytes = Math.min(cycle.bytes, width / 8);
    if (cycle.write) cycle.signedData &= (slave.read?.(bytes) ?? -1) | ~byteMask(bytes);
    else slave.write?.((cycle.signedData & byteMask(bytes)) >>> 0, bytes);
    engine.slaves.noteWait(cycle, slot, slave.waitNs);
  }

  /** A card that ignores AEN sees the I/O command with the memory address. */
  private movePorts(cycle: IsaCycle): void {
    const { context, engine } = this.parts;
    for (const slot of engine.map.aenIgnorers) {
      const port = cycle.address & slot.portMask;
      const slave = slot.mayAnswerPort(port) ? slot.decode('io', port) : undefined;
      if (!slave) continue;
      cycle.aenIgnoredSlots |= slotBit(slot.slot);
      const message = `the card took DMA ${describeAddress('memory', cycle.address)} for ${describeAddress('io', port)}`;
      context.monitor.report('aen-ignored', slot.slot, message);
      if (cycle.write) cycle.signedData &= slot.guard(() => slave.read(port, 1)) | ~0xff;
      else slot.guard(() => slave.write(port, cycle.signedData & 0xff, 1));
    }
  }

  private reportWrap(to: number): void {
    const { observers, monitor, clock } = this.parts.context;
    const { number: channel, isShifted, decrements, portBytes } = this.registers;
    const { slot } = this.master;
    const from = to + (decrements ? -1 : 1) * ((isShifted ? 0x20000 : 0x10000) - portBytes);
    for (const observer of observers.list) observer.dmaWrap?.({ channel, slot, from, to, atTicks: clock.nowTicks });
    monitor.report(
      'dma-wrap',
      slot,
      `DMA channel ${channel} went from ${formatHex(from, 6)} to ${formatHex(to, 6)}`,
      channel,
    );
  }
}
