import { describeSlot, slotBit } from '@mca-kit/sim';
import type { IsaLine } from './card.ts';
import type { IsaContext } from './context.ts';

export class RequestDriver implements IsaLine {
  active: boolean = false;
  driven: boolean = true;
  /** How often it has let go, which tells a line held throughout from one raised again. */
  releases: number = 0;

  constructor(
    private readonly line: RequestLine,
    readonly slot: number,
    /** Open collector and active low. */
    readonly shared: boolean,
  ) {}

  get isAsking(): boolean {
    return this.active && this.driven;
  }

  set(active: boolean): void {
    // A card in plain JavaScript may pass any truthy value.
    if (Boolean(active) !== this.active) this.change(Boolean(active), this.driven);
  }

  setDriven(driven: boolean): void {
    if (Boolean(driven) !== this.driven) this.change(this.active, Boolean(driven));
  }

  private change(active: boolean, driven: boolean): void {
    const wasAsking = this.isAsking;
    this.active = active;
    this.driven = driven;
    if (wasAsking && !this.isAsking) this.releases++;
    this.line.settle(wasAsking === this.isAsking ? undefined : this);
  }
}

/**
 * An IRQ or DRQ line. A low level wins over a high one. A line that no card drives asks for nothing, and the board's
 * own sources are ORed in behind the pin.
 */
export class RequestLine {
  readonly drivers: RequestDriver[] = [];
  /** Set for an IRQ that an EISA board has made level-triggered. */
  isActiveLow: boolean = false;
  /** As the controller sees it. */
  active: boolean = false;

  constructor(
    private readonly context: IsaContext,
    readonly kind: 'IRQ' | 'DRQ',
    readonly number: number,
    private readonly output: (active: boolean) => void,
  ) {}

  get name(): `${'IRQ' | 'DRQ'}${number}` {
    return `${this.kind}${this.number}`;
  }

  /** The cards that ask. Bit 0 is slot 1. */
  get slots(): number {
    return this.drivers.reduce((slots, driver) => (driver.isAsking ? slots | slotBit(driver.slot) : slots), 0);
  }

  addDriver(slot: number, shared: boolean = false): RequestDriver {
    const driver = new RequestDriver(this, slot, shared);
    this.drivers.push(driver);
    this.settle();
    return driver;
  }

  /** `changed` has begun or ceased to ask. */
  settle(changed?: RequestDriver): void {
    if (changed) this.context.announce(this.name, changed.isAsking, changed.slot, changed.shared);
    if (changed?.isAsking && changed.slot > 0) this.checkDrivers(changed);
    let fromBoard = false;
    let isDriven = false;
    let isLow = false;
    for (const { slot, active, driven, shared } of this.drivers) {
      if (slot === 0) fromBoard ||= active;
      else if (driven) {
        isDriven = true;
        isLow ||= active === shared;
      }
    }
    const active = fromBoard || (isDriven && isLow === this.isActiveLow);
    if (active === this.active) return;
    this.active = active;
    this.output(active);
  }

  checkPolarity({ slot, shared }: RequestDriver): void {
    if (shared === this.isActiveLow) return;
    const message = shared
      ? `the card pulls IRQ ${this.number} low, but the line is edge-triggered`
      : `the card drives IRQ ${this.number} high to interrupt, but the line is level-triggered and active low`;
    this.context.monitor.report('irq-polarity', slot, message, this.number);
  }

  private checkDrivers(asker: RequestDriver): void {
    this.checkPolarity(asker);
    for (const { slot, driven, active, shared } of this.drivers) {
      if (slot === 0 || slot === asker.slot || !driven || active || shared) continue;
      const message = `the card asked on ${this.kind} ${this.number}, which ${describeSlot(slot)} holds low`;
      this.context.monitor.report(
        this.kind === 'IRQ' ? 'irq-conflict' : 'drq-conflict',
        asker.slot,
        message,
        this.number,
      );
    }
  }
}
