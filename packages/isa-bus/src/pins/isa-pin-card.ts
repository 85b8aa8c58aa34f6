/**
 * Puts a pin model in an ISA slot. The model sees every cycle of the slots edge by edge, and its outputs decide how each
 * goes. Every change of an output is held to its limit.
 * Not modelled: EISA's pins; a card that is both a bus master and a DMA slave; a change of SYSCLK at run time.
 */
import { type Alarm, nsToTicks, type Plot, plotPins, type Space, type TimingLog } from '@mca-kit/sim';
import type { IsaCard, IsaConnector, IsaLine, IsaSlave } from '../card.ts';
import type { IsaCycle } from '../cycles/cycle.ts';
import { IOCHRDY_LIMIT_NS } from '../cycles/slaves.ts';
import type { IsaTimings } from '../spec.ts';
import { noAnswer, type PinAnswer, showsAnswer } from './command.ts';
import { cornerOfBoard, type IsaCorner } from './corners.ts';
import { CyclePlayer, type PlayedAccess } from './cycle-player.ts';
import { DmaPlayer, type PlayedTransfer } from './dma-player.ts';
import { IsaPinPort } from './isa-pin-port.ts';
import { ISA_CARD_OUTPUTS, ISA_PIN, type IsaPinModel, type IsaPinName, MASTER_PINS, numberedPins } from './isa-pins.ts';
import { IsaPinMaster } from './pin-master.ts';
import { RequestPins } from './request-pins.ts';

/** A real RESET DRV lasts milliseconds, which would take a simulator seconds. */
const RESET_TICKS: number = nsToTicks(20_000);
const SETTLE_TICKS: number = nsToTicks(120);
/** A card that is ahead of the bus by less loses that lead when next idle. More would make its timers late. */
const LONGEST_LEAD_TICKS: number = nsToTicks(1000);
/** After one of its own cycles a card is looked at this soon, and then less and less often. */
const FIRST_POLL_NS = 250;
const REFRESH_PERIOD_NS = 15_000;

export interface IsaPinCardOptions {
  /** How often the card is run on a quiet bus. */
  readonly pollNs: number;
  /** ISA shows no sign of who takes a write, so the bus is told that the card takes those that it claims. */
  claims(space: Space, address: number): boolean;
  /** As `IsaCard.ioAddressBits`. The pins get every line in any case. */
  readonly ioAddressBits: number;
  /** How many of the data lines the card has. */
  readonly dataBits: 8 | 16;
  /** Present if the model has SYSCLK, which must start low. */
  readonly sysclk?: { readonly isInverted: boolean };
}

interface Parts {
  readonly connector: IsaConnector;
  readonly port: IsaPinPort;
  readonly cycles: CyclePlayer;
  readonly dma: DmaPlayer;
  readonly master: IsaPinMaster;
  readonly requests: RequestPins;
  readonly pollAlarm: Alarm;
}

export class IsaPinCard implements IsaCard {
  readonly ioAddressBits: number;
  readonly memoryAddressBits = 24;
  /** What the card did in its own latest DMA transfer. */
  lastTransfer: PinAnswer = noAnswer();
  /** The outputs that were active as the latest reset ended. */
  activeInReset: readonly IsaPinName[] = [];
  private answer: PinAnswer = noAnswer();
  private connected: Parts | undefined = undefined;
  /** The bus's cycle, until the card has had it. */
  private pending: IsaCycle | undefined = undefined;
  /** The channel whose -DACK the bus holds for this card. */
  private ownChannel: number | undefined = undefined;
  private corner: IsaCorner | undefined = undefined;
  private boardTimings: IsaTimings | undefined = undefined;
  /** The model's time less the bus's. */
  private offsetTicks: number = 0;
  private pollNs: number = FIRST_POLL_NS;
  private refreshRow: number = 0;

  /** `start` is called when the card goes into its slot, since only then is SYSCLK known. */
  constructor(
    private readonly start: (sysclkNs: number) => IsaPinModel,
    private readonly options: IsaPinCardOptions,
  ) {
    this.ioAddressBits = options.ioAddressBits;
  }

  get dataBits(): number {
    return this.options.dataBits;
  }

  get hasSysclk(): boolean {
    return this.options.sysclk !== undefined;
  }

  get isConnected(): boolean {
    return this.connected !== undefined;
  }

  /** The latest address that the card was shown by a master. */
  get lastAccess(): PlayedAccess | undefined {
    return this.connected?.cycles.lastAccess;
  }

  get pinModel(): IsaPinModel {
    return this.parts.port.model;
  }

  /** The outputs that are active, or that are driven and should float. On a quiet bus a card has none but requests. */
  get activeOutputs(): IsaPinName[] {
    const { outputs } = this.parts.port;
    return ISA_CARD_OUTPUTS.filter((name) => {
      const pin = ISA_PIN[name];
      if (name === 'SD' || MASTER_PINS.includes(pin)) return outputs.driven(pin) !== 0;
      // These two are address decodes, and some address is always there.
      if (name === '-MEMCS16' || name === '-IOCS16') return false;
      return /^(IRQ|DRQ)/.test(name) ? this.parts.port.isHigh(pin) : outputs.low(pin) !== 0;
    });
  }

  /** Whether the card drives a pin at all. */
  drives(name: IsaPinName): boolean {
    return this.parts.port.outputs.driven(ISA_PIN[name]) !== 0;
  }

  /** Whether an IRQ or DRQ pin floated just before it last rose. */
  roseFromFloating(name: IsaPinName): boolean {
    return this.parts.requests.risenFromFloating.has(ISA_PIN[name]);
  }

  connect(connector: IsaConnector): void {
    const { sysclkNs } = connector.timings;
    const model = this.start(sysclkNs);
    const port = new IsaPinPort(model, connector.slot);
    port.onFault = (rule, message, subject): void => connector.report(rule, message, subject);
    const periodTicks = nsToTicks(sysclkNs);
    const { sysclk } = this.options;
    const cycles = new CyclePlayer(port, sysclk && { periodTicks, fallTicks: sysclk.isInverted ? periodTicks / 2 : 0 });
    const dma = new DmaPlayer(port, cycles);
    const lines = (family: 'IRQ' | 'DRQ', lineOf: (number: number) => IsaLine): Map<number, IsaLine> => {
      // What is wired to the second connector reaches nothing in an 8-bit slot.
      const isThere = (number: number): boolean =>
        connector.width > 8 || (family === 'IRQ' ? number < 10 : number > 0 && number < 4);
      const pins = [...numberedPins(model.outputs, family)].filter(([number]) => isThere(number));
      return new Map(pins.map(([number, pin]) => [pin, lineOf(number)]));
    };
    const irqs = lines('IRQ', (level) => connector.irq(level));
    const drqs = lines('DRQ', (channel) => this.joinChannel(connector, channel, model.outputs.includes('-MASTER')));
    this.connected = {
      ...{ connector, port, cycles, dma },
      master: new IsaPinMaster(port, dma, () => connector.timings.sysclkNs),
      requests: new RequestPins(port, irqs, drqs, connector.channelCheck),
      pollAlarm: connector.alarm(() => this.pollAndRefresh()),
    };
    this.align();
    connector.follow({
      beginCycle: (cycle) => this.beginCycle(cycle),
      endCycle: (cycle) => this.endCycle(cycle),
      endReset: () => this.endReset(),
    });
  }

  reset(): void {
    const { port, dma, master, requests } = this.parts;
    port.inReset = true;
    if (master.isGranted) master.takeBusBack();
    dma.release();
    port.dataFromTicks = Infinity;
    port.drive(port.nowTicks, ISA_PIN.RESET_DRV, 1);
    port.runTo(port.nowTicks + RESET_TICKS);
    requests.followAll();
    this.activeInReset = this.activeOutputs;
    this.align();
  }

  decode(space: Space, address: number): IsaSlave | undefined {
    const { pending: cycle, options } = this;
    if (!cycle) return undefined;
    if (cycle.master.kind === 'dma') return options.claims(space, address) ? this.memoryOfTransfer() : undefined;
    const answer = this.playCycle(cycle, space === 'io' ? cycle.address : address, false);
    const isClaimedWrite = cycle.write && options.claims(space, space === 'io' ? cycle.address : address);
    if (!showsAnswer(answer) && !isClaimedWrite && !(answer.isWide && space === 'io')) return undefined;
    const { isWide, waitNs, zeroWait, value } = answer;
    return { width: isWide ? 16 : 8, waitNs, zeroWait, read: () => value, write: () => {} };
  }

  drivesMemcs16(): boolean {
    return !this.pending && this.answer.isWide;
  }

  /** Runs the card up to the bus's present, unless it has -DACK. */
  poll(): void {
    if (this.ownChannel === undefined) this.parts.port.runTo(this.busTicks);
  }

  /** Runs the card a little past the present: for after a change on its own side. */
  settle(): void {
    const { port } = this.parts;
    if (this.ownChannel === undefined) port.runTo(port.nowTicks + SETTLE_TICKS);
    this.pollSoon(0);
  }

  /** Runs the card at this timing from now on, with no gaps between cycles, or at the board's own. */
  setCorner(corner: IsaCorner | undefined): void {
    this.corner = corner;
    this.boardTimings = undefined;
  }

  /** Sends margins and breaches of timing to this log, and not to the monitor. */
  setLog(log: TimingLog | undefined): void {
    this.parts.port.meter.log = log;
  }

  /** Whether -MEMCS16 may come from a decode of SA, which the 82378 allows. It starts true. */
  allowMemcs16FromSa(isAllowed: boolean): void {
    this.parts.cycles.allowsMemcs16FromSa = isAllowed;
  }

  /** Extends every cycle that the card runs as a master, as a slow slave would. */
  extendMasterCycles(waitNs: number): void {
    this.parts.master.leastWaitNs = waitNs;
  }

  /** Gives this card alone a cycle, in no time of the bus's. `spy` is called before, in and after the command. */
  probe(access: Omit<PlayedAccess, 'isClaimed'>, spy?: () => void): PinAnswer {
    const isClaimed = this.options.claims(access.space, access.address);
    return this.apart(({ cycles }) => cycles.play({ ...access, isClaimed }, spy));
  }

  /** The same for a DMA transfer. */
  probeTransfer(transfer: Omit<PlayedTransfer, 'isClaimed'>, spy?: () => void): PinAnswer {
    const isClaimed = this.options.claims('memory', transfer.address);
    return this.apart(({ dma }) => {
      const answer = dma.transfer({ ...transfer, isClaimed }, spy);
      dma.release();
      return answer;
    });
  }

  /** Serves the card's request in demand mode. Gives false if DRQ is still high after `most` transfers. */
  probeDemand(transfer: Omit<PlayedTransfer, 'isClaimed'>, most: number): boolean {
    const { dma } = this.parts;
    this.catchUp();
    const hasFallen = dma.demand(transfer, most);
    dma.release();
    this.align();
    return hasFallen;
  }

  /** Leaves the card so far into a command. A reset must follow. */
  breakOffCycle(access: Omit<PlayedAccess, 'isClaimed'>, afterNs: number): void {
    this.catchUp();
    this.parts.cycles.breakOff({ ...access, isClaimed: true }, afterNs);
  }

  /** Leaves a master that is asking so far into its tenure. A reset must follow. */
  breakOffTenure(channel: number, afterNs: number): void {
    const { port, master } = this.parts;
    this.catchUp();
    master.grant(channel);
    port.runTo(port.nowTicks + nsToTicks(afterNs));
  }

  probeRefresh(address: number): PinAnswer {
    return this.apart(({ dma }) => dma.refresh(address));
  }

  /** The pins that moved in the latest stretch of time. */
  plotLatest(ns: number): Plot {
    const { port } = this.parts;
    const fromTicks = Math.max(0, port.nowTicks - nsToTicks(ns));
    return plotPins(port.movedPins(fromTicks, port.nowTicks, ISA_PIN.SD), fromTicks, port.nowTicks, []);
  }

  /** For a fault that only the model can see. */
  protected reportFight(message: string, subject: string): void {
    this.connected?.port.report('isa-card-side-contention', message, subject);
  }

  private get parts(): Parts {
    if (!this.connected) throw new Error('the pin-level card is not in a slot');
    return this.connected;
  }

  /** The bus's present, in the model's time. */
  private get busTicks(): number {
    return nsToTicks(this.parts.connector.nowNs) + this.offsetTicks;
  }

  /** Takes the model's present for this time of the bus's. */
  private align(busTicks: number = nsToTicks(this.parts.connector.nowNs)): void {
    this.offsetTicks = this.parts.port.nowTicks - busTicks;
  }

  private apart(play: (parts: Parts) => PinAnswer): PinAnswer {
    this.catchUp();
    const answer = play(this.parts);
    const { port } = this.parts;
    // The bus judges the waits of its own cycles, and sees none of these.
    if (answer.waitNs > IOCHRDY_LIMIT_NS)
      port.report('iochrdy-timeout', `IOCHRDY was low for ${answer.waitNs} ns in ${port.occasion()}`, '');
    this.align();
    return answer;
  }

  private catchUp(): void {
    const { port, connector } = this.parts;
    if (connector.timings !== this.boardTimings) port.corner = this.corner ?? cornerOfBoard(connector.timings);
    this.boardTimings = connector.timings;
    port.runTo(this.busTicks);
  }

  private endReset(): void {
    const { port, requests } = this.parts;
    port.drive(port.nowTicks, ISA_PIN.RESET_DRV, 0);
    port.runTo(port.nowTicks + LONGEST_LEAD_TICKS);
    port.inReset = false;
    port.occasion = () => 'the time after a reset';
    requests.followAll();
    this.align();
    this.pollSoon(0);
  }

  private pollSoon(afterNs: number): void {
    this.pollNs = FIRST_POLL_NS;
    this.parts.pollAlarm.fireInNs(afterNs + FIRST_POLL_NS);
  }

  /** The bus counts its refresh cycles and does not run them, so a card that has the pin is given its own. */
  private pollAndRefresh(): void {
    const { port, dma, pollAlarm } = this.parts;
    const wantsRefresh = port.model.inputs.includes('-REFRESH');
    this.poll();
    if (wantsRefresh && this.pollNs === REFRESH_PERIOD_NS && this.ownChannel === undefined && !port.inReset) {
      dma.refresh(this.refreshRow++ & 0xff);
    }
    this.pollNs = Math.min(4 * this.pollNs, wantsRefresh ? REFRESH_PERIOD_NS : this.options.pollNs);
    pollAlarm.fireInNs(this.pollNs);
  }

  private joinChannel(connector: IsaConnector, channel: number, isMaster: boolean): IsaLine {
    if (isMaster && connector.width > 8) {
      return connector.busMaster(channel, {
        acknowledge: (active) => this.acknowledge(active ? channel : undefined),
        transfer: (bus) => {
          const { master } = this.parts;
          if (!master.isGranted) master.grant(channel);
          master.work(bus, this.busTicks + nsToTicks(connector.timings.sysclkNs));
        },
      });
    }
    const waitNs = (): number => this.answer.waitNs;
    return connector.dmaSlave(channel, {
      // A 16-bit card may use a channel of either width.
      width: this.options.dataBits === 8 ? 8 : undefined,
      read: () => this.playTransfer(undefined).value,
      write: (value) => void this.playTransfer(value),
      get waitNs(): number {
        return waitNs();
      },
      acknowledge: (active) => this.acknowledge(active ? channel : undefined),
    });
  }

  private acknowledge(channel: number | undefined): void {
    const { port, dma, master } = this.parts;
    if (channel !== undefined) this.catchUp();
    else if (master.isGranted) master.release();
    else dma.release();
    this.ownChannel = channel;
    if (channel !== undefined) return;
    port.runTo(port.nowTicks + SETTLE_TICKS);
    this.align();
    this.pollSoon(0);
  }

  private memoryOfTransfer(): IsaSlave {
    return {
      width: this.pinModel.outputs.includes('-MEMCS16') ? 16 : 8,
      read: () => this.playTransfer(undefined).value,
      write: (_, value) => void this.playTransfer(value),
    };
  }

  private isOwnCycle({ master }: IsaCycle): boolean {
    return master.kind === 'bus-master' && master.slot === this.parts.connector.slot;
  }

  private beginCycle(cycle: IsaCycle): void {
    this.answer = noAnswer();
    this.pending = this.isOwnCycle(cycle) || this.parts.port.inReset ? undefined : cycle;
  }

  private endCycle(cycle: IsaCycle): void {
    const { port, dma, master } = this.parts;
    if (this.isOwnCycle(cycle)) {
      master.slave = { waitNs: cycle.waitNs, isWide: cycle.width > 8 };
      // A master sets its own pace.
      cycle.durationTicks = Math.max(cycle.commandTicks + cycle.waitTicks + 1, port.nowTicks - this.busTicks);
      return;
    }
    if (cycle.master.kind === 'dma') {
      if (this.pending) this.playTransfer(cycle.data);
      if (this.ownChannel === undefined) dma.release();
    } else if (this.pending && (cycle.space === 'io' || cycle.memStrobe))
      this.playCycle(cycle, cycle.address, cycle.space === 'io');
    if (this.pending) {
      this.pending = undefined;
      return;
    }
    const endTicks = cycle.startTicks + cycle.durationTicks;
    if (this.corner || port.nowTicks - this.offsetTicks - endTicks > LONGEST_LEAD_TICKS) this.align(endTicks);
    if (cycle.write || showsAnswer(this.answer)) this.pollSoon(cycle.durationNs);
  }

  private playCycle(cycle: IsaCycle, address: number, hasAen: boolean): PinAnswer {
    const { space, write, offeredBytes, data: value, smemStrobe } = cycle;
    const bytes = offeredBytes > 1 && (address & 1) === 0 ? 2 : 1;
    const isClaimed = this.options.claims(space, address);
    this.pending = undefined;
    this.catchUp();
    this.answer = this.parts.cycles.play({ space, address, write, bytes, value, smemStrobe, hasAen, isClaimed });
    return this.answer;
  }

  /** `value` is what the other end gives. A card that is both ends has the transfer once. */
  private playTransfer(value: number | undefined): PinAnswer {
    const { pending: cycle } = this;
    if (!cycle) return this.answer;
    const { master, address, verify, write, terminalCount, dmaTiming = 'compatible' } = cycle;
    this.pending = undefined;
    this.catchUp();
    this.answer = this.parts.dma.transfer({
      ...{ channel: master.channel ?? 0, address, value, terminalCount },
      operation: verify ? 'verify' : write ? 'to-memory' : 'from-memory',
      bytes: Math.min(2, cycle.bytes),
      timing: dmaTiming,
      isOwn: this.ownChannel !== undefined,
      isClaimed: this.options.claims('memory', address),
    });
    if (this.ownChannel !== undefined) this.lastTransfer = this.answer;
    return this.answer;
  }
}
