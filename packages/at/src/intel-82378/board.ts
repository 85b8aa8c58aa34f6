/**
 * A 33 MHz 486 board round the 82378IB (SIO) and the 82424. Source: the SIO's data sheet, which has no board: the rest
 * is our choice. It has no PCI slots.
 * Not modelled: the time that an access takes to cross PCI, and the processor's running on during DMA and refresh.
 */
import { type IsaBridge, NOT_ROUTED, RotatingArbiter } from '@mca-kit/isa-bus';
import { ISA_MACHINES } from '@mca-kit/machines';
import { KEYBOARD_DATA_PORT } from '@mca-kit/pc';
import {
  basedAt,
  byteMask,
  describeAddress,
  OPEN_BUS,
  type PortDevice,
  readBytes,
  type Size,
  writeBytes,
} from '@mca-kit/sim';
import { AtBoard, type AtFittings } from '../board.ts';
import { ConfigurationRam } from '../configuration-ram.ts';
import { BiosTimer } from './bios-timer.ts';
import { HostBridge } from './host-bridge.ts';
import { INTERRUPT_PORTS, SioInterruptPorts } from './interrupt-ports.ts';
import { MasterMemory } from './master-memory.ts';
import { mapMemory } from './memory-layout.ts';
import { STATUS_RECEIVED_TARGET_ABORT, STATUS_SIGNALLED_TARGET_ABORT } from './pci-device.ts';
import { Port92 } from './port-92.ts';
import { PORT_92, RTC_ADDRESS_PORT, SioPortDecoder } from './port-decoder.ts';
import { ScatterGatherDma } from './scatter-gather.ts';
import { ICD, PCI_CLOCK_NS, PCICON, SioRegisters, UBCSB } from './sio-registers.ts';

const SIO_DEVICE = 2;
const MOUSE_IRQ = 12;
const DMA_IRQ = 13;
/** The numeric error port, and those through which our firmware reports. */
const OTHER_PORTS: readonly number[] = [0xe0, 0xe1, 0xf0];

export class Intel82378Board extends AtBoard {
  override readonly configurationRam: ConfigurationRam = new ConfigurationRam(this.bus.board);
  private readonly sio: SioRegisters;
  private readonly hostBridge: HostBridge;
  private readonly decoder: SioPortDecoder;
  private readonly biosTimer: BiosTimer;
  private isNmiActive: boolean = false;
  private isIrq12High: boolean = false;

  constructor(fittings: AtFittings) {
    const [sio, dma, arbiter] = [new SioRegisters(), new ScatterGatherDma(), new RotatingArbiter()];
    const bus = { timings: sio.timings, dma: () => dma, arbiter: () => arbiter };
    super(
      { description: ISA_MACHINES['intel-82378'], processor: '486DX', clockNs: PCI_CLOCK_NS, cmosBytes: 128, bus },
      fittings,
    );
    const { board, clock } = this.bus;
    this.sio = sio;
    this.decoder = new SioPortDecoder(sio, dma.ports);
    this.biosTimer = new BiosTimer(clock);
    const hardReset = clock.alarm(() => this.reset());
    this.hostBridge = new HostBridge(fittings.memoryMb, {
      devices: { [SIO_DEVICE]: sio },
      reset: (isHard) => (isHard ? hardReset.fireInNs(0) : this.link.processor.reset()),
    });
    sio.onChange = this.hostBridge.registers.onChange = (): void => this.configure();
    dma.onInterrupt = this.irq(DMA_IRQ);
    arbiter.isNmiPending = (): boolean => this.isNmiActive;

    const masterMemory = new MasterMemory(this.bus, sio, this.ram, this.memory.rom);
    board.attachMasterRam(masterMemory);
    board.onRelease = (): void => masterMemory.buffer.flush();
    board.bridge = this.makeBridge(() => masterMemory.buffer.empty());
    this.wirePorts();
    this.wireMouseLatch();
    this.configure();
  }

  override reset(): void {
    this.sio.reset();
    this.hostBridge.reset();
    this.configure();
    super.reset();
  }

  protected override acknowledgeInterrupt(): number {
    return this.sio.has(PCICON.at, PCICON.interruptAcknowledge) ? super.acknowledgeInterrupt() : OPEN_BUS;
  }

  protected override driveNmi(active: boolean): void {
    this.isNmiActive = active;
    super.driveNmi(active);
  }

  /** Makes the board what its configuration registers say. */
  private configure(): void {
    const { sio, decoder } = this;
    const { board } = this.bus;
    const { timings } = sio;
    board.setTimings(timings);
    board.route({
      boardPort: (port) => this.boardPort(port),
      cardPort: (port) => (decoder.ownRegister(port) === NOT_ROUTED || port === RTC_ADDRESS_PORT ? port : NOT_ROUTED),
    });
    board.driveReset(sio.has(ICD.at, ICD.rstdrv));
    this.biosTimer.setSysclkNs(timings.sysclkNs);
    this.numericError?.setEnabled(sio.has(ICD.at, ICD.ferr));
    if (!sio.has(ICD.at, ICD.mouse)) this.interrupts.setLine(MOUSE_IRQ, this.isIrq12High);
    mapMemory(this.ram, this.hostBridge, sio);
  }

  private boardPort(port: number): number {
    const register = this.decoder.ownRegister(port);
    if (register !== NOT_ROUTED) return register;
    const select = this.decoder.chipSelect(port);
    if (select === 'clock') return port & ~6;
    if (select === 'keyboard') return port & ~2;
    const isOn = port === PORT_92 ? this.sio.has(UBCSB.at, UBCSB.port92) : OTHER_PORTS.includes(port);
    return isOn || select === 'configurationRam' ? port : NOT_ROUTED;
  }

  /** The host bridge's ports, the BIOS timer, and the accesses that the SIO refuses. None reaches ISA. */
  private makeBridge(passesWrite: () => void): IsaBridge {
    const { hostBridge, decoder } = this;
    const deviceAt = (port: number, size: Size): PortDevice | undefined => {
      if (hostBridge.claims(port, size)) return hostBridge;
      return decoder.isBiosTimer(port) ? basedAt(port & ~3, this.biosTimer) : undefined;
    };
    const isRefused = (port: number, size: Size): boolean => {
      const bytes = Math.min(size, 4 - (port & 3));
      for (let byte = 0; bytes > 1 && byte < bytes; byte++) if (decoder.isByteRegister(port + byte)) return true;
      return false;
    };
    return {
      accessNs: 8 * PCI_CLOCK_NS,
      passesWrite,
      claims: (port, size) => deviceAt(port, size) !== undefined || isRefused(port, size),
      read: (port, size) => {
        const device = deviceAt(port, size);
        if (!device) this.abort(port, size);
        return device ? readBytes(device, port, size) : byteMask(size);
      },
      write: (port, value, size) => {
        const device = deviceAt(port, size);
        if (device) writeBytes(device, port, size, value);
        else this.abort(port, size);
      },
    };
  }

  private abort(port: number, size: Size): void {
    this.sio.noteStatus(STATUS_SIGNALLED_TARGET_ABORT);
    this.hostBridge.registers.noteStatus(STATUS_RECEIVED_TARGET_ABORT);
    this.bus.monitor.report(
      'target-abort',
      0,
      `the 82378 refused a ${8 * size}-bit access to ${describeAddress('io', port)}`,
    );
  }

  private wirePorts(): void {
    const { board, clock } = this.bus;
    const interruptPorts = new SioInterruptPorts(this.interrupts);
    for (const port of INTERRUPT_PORTS) board.attachPorts(port, port + 1, interruptPorts);
    const port92 = new Port92({
      clock,
      gateA20: (on) => this.gateA20('port 92h', on),
      reset: (active) => {
        if (!active) this.link.processor.reset();
      },
    });
    this.attach(port92, PORT_92);
    this.resettable.push(interruptPorts, port92, this.configurationRam);
  }

  /** With the mouse function on, a rise of IRQ 12 is held until port 60h is read. */
  private wireMouseLatch(): void {
    const { interrupts, keyboardController, sio } = this;
    this.bus.board.onIrq = (level, active): void => {
      if (level === MOUSE_IRQ) this.isIrq12High = active;
      if (active || level !== MOUSE_IRQ || !sio.has(ICD.at, ICD.mouse)) interrupts.setLine(level, active);
    };
    const read = (offset: number): number => {
      if (sio.has(ICD.at, ICD.mouse)) interrupts.setLine(MOUSE_IRQ, false);
      return keyboardController.read(offset);
    };
    this.attach({ read, write: (offset, value) => keyboardController.write(offset, value) }, KEYBOARD_DATA_PORT);
  }
}
