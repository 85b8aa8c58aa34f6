// Plays the cycles that have AEN high: DMA transfers, at the least times of their type, and refresh.
import { describeAddress, JUST, NEVER, nsToTicks, roundedNs } from '@mca-kit/sim';
import type { DmaTiming } from '../spec.ts';
import {
  awaitReady,
  checkSharedLines,
  measureRelease,
  measureWait,
  noAnswer,
  type PinAnswer,
  takeData,
} from './command.ts';
import { AEN_HOLD_TICKS, AEN_SETUP_TICKS, type CyclePlayer, commandPinsOf } from './cycle-player.ts';
import type { IsaPinPort } from './isa-pin-port.ts';
import { ISA_PIN, type IsaPinName, LA_MASK } from './isa-pins.ts';
import { CARD_LIMITS, DMA_EDGES, GIVEN_LIMITS } from './limits.ts';

const { SA, LA, SD, BALE, AEN, TC } = ISA_PIN;

/** t34f, t34h and t34i: how the memory command lies round the I/O command. Then t40a, and t33b. */
const READ_TO_MEMW_TICKS: number = nsToTicks(235);
const OUTER_HOLD_TICKS: number = nsToTicks(50);
const READY_DUE_TICKS: number = nsToTicks(CARD_LIMITS.t40a.limitNs);
const ADDRESS_HOLD_TICKS: number = nsToTicks(51);
/** t62a, t65a and t64b. */
const REFRESH_SETUP_TICKS: number = nsToTicks(120);
const REFRESH_WIDTH_TICKS: number = nsToTicks(220);
/** A fall of DRQ within this time is taken for the result of the transfer before it. */
const DEMAND_PAUSE_TICKS: number = nsToTicks(1000);
/** Steady data lasts this much longer than it must. */
const STEADY_HOLD_TICKS: number = nsToTicks(300);

export interface PlayedTransfer {
  readonly channel: number;
  readonly address: number;
  readonly operation: 'to-memory' | 'from-memory' | 'verify';
  readonly bytes: number;
  /** What the other end puts on SD. Without it this card is the source. */
  readonly value?: number;
  /** Whether `value` is there from before the command until long after it, and not only for the least time. */
  readonly isSteady?: boolean;
  readonly timing: DmaTiming;
  readonly terminalCount?: boolean;
  /** Whether the card asked for it, and whether its ADF claims the memory. */
  readonly isOwn: boolean;
  readonly isClaimed?: boolean;
}

export class DmaPlayer {
  /** The channel whose -DACK is low. */
  private channel: number | undefined = undefined;
  private releaseTicks: number = NEVER;

  constructor(
    private readonly port: IsaPinPort,
    private readonly cycles: CyclePlayer,
  ) {}

  /** Takes the bus from the processor, and lowers -DACK `leadTicks` before the time that it gives. */
  acknowledge(channel: number, leadTicks: number = 0): number {
    const { port } = this;
    if (channel === this.channel) return port.nowTicks;
    this.release();
    this.channel = channel;
    this.holdProcessor();
    const readyTicks = port.nowTicks + Math.max(AEN_SETUP_TICKS, leadTicks);
    port.pulseLow(ISA_PIN[dackName(channel)], readyTicks - leadTicks);
    return readyTicks;
  }

  /** Raises -DACK, if one is low, and gives the bus back. */
  release(): void {
    const { port, channel } = this;
    if (channel === undefined) return;
    this.channel = undefined;
    const atTicks = Math.max(this.releaseTicks, port.nowTicks);
    port.drive(atTicks, ISA_PIN[dackName(channel)], 1);
    this.returnBus(atTicks);
  }

  /** -DACK stays low afterwards, for the next transfer of a block. */
  transfer(transfer: PlayedTransfer, spy?: () => void): PinAnswer {
    const { port, cycles } = this;
    const { channel, address, operation, bytes, value, isOwn } = transfer;
    port.occasion = () => `a transfer on DMA channel ${channel}, at ${describeAddress('memory', address)}`;
    const edges = DMA_EDGES[transfer.timing];
    const toMemory = operation !== 'from-memory';
    const strobe = toMemory ? edges.read : edges.write;
    const isFirst = channel !== this.channel;
    const readyTicks = this.acknowledge(channel, nsToTicks(strobe.fromDack));
    const startTicks = port.nowTicks;
    const leadTicks = nsToTicks(Math.max(0, strobe.terminalCount - strobe.width));
    const commandTicks = Math.max(
      readyTicks,
      startTicks + leadTicks,
      cycles.endTicks + nsToTicks(isFirst ? 0 : strobe.recovery),
    );
    port.commandTicks = commandTicks;
    this.sendAddress(address, bytes === 2 || (address & 1) === 1);

    // The controller drives no memory command at the faster timings, which only the board's own memory can have.
    const hasMemory = operation !== 'verify' && transfer.timing === 'compatible';
    const memoryPins = hasMemory ? commandPinsOf('memory', address, toMemory) : [];
    const ioPins = operation === 'verify' ? [] : commandPinsOf('io', 0, !toMemory);
    const memoryTicks = commandTicks + (toMemory ? READ_TO_MEMW_TICKS : 0);
    for (const pin of ioPins) port.pulseLow(pin, commandTicks);
    for (const pin of memoryPins) port.pulseLow(pin, memoryTicks);
    let endTicks = commandTicks + nsToTicks(strobe.width);
    if (transfer.terminalCount) port.drive(endTicks - nsToTicks(strobe.terminalCount), TC, 1);
    const lanes = bytes === 2 ? 0xffff : 0xff;
    const data = bytes === 2 ? (value ?? 0) : ((value ?? 0) & 0xff) * 0x101;
    const mayTakeForPort = operation === 'to-memory' && !isOwn && !port.model.inputs.includes(dackName(channel));
    if (value === undefined || mayTakeForPort) port.dataFromTicks = commandTicks;
    if (value !== undefined && transfer.isSteady) port.drive(startTicks, SD, data);
    else if (value !== undefined) {
      port.drive(startTicks, SD, ~data);
      port.drive(toMemory ? memoryTicks : endTicks - nsToTicks(edges.dataSetup), SD, data);
    }
    port.showAt(commandTicks - 1, spy);
    if (hasMemory) {
      port.runTo(memoryTicks + READY_DUE_TICKS);
      endTicks = Math.max(
        endTicks,
        awaitReady(port) + nsToTicks(GIVEN_LIMITS.t7i.limitNs) + (toMemory ? OUTER_HOLD_TICKS : 0),
      );
    }

    const memoryEndTicks = endTicks + (toMemory ? -OUTER_HOLD_TICKS : OUTER_HOLD_TICKS);
    const lastTicks = hasMemory ? Math.max(endTicks, memoryEndTicks) : endTicks;
    for (const pin of ioPins) port.drive(endTicks, pin, 1);
    for (const pin of memoryPins) port.drive(memoryEndTicks, pin, 1);
    port.drive(endTicks + nsToTicks(edges.terminalCountHold), TC, 0);
    const holdTicks = nsToTicks(edges.dataHold) + (transfer.isSteady ? STEADY_HOLD_TICKS : 0);
    if (value !== undefined) port.drive(endTicks + holdTicks, SD, ~data);
    this.releaseTicks = endTicks + nsToTicks(strobe.dackHold);
    port.showAt(endTicks - 1, spy);
    port.runTo(
      Math.min(
        this.releaseTicks,
        Math.max(lastTicks + ADDRESS_HOLD_TICKS, endTicks + nsToTicks(edges.terminalCountHold)),
      ),
    );
    spy?.();
    cycles.endTicks = endTicks;

    const answer = noAnswer();
    // With no memory command, IOCHRDY extends nothing.
    const wait = hasMemory ? measureWait(port, endTicks, CARD_LIMITS.t40a, memoryTicks) : undefined;
    if (wait) answer.waitNs = roundedNs(wait[1] - wait[0]);
    answer.isWide = port.outputs.low(ISA_PIN['-MEMCS16'], endTicks - JUST) !== 0;
    if (value === undefined && operation !== 'verify') {
      const isHighByte = !toMemory && answer.isWide && bytes === 1 && (address & 1) === 1;
      const steadyTicks = takeData(port, endTicks, isHighByte ? 0xff00 : lanes, answer);
      if (toMemory && !wait) port.meter.hold(CARD_LIMITS[edges.readData], SD, commandTicks, steadyTicks);
      if (toMemory && bytes === 1 && port.outputs.driven(SD, endTicks - JUST) & 0xff00) {
        port.report('isa-wrong-lane', `the card drove SD8 to SD15 in ${port.occasion()}, which moves bytes`, 'DMA');
      }
      // The card may take longer to let go of SD than -DACK stays low.
      if (port.outputs.driven(SD) && port.nowTicks === this.releaseTicks) this.release();
      measureRelease(port, lastTicks, CARD_LIMITS.t36c);
    }
    if (mayTakeForPort && value !== undefined && port.outputs.driven(SD, endTicks - JUST)) {
      port.report('aen-ignored', `the card drove SD in ${port.occasion()}`, '');
    }
    port.dataFromTicks = Infinity;
    if (!isOwn && !transfer.isClaimed && !answer.isWide) checkSharedLines(port, endTicks - JUST);
    return answer;
  }

  /** Repeats a transfer under one -DACK until DRQ falls, and measures that. Gives false if it has not after `most`. */
  demand(transfer: PlayedTransfer, most: number): boolean {
    const { port } = this;
    const drq = ISA_PIN[`DRQ${transfer.channel}` as IsaPinName];
    const { lastRequest } = DMA_EDGES[transfer.timing][transfer.operation === 'from-memory' ? 'write' : 'read'];
    for (let count = 0; count < most; count++) {
      this.transfer(transfer);
      const { commandTicks } = port;
      port.runTo(port.nowTicks + DEMAND_PAUSE_TICKS);
      const fellTicks = port.isHigh(drq, commandTicks)
        ? port.outputs.firstChange(drq, commandTicks, port.nowTicks, -1, -1)
        : commandTicks;
      if (fellTicks === NEVER) continue;
      port.meter.hold(
        CARD_LIMITS[lastRequest],
        drq,
        commandTicks,
        fellTicks,
        undefined,
        'one more transfer may follow',
      );
      return true;
    }
    return false;
  }

  /** A read of memory with -REFRESH low. Only the row, on SA0 to SA15, has a meaning. */
  refresh(address: number): PinAnswer {
    const { port } = this;
    this.release();
    port.occasion = () => 'a refresh cycle';
    this.holdProcessor();
    this.sendAddress(address, false);
    const commandTicks = port.nowTicks + REFRESH_SETUP_TICKS;
    const strobes = commandPinsOf('memory', address, false);
    port.commandTicks = port.dataFromTicks = commandTicks;
    port.pulseLow(ISA_PIN['-REFRESH'], port.nowTicks);
    for (const pin of strobes) port.pulseLow(pin, commandTicks);
    port.runTo(commandTicks + nsToTicks(CARD_LIMITS.t66a.limitNs));
    const endTicks = Math.max(
      commandTicks + REFRESH_WIDTH_TICKS,
      awaitReady(port) + nsToTicks(GIVEN_LIMITS.t7i.limitNs),
    );
    for (const pin of strobes) port.drive(endTicks, pin, 1);
    port.drive(endTicks + AEN_HOLD_TICKS, ISA_PIN['-REFRESH'], 1);
    this.cycles.endTicks = endTicks;
    this.returnBus(endTicks + AEN_HOLD_TICKS);

    const answer = noAnswer();
    const wait = measureWait(port, endTicks, CARD_LIMITS.t66a);
    if (wait) answer.waitNs = roundedNs(wait[1] - wait[0]);
    answer.driven = port.outputs.driven(SD, endTicks - JUST);
    measureRelease(port, endTicks, CARD_LIMITS.t9d);
    return answer;
  }

  /** BALE stays high, so that the latches are transparent. */
  private holdProcessor(): void {
    const { port } = this;
    this.cycles.forgetAddress();
    port.drive(port.nowTicks, AEN, 1);
    port.drive(port.nowTicks, BALE, 1);
  }

  private returnBus(atTicks: number): void {
    const { port } = this;
    const endTicks = Math.max(atTicks, this.cycles.endTicks + AEN_HOLD_TICKS);
    port.drive(endTicks, AEN, 0);
    port.drive(endTicks, BALE, 0);
    port.runTo(endTicks);
  }

  private sendAddress(address: number, usesHighByte: boolean): void {
    const { port } = this;
    port.drive(port.nowTicks, SA, address);
    port.drive(port.nowTicks, LA, address & LA_MASK);
    port.drive(port.nowTicks, ISA_PIN['-SBHE'], usesHighByte ? 0 : 1);
    port.float(port.nowTicks, SD);
  }
}

function dackName(channel: number): IsaPinName {
  return `-DACK${channel}` as IsaPinName;
}
