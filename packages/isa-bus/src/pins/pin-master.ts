// Follows a card with pins while it is the bus master: runs the cycles that it asks for, and holds them to their limits.
import { describeAddress, JUST, NEVER, nsToTicks, type Space } from '@mca-kit/sim';
import type { IsaMasterPort } from '../card.ts';
import { commandPinsOf } from './cycle-player.ts';
import type { DmaPlayer } from './dma-player.ts';
import type { IsaPinPort } from './isa-pin-port.ts';
import { ISA_PIN, LA_MASK, MASTER_PINS } from './isa-pins.ts';
import { CARD_LIMITS, type CardLimitId } from './limits.ts';

const { SA, LA, SD, AEN, IOCHRDY } = ISA_PIN;
const MASTER: number = ISA_PIN['-MASTER'];
const SBHE: number = ISA_PIN['-SBHE'];

const STEP_TICKS: number = nsToTicks(20);
/** A cycle is run this long after its command, when write data is due (t20a). */
const TAKE_TICKS: number = nsToTicks(60);
/** The manual gives no figure for memory. This leaves the shortest command (t18a) 44 ns. */
const READ_DATA_TICKS: number = nsToTicks(170);
/** t26a: -DACK outlasts DRQ by at least this. */
const DACK_HOLD_TICKS: number = nsToTicks(240);

/** t25b: the board has turned its buffers round by this long after the end of -MASTER. */
const TURN_ROUND_TICKS: number = nsToTicks(71);
/** SA17 to SA19, which LA has too. */
const SHARED_ADDRESS_BITS = 0xe0000;

const COMMANDS: readonly (readonly [pin: number, space: Space, write: boolean])[] = [
  [ISA_PIN['-MEMR'], 'memory', false],
  [ISA_PIN['-MEMW'], 'memory', true],
  [ISA_PIN['-IOR'], 'io', false],
  [ISA_PIN['-IOW'], 'io', true],
];

interface Command {
  readonly pin: number;
  readonly space: Space;
  readonly write: boolean;
  readonly startTicks: number;
  /** When the slave gives IOCHRDY back. */
  readyTicks: number;
  isWide: boolean;
  /** The bits of SD that a write must drive. */
  lanes: number;
}

export class IsaPinMaster {
  /** How the slave of the latest cycle answered. The card sets it. */
  slave: { readonly waitNs: number; readonly isWide: boolean } = { waitNs: 0, isWide: true };
  /** Every slave holds IOCHRDY low for at least this long. */
  leastWaitNs: number = 0;
  isGranted: boolean = false;
  private masterTicks: number = NEVER;
  private command: Command | undefined = undefined;
  private endTicks: number = NEVER;
  /** The lines whose hold after the latest command has yet to be measured. */
  private readonly holds: Map<number, CardLimitId> = new Map();

  constructor(
    private readonly port: IsaPinPort,
    private readonly dma: DmaPlayer,
    private readonly sysclkNs: () => number,
  ) {
    port.listen([MASTER], (ticks) => this.takeMaster(ticks));
    port.listen(MASTER_PINS, (ticks, pin, _, driveChanged) => this.takeDrive(ticks, pin, driveChanged));
    port.listen([SD], (ticks, pin, _, driveChanged) => {
      if (this.isGranted) this.takeDrive(ticks, pin, driveChanged);
    });
    port.listen([SA, LA, SBHE, SD], (ticks, pin) => this.measureHold(ticks, pin));
  }

  grant(channel: number): void {
    const { port } = this;
    port.occasion = () => `the card's time as master on channel ${channel}`;
    this.isGranted = true;
    this.endTicks = NEVER;
    for (const pin of [SA, LA, SD]) port.float(port.nowTicks, pin);
    // The board's memory is 16 bits wide, and the board splits a word for any that is not.
    port.drive(port.nowTicks, ISA_PIN['-MEMCS16'], 0);
    port.dataFromTicks = port.nowTicks;
    port.runTo(this.dma.acknowledge(channel));
  }

  /** Runs the card until it has started a cycle, or to `untilTicks`. */
  work(bus: IsaMasterPort, untilTicks: number): void {
    const { port } = this;
    while (port.nowTicks < untilTicks) {
      port.runTo(port.nowTicks + STEP_TICKS);
      this.endCommand();
      this.checkStillMaster();
      const next = this.command ? undefined : COMMANDS.find(([pin]) => port.isLow(pin));
      if (!next) continue;
      this.beginCommand(bus, ...next);
      return;
    }
  }

  release(): void {
    const { port } = this;
    port.runTo(port.nowTicks + DACK_HOLD_TICKS);
    this.endCommand();
    this.checkStillMaster();
    this.dma.release();
    port.drive(port.nowTicks, ISA_PIN['-MEMCS16'], 1);
    port.runTo(port.nowTicks + nsToTicks(this.sysclkNs()));
    const held = [MASTER, SD, ...MASTER_PINS].filter((pin) =>
      pin === MASTER ? port.isLow(pin) : port.outputs.driven(pin),
    );
    for (const pin of held) {
      port.report('isa-out-of-turn', `the card still drove ${port.nameOf(pin)} a SYSCLK after -DACK`, 'release');
    }
    this.takeBusBack();
  }

  /** A reset does this at any moment. */
  takeBusBack(): void {
    const { port } = this;
    for (const pin of [SA, LA]) port.drive(port.nowTicks, pin, 0);
    port.drive(port.nowTicks, ISA_PIN['-MEMCS16'], 1);
    this.isGranted = false;
    this.command = undefined;
    this.holds.clear();
    port.dataFromTicks = Infinity;
  }

  private checkStillMaster(): void {
    const { port } = this;
    const { outputs, nowTicks } = port;
    if (outputs.low(MASTER) || outputs.low(MASTER, nowTicks - TURN_ROUND_TICKS)) return;
    const pin = MASTER_PINS.find((each) => outputs.driven(each));
    if (pin === undefined) return;
    port.report('isa-out-of-turn', `the card drove ${port.nameOf(pin)} while it was not the master`, 'lines');
  }

  private takeMaster(ticks: number): void {
    const { port } = this;
    const isLow = port.outputs.low(MASTER, ticks) !== 0;
    this.masterTicks = isLow ? ticks : NEVER;
    if (this.isGranted) port.drive(ticks, AEN, isLow ? 0 : 1);
    else if (isLow)
      port.report('isa-out-of-turn', 'the card drove -MASTER without -DACK on a channel in cascade mode', 'MASTER');
  }

  private takeDrive(ticks: number, pin: number, driveChanged: number): void {
    const { port } = this;
    if (!(port.outputs.driven(pin, ticks) & driveChanged)) return;
    const masterTicks = port.outputs.low(MASTER, ticks) ? port.outputs.lastChange(MASTER, NEVER, ticks) : NEVER;
    if (!this.isGranted || Math.max(masterTicks, this.masterTicks) === NEVER) {
      port.report('isa-out-of-turn', `the card drove ${port.nameOf(pin)} while it was not the master`, 'lines');
    } else if (pin === SA || pin === LA || pin === SBHE) this.measure('master address', pin, masterTicks, ticks);
    else if (pin === SD) this.measure('master data', pin, masterTicks, ticks);
  }

  private beginCommand(bus: IsaMasterPort, pin: number, space: Space, write: boolean): void {
    const { port } = this;
    const { outputs } = port;
    const startTicks = outputs.lastChange(pin, NEVER, port.nowTicks);
    const command: Command = { pin, space, write, startTicks, readyTicks: NEVER, isWide: true, lanes: 0 };
    this.command = command;
    port.commandTicks = startTicks;
    this.measure('master command', pin, this.masterTicks, startTicks);
    this.measure(space === 'io' ? 't18d' : 't18c', pin, this.endTicks, startTicks);
    port.runTo(startTicks + TAKE_TICKS);
    if (space === 'memory' && !write && port.isLow(ISA_PIN['-REFRESH'])) {
      bus.refresh();
      return;
    }

    // LA has the upper bits of a memory address, and SA all of a port's.
    const address = space === 'io' ? this.levelOf(SA, 0xffff) : this.levelOf(LA, LA_MASK) | this.levelOf(SA, 0x1ffff);
    const isOdd = (address & 1) === 1;
    const usesHighByte = this.levelOf(SBHE, 1) === 0;
    const size = usesHighByte && !isOdd ? 2 : 1;
    const shift = usesHighByte && isOdd ? 8 : 0;
    port.occasion = () => `the card's own ${write ? 'write to' : 'read of'} ${describeAddress(space, address)}`;
    command.lanes = (size === 2 ? 0xffff : 0xff) << shift;
    if (isOdd && !usesHighByte) port.report('isa-wrong-lane', `-SBHE was high in ${port.occasion()}`, 'master');
    // A card with 8-bit memory has no LA, and takes the cycle for the address that SA gives.
    if (space === 'memory' && (this.levelOf(SA, SHARED_ADDRESS_BITS) ^ address) & SHARED_ADDRESS_BITS)
      port.report('isa-master-address', `SA17 to SA19 differed from LA17 to LA19 in ${port.occasion()}`, 'address');
    const addressTicks = Math.max(
      ...[SA, LA, SBHE].map((lines) => outputs.lastChange(lines, NEVER, port.nowTicks, -1, -1)),
    );
    this.measure(space === 'io' ? 't17b' : 'master memory', SA, addressTicks, startTicks);

    let value = 0;
    if (write)
      bus[space === 'io' ? 'writeIo' : 'writeMemory'](address, this.levelOf(SD, command.lanes, false) >> shift, size);
    else value = bus[space === 'io' ? 'readIo' : 'readMemory'](address, size) << shift;
    command.isWide = this.slave.isWide;
    const waitNs = Math.max(this.slave.waitNs, this.leastWaitNs);
    if (waitNs > 0) {
      command.readyTicks = port.nowTicks + nsToTicks(waitNs);
      port.pulseLow(IOCHRDY, port.nowTicks, command.readyTicks);
    }
    if (write) return;
    port.drive(port.nowTicks, SD, ~value);
    port.drive(Math.max(startTicks + READ_DATA_TICKS, command.readyTicks), SD, value);
  }

  private endCommand(): void {
    const { port, command } = this;
    if (!command || port.isLow(command.pin)) return;
    const { pin, space, write, startTicks, readyTicks, isWide } = command;
    const { outputs } = port;
    const endTicks = outputs.lastChange(pin, startTicks, port.nowTicks);
    this.command = undefined;
    this.endTicks = endTicks;
    port.cancel(SD);
    port.float(port.nowTicks, SD);
    if (space === 'memory' || !isWide) this.measure(space === 'io' ? 't18b' : 't18a', pin, startTicks, endTicks);
    if (endTicks < readyTicks) port.report('iochrdy-ignored', `${port.occasion()} ended while IOCHRDY was low`, '');
    this.checkContention(command, endTicks - JUST);
    if (write)
      this.measure(
        't20a',
        SD,
        startTicks,
        Math.max(startTicks, outputs.lastChange(SD, startTicks, endTicks - JUST, -1, -1)),
      );
    for (const lines of space === 'io' ? [SA, SBHE] : [SA, LA, SBHE]) this.holds.set(lines, 't17c');
    if (write) this.holds.set(SD, 't20b');
    for (const lines of this.holds.keys()) {
      this.measureHold(
        outputs.firstChange(lines, lines === SD ? endTicks : startTicks + JUST, port.nowTicks, -1, -1),
        lines,
      );
    }
  }

  private checkContention({ space, write, lanes }: Command, atTicks: number): void {
    const { port } = this;
    const [opposite] = commandPinsOf(space, 0, !write);
    if (port.isLow(opposite, atTicks))
      port.report('isa-out-of-turn', `the card drove ${port.nameOf(opposite)} low in ${port.occasion()}`, 'commands');
    else if (!write && port.outputs.driven(SD, atTicks))
      port.report('isa-data-contention', `the card drove SD in ${port.occasion()}`, 'SD as master');
    else if (write && (port.outputs.driven(SD, atTicks) & lanes) !== lanes)
      port.report('isa-unknown-level', `some of the data floated in ${port.occasion()}`, 'master data');
  }

  private measureHold(ticks: number, pin: number): void {
    const id = this.holds.get(pin);
    if (!id || ticks === NEVER) return;
    this.holds.delete(pin);
    this.measure(id, pin, this.endTicks, ticks);
  }

  /** A line that floats or is unknown counts as high. */
  private levelOf(pin: number, mask: number, mustBeKnown: boolean = true): number {
    const { port } = this;
    const { outputs } = port;
    outputs.seek(pin, port.nowTicks);
    if (outputs.unknown & mask && mustBeKnown) {
      port.report(
        'isa-unknown-level',
        `${port.nameOf(pin)} was not all driven to 0 or 1 in the card's own cycle`,
        port.nameOf(pin),
      );
    }
    return (outputs.value | outputs.unknown) & mask;
  }

  private measure(id: CardLimitId, pin: number, fromTicks: number, toTicks: number): void {
    const limit = CARD_LIMITS[id];
    const inNs = id.startsWith('master') ? { ...limit, limitNs: Math.floor(limit.limitNs * this.sysclkNs()) } : limit;
    this.port.meter.hold(inNs, pin, fromTicks, toTicks);
  }
}
