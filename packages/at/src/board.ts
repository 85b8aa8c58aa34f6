/**
 * What the three boards share beyond `PcBoard`: an ISA bus, edge-triggered interrupts, the whole 8254 with counter 1
 * on refresh, and the 8742. A board extends it with its memory layout, which it gives to `ram.apply`, and its own ports.
 */
import { KeyboardController8742, ReadBackTimer } from '@mca-kit/chips';
import { IsaBus, type IsaBusSpec } from '@mca-kit/isa-bus';
import { AT_CMOS, type IsaMachineDescription, type IsaSwitches } from '@mca-kit/machines';
import { PcBoard, type PcDesign, type PcFittings } from '@mca-kit/pc';
import { type BoardMemory, Clock, KB, MB } from '@mca-kit/sim';
import { BoardRam } from './board-ram.ts';
import type { ConfigurationRam } from './configuration-ram.ts';
import { NUMERIC_ERROR_PORT, NumericErrorLatch } from './numeric-error.ts';

const TIMER_PORT = 0x40;
const NUMERIC_ERROR_IRQ = 13;
export const MAX_BASE_BYTES: number = 640 * KB;

/** What is fixed for a board. */
export interface AtDesign
  extends Pick<PcDesign<KeyboardController8742, ReadBackTimer>, 'processor' | 'clockNs' | 'cmosBytes'> {
  readonly description: IsaMachineDescription;
  readonly bus: Omit<IsaBusSpec, 'slots' | 'addressBits'>;
}

/** What its owner chooses. `switches` has every one that the board has. */
export interface AtFittings extends PcFittings {
  readonly switches: IsaSwitches;
  /** See `IsaMachineOptions`. */
  readonly exactCache: boolean;
  readonly hasOwnFirmware: boolean;
}

export abstract class AtBoard extends PcBoard<KeyboardController8742, ReadBackTimer> {
  declare readonly bus: IsaBus;
  readonly ram: BoardRam;
  readonly hasCoprocessor: boolean;
  readonly configurationRam: ConfigurationRam | undefined = undefined;
  /** On a board with a 486. */
  protected readonly numericError: NumericErrorLatch | undefined;
  private isRefreshDead: boolean = false;
  private isA20Stuck: boolean = false;

  constructor({ description, bus: spec, ...design }: AtDesign, fittings: AtFittings) {
    const slots = description.slots.map(({ width }) => width);
    const bus = new IsaBus(new Clock(), { ...spec, slots, addressBits: description.addressBits === 24 ? 24 : 32 });
    super(
      bus,
      bus.board,
      {
        ...design,
        // The processor has all 32 lines, whatever the board makes of them.
        addressBits: 32,
        levelTriggeredOnly: false,
        centuryByte: AT_CMOS.century,
        makeKeyboardController: (pins) => new KeyboardController8742(pins),
        makeTimer: (clock) => new ReadBackTimer(clock),
      },
      fittings,
    );
    this.hasCoprocessor = fittings.coprocessor || design.processor !== '386DX';
    this.ram = new BoardRam(this.memory, {
      parityError: () => this.nmi.reportParityError(),
      stall: (clocks) => this.link.processor.stall(clocks),
    });
    this.link.interposer = this.ram;
    bus.board.attachRam(this.ram);
    this.nmi.set('memoryChecksParity', true);

    this.attach(this.timer, TIMER_PORT, [0, 1, 2, 3]);
    this.timer.onOut0 = this.irq(0);
    this.timer.onOut1Period = (ns) => bus.board.setRefreshPeriodNs(this.isRefreshDead ? undefined : ns);
    this.keyboardController.isLocked = fittings.switches.keyLock ?? false;
    this.keyboardController.isMonochrome = fittings.switches.monochrome ?? false;
    this.resettable.unshift(bus);
    if (design.processor === '486DX') {
      const ignne = (active: boolean): void => this.link.processor.setIgnne(active);
      this.numericError = new NumericErrorLatch({ interrupt: this.irq(NUMERIC_ERROR_IRQ), ignne });
      this.attach(this.numericError, NUMERIC_ERROR_PORT);
    }
  }

  /** Whether it runs at full speed, as a turbo light shows. */
  get isFast(): boolean {
    return true;
  }

  /** Where the board's RAM ends below 640 KB and above 1 MB, once firmware has set it up. */
  get ramEnds(): { readonly base: number; readonly extended: number } {
    return { base: Math.min(MAX_BASE_BYTES, this.ram.endOfRamFrom(0)), extended: this.ram.endOfRamFrom(MB) };
  }

  /** @throws RangeError on a board that has none. */
  pressTurboSwitch(): void {
    throw new RangeError('this board has no turbo switch');
  }

  hasRamAt(address: number): boolean {
    const { base, extended } = this.ramEnds;
    return Number.isInteger(address) && address >= 0 && (address < base || (address >= MB && address < extended));
  }

  override poke(address: number, byte: number): void {
    if (this.ram.contains(address)) this.ram.write(address, byte, 1);
    else super.poke(address, byte);
  }

  /** A fault: counter 1's requests reach nothing. */
  stopRefresh(): void {
    this.isRefreshDead = true;
    this.bus.board.setRefreshPeriodNs(undefined);
  }

  /** A fault: address line 20 stays low. */
  jamA20(): void {
    this.isA20Stuck = true;
    this.memory.gateA20(false);
  }

  /**
   * A fault: the cache gives one bit wrong.
   * @throws RangeError on a board whose cache holds no data here.
   */
  spoilCache(): void {
    throw new RangeError("this board's cache is modelled only by its time, and cannot be given a fault");
  }

  protected override get ownMemory(): BoardMemory {
    return this.ram;
  }

  protected override driveFerr(active: boolean): void {
    this.numericError?.setFerr(active);
  }

  protected override gateA20(source: string, on: boolean): void {
    if (!this.isA20Stuck) super.gateA20(source, on);
  }
}
