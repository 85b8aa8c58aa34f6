/**
 * The AMI 486 Enterprise: an 80486 on an EISA bus, with Intel's 82357. Source: its manual, chapter 4.
 * The manual gives no control port, board ID or EISA cycle times: docs/boards.md says what was chosen.
 * Not modelled: the Weitek 4167, whose window stays empty.
 */
import { EisaDma, NOT_ROUTED, RotatingArbiter } from '@mca-kit/isa-bus';
import { ISA_MACHINES } from '@mca-kit/machines';
import { type AddressRange, contains, sequence } from '@mca-kit/sim';
import { AtBoard, type AtFittings } from '../board.ts';
import { ENTERPRISE_TIMINGS } from '../bus-timings.ts';
import { ConfigurationRam } from '../configuration-ram.ts';
import { EDGE_LEVEL_PORT, EdgeLevelControl } from './edge-level-control.ts';
import { EISA_ID_PORT, encodeEisaId } from './eisa-card.ts';
import { EXTENDED_NMI_OFFSETS, EXTENDED_NMI_PORT, ExtendedNmi } from './extended-nmi.ts';
import { boardPort, cardPort } from './io-decode.ts';
import { layOutMemory } from './memory-controller.ts';
import { SECOND_TIMER_OFFSETS, SECOND_TIMER_PORT, SecondTimer } from './second-timer.ts';

const BOARD_ID: Uint8Array = encodeEisaId('AMI0001');
const WEITEK_WINDOW: AddressRange = { start: 0xc000_0000, end: 0xc0ff_ffff };
const CHAINING_IRQ = 13;

const CONTROL_PORT = 0xc90;
const CONTROL_FAST = 0x01;
const CONTROL_CACHE = 0x02;
const CONTROL_SYSTEM_SHADOW = 0x04;
const CONTROL_VIDEO_SHADOW = 0x08;
const CONTROL_WRITABLE = 0x0f;
/** Two bits, in units of 64 KB. */
const CONTROL_CACHE_SIZE_SHIFT = 4;

export class AmiEnterpriseBoard extends AtBoard {
  override readonly configurationRam: ConfigurationRam = new ConfigurationRam(this.bus.board);
  private readonly secondTimer: SecondTimer;
  private readonly extendedNmi: ExtendedNmi;
  /** In units of 64 KB. */
  private readonly cacheSize: number;
  private control: number = CONTROL_FAST;

  constructor(fittings: AtFittings) {
    const { clock25Mhz, cacheModule, cache128Kb, factoryTest = false } = fittings.switches;
    const dma = new EisaDma();
    super(
      {
        description: ISA_MACHINES['ami-enterprise'],
        processor: '486DX',
        clockNs: clock25Mhz ? 40 : 30,
        cmosBytes: 128,
        bus: { timings: ENTERPRISE_TIMINGS, dma: () => dma, arbiter: () => new RotatingArbiter() },
      },
      fittings,
    );
    const { board, clock } = this.bus;
    this.cacheSize = cacheModule ? (cache128Kb ? 2 : 1) : 0;
    this.keyboardController.isInFactoryTest = factoryTest;
    dma.onInterrupt = this.irq(CHAINING_IRQ);
    board.route({ boardPort, cardPort, cardMemory: (at) => (contains(WEITEK_WINDOW, at) ? NOT_ROUTED : at) });

    const nmi = new ExtendedNmi(board, (active) => this.nmi.set('extended', active));
    this.secondTimer = new SecondTimer(clock, {
      failSafe: () => nmi.failSafeRanOut(),
      slowPeriodChanged: () => this.applySpeed(),
    });
    this.extendedNmi = nmi;
    const setRefreshPeriod = this.timer.onOut1Period;
    this.timer.onOut1Period = (ns) => {
      setRefreshPeriod(ns);
      this.secondTimer.setRefreshPeriodNs(ns);
    };
    const edgeLevel = new EdgeLevelControl(board, this.interrupts);
    this.resettable.push(nmi, this.secondTimer, edgeLevel, this.configurationRam);

    this.attach(nmi, EXTENDED_NMI_PORT, EXTENDED_NMI_OFFSETS);
    this.attach(this.secondTimer, SECOND_TIMER_PORT, SECOND_TIMER_OFFSETS);
    this.attach(edgeLevel, EDGE_LEVEL_PORT, [0, 1]);
    this.attach({ read: (offset) => BOARD_ID[offset], write: () => {} }, EISA_ID_PORT, sequence(0, 3));
    this.attach({ read: () => this.readControl(), write: (_, value) => this.setControl(value) }, CONTROL_PORT);
    this.setControl(CONTROL_FAST);
  }

  override get isFast(): boolean {
    return (this.control & CONTROL_FAST) !== 0;
  }

  override get awaitsNmi(): boolean {
    return this.extendedNmi.awaitsFailSafe && this.secondTimer.isFailSafeCounting;
  }

  /** J27 and the keyboard work one latch, so either undoes the other. */
  override pressTurboSwitch(): void {
    this.setControl(this.control ^ CONTROL_FAST);
  }

  override reset(): void {
    this.setControl(CONTROL_FAST);
    super.reset();
  }

  private readControl(): number {
    return this.control | (this.cacheSize << CONTROL_CACHE_SIZE_SHIFT);
  }

  private setControl(value: number): void {
    this.control = value & CONTROL_WRITABLE & ~(this.cacheSize === 0 ? CONTROL_CACHE : 0);
    layOutMemory(this.ram, this.memory.ram.length, {
      cache: (this.control & CONTROL_CACHE) !== 0,
      systemShadow: (this.control & CONTROL_SYSTEM_SHADOW) !== 0,
      videoShadow: (this.control & CONTROL_VIDEO_SHADOW) !== 0,
      factoryTest: this.keyboardController.isInFactoryTest,
    });
    this.applySpeed();
  }

  private applySpeed(): void {
    this.bus.board.setRefreshHoldNs(this.isFast ? 0 : this.secondTimer.slowPeriodNs);
  }
}
