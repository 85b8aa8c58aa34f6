import { type BusSignal, byteMask, EdgeQueue, type EdgeSink, nsToTicks, type TraceSink } from '@mca-kit/sim';
import type { IsaCycle } from '../cycles/cycle.ts';
import type { IsaLineChange, IsaRefresh } from '../observer.ts';
import type { IsaEvent } from './events.ts';
import { signalOf } from './signals.ts';

/** A command ends with its cycle. The data, and all that selects, stay this much longer. */
const HOLD_TICKS: number = nsToTicks(50);
/** From the start of a cycle to SA, and to the rise of BALE. */
const ADDRESS_TICKS: number = nsToTicks(60);
/** From a command to a slave's -0WS or IOCHRDY. */
const ANSWER_TICKS: number = nsToTicks(25);
/** How long before the end of the command read data is drawn. */
const READ_SETUP_TICKS: number = nsToTicks(40);

/** Draws events as the edges of ISA's signals. SYSCLK, OSC and EISA's own handshake are left out. */
export class IsaWaveform implements TraceSink<IsaEvent> {
  private readonly queue: EdgeQueue;
  private readonly index: ReadonlyMap<string, number>;

  constructor(signals: readonly BusSignal[], sink: EdgeSink) {
    this.queue = new EdgeQueue(signals, sink);
    this.index = new Map(signals.map(({ name }, index) => [name, index]));
  }

  record(event: IsaEvent): void {
    this.queue.advance(event.atTicks);
    if (event.type === 'cycle') this.drawCycle(event.cycle);
    else if (event.type === 'refresh') this.drawRefresh(event.refresh);
    else if (event.type === 'line') this.drawLine(event.atTicks, event.change);
  }

  finish(): void {
    this.queue.finish();
  }

  private drawCycle(cycle: IsaCycle): void {
    const { startTicks: start, master, space, write } = cycle;
    const end = start + cycle.durationTicks;
    const command = start + cycle.commandTicks;
    this.drawAddress(cycle, end);
    if (cycle.terminalCount) this.pulse('T/C', command, end + HOLD_TICKS);
    if (cycle.verify) return;

    if (cycle.dmaTiming) this.pulse(write ? '-IOR' : '-IOW', command, end);
    if (space === 'io') this.pulse(write ? '-IOW' : '-IOR', command, end);
    // In DMA, the source has its command first.
    const lead = cycle.durationTicks / 4;
    const memoryCommand = cycle.dmaTiming ? (write ? command + lead : Math.max(command - lead, start)) : command;
    if (cycle.memStrobe) this.pulse(write ? '-MEMW' : '-MEMR', memoryCommand, end);
    if (cycle.smemStrobe) this.pulse(write ? '-SMEMW' : '-SMEMR', memoryCommand, end);

    if (!cycle.board && cycle.width > 8) {
      const size = cycle.width === 32 ? '-EX32' : space === 'io' ? '-IOCS16' : '-MEMCS16';
      this.pulse(size, start + ADDRESS_TICKS, end + HOLD_TICKS);
    }
    if (cycle.zeroWait) this.pulse('-0WS', command + ANSWER_TICKS, end);
    if (cycle.waitTicks > ANSWER_TICKS) this.pulse('IOCHRDY', command + ANSWER_TICKS, command + cycle.waitTicks);

    const isDriven = write || cycle.board || cycle.selectedSlots !== 0;
    if (!isDriven) return;
    const laneBytes = cycle.dmaTiming ? 1 : cycle.width >> 3;
    const shift = 8 * (cycle.address & (laneBytes - 1));
    const dataTicks = write && master.kind !== 'dma' ? start + ADDRESS_TICKS : end - READ_SETUP_TICKS;
    this.set('SD', dataTicks, cycle.data << shift, ~(byteMask(cycle.bytes) << shift));
    this.set('SD', end + HOLD_TICKS, 0, -1);
  }

  private drawAddress(cycle: IsaCycle, end: number): void {
    const { startTicks: start, address, offeredBytes, master } = cycle;
    const isProcessor = master.kind === 'processor';
    const addressTicks = start + ADDRESS_TICKS;
    this.set('LA23-17', isProcessor ? start : addressTicks, (address >>> 17) & 0x7f);
    this.set('-LA31-24', isProcessor ? start : addressTicks, ~(address >>> 24) & 0xff);
    this.set('SA', addressTicks, address & 0xfffff);
    this.set('-SBHE', addressTicks, Number(offeredBytes === 1 && (address & 1) === 0));
    this.set('-BE', addressTicks, ~(((1 << offeredBytes) - 1) << (address & 3)) & 0xf);
    if (isProcessor) this.pulse('BALE', addressTicks, start + nsToTicks(cycle.timings.sysclkNs));
    else this.pulse('BALE', start + HOLD_TICKS, end + HOLD_TICKS);
    if (master.kind === 'dma') this.pulse('AEN', start + HOLD_TICKS, end + HOLD_TICKS);
  }

  private drawRefresh({ startTicks: start, durationTicks, address, slot }: IsaRefresh): void {
    const end = start + durationTicks;
    for (const name of slot === 0 ? ['-REFRESH', 'BALE', 'AEN'] : ['-REFRESH', 'BALE'])
      this.pulse(name, start + HOLD_TICKS, end);
    this.set('SA', start + ADDRESS_TICKS, address);
    for (const name of ['-MEMR', '-SMEMR']) this.pulse(name, start + 0.4 * durationTicks, start + 0.8 * durationTicks);
  }

  private drawLine(atTicks: number, change: IsaLineChange): void {
    const { line, active } = change;
    const isGrant = line === 'MAK' || line === 'MASTER' || line.startsWith('DACK');
    const signal = this.index.get(signalOf(change));
    const delayTicks = isGrant ? (active ? ADDRESS_TICKS : HOLD_TICKS) : 0;
    if (signal !== undefined) this.queue.pull(atTicks + delayTicks, signal, active);
  }

  private set(name: string, atTicks: number, value: number, floating: number = 0): void {
    const signal = this.index.get(name);
    if (signal !== undefined) this.queue.set(Math.round(atTicks), signal, value, floating);
  }

  private pulse(name: string, fromTicks: number, toTicks: number): void {
    const signal = this.index.get(name);
    if (signal === undefined) return;
    this.queue.pull(Math.round(fromTicks), signal, true);
    this.queue.pull(Math.round(toTicks), signal, false);
  }
}
