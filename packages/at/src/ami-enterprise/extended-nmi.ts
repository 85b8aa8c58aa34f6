/**
 * The 82357's ports 461h, 462h and 464h: three more causes of NMI, RESET DRV by software, and the last bus master.
 * Source: Ralf Brown's Interrupt List. A cause is latched only while it is enabled, and disabling it clears it.
 */
import type { IsaBoardSide } from '@mca-kit/isa-bus';
import { OPEN_BUS, type PortDevice, slotBit } from '@mca-kit/sim';

export const EXTENDED_NMI_PORT = 0x461;

const CONTROL = 0;
const SOFTWARE_NMI = 1;
const LAST_MASTER = 3;
export const EXTENDED_NMI_OFFSETS: readonly number[] = [CONTROL, SOFTWARE_NMI, LAST_MASTER];

const CONTROL_BUS_RESET = 0x01;
const CONTROL_WRITABLE = 0x0f;

interface Cause {
  readonly enable: number;
  readonly status: number;
}

const SOFTWARE: Cause = { enable: 0x02, status: 0x20 };
const FAIL_SAFE: Cause = { enable: 0x04, status: 0x80 };
const BUS_TIMEOUT: Cause = { enable: 0x08, status: 0x40 };

export class ExtendedNmi implements PortDevice {
  private control: number = 0;
  private status: number = 0;

  constructor(
    private readonly bus: IsaBoardSide,
    private readonly output: (active: boolean) => void,
  ) {
    bus.onMasterTimeout = (): void => this.raise(BUS_TIMEOUT);
  }

  get awaitsFailSafe(): boolean {
    return (this.control & FAIL_SAFE.enable) !== 0 && this.status === 0;
  }

  reset(): void {
    this.write(CONTROL, 0);
  }

  failSafeRanOut(): void {
    this.raise(FAIL_SAFE);
  }

  read(offset: number): number {
    if (offset === CONTROL) return this.control | this.status;
    const { lastMaster } = this.bus;
    return offset === LAST_MASTER && lastMaster > 0 ? OPEN_BUS & ~slotBit(lastMaster) : OPEN_BUS;
  }

  write(offset: number, value: number): void {
    if (offset === SOFTWARE_NMI) this.raise(SOFTWARE);
    if (offset !== CONTROL) return;
    this.control = value & CONTROL_WRITABLE;
    for (const { enable, status } of [SOFTWARE, FAIL_SAFE, BUS_TIMEOUT]) if (!(value & enable)) this.status &= ~status;
    this.output(this.status !== 0);
    this.bus.driveReset((value & CONTROL_BUS_RESET) !== 0);
  }

  private raise({ enable, status }: Cause): void {
    if (!(this.control & enable)) return;
    this.status |= status;
    this.output(true);
  }
}
