// Puts a card's IRQ, DRQ and -IOCHCK pins on the bus's lines.
import { type Line, NEVER } from '@mca-kit/sim';
import type { IsaLine } from '../card.ts';
import type { IsaPinPort } from './isa-pin-port.ts';
import { ISA_PIN } from './isa-pins.ts';
import { CARD_LIMITS } from './limits.ts';

const IOCHCK: number = ISA_PIN['-IOCHCK'];

export class RequestPins {
  /** The IRQ and DRQ pins that floated just before their latest rise. */
  readonly risenFromFloating: Set<number> = new Set();
  private readonly floating: Set<number> = new Set();
  /** When each IRQ pin last fell. */
  private readonly fellTicks: Map<number, number> = new Map();

  /** The lines are by pin. */
  constructor(
    private readonly port: IsaPinPort,
    private readonly irqs: ReadonlyMap<number, IsaLine>,
    private readonly drqs: ReadonlyMap<number, IsaLine>,
    private readonly channelCheck: Line,
  ) {
    // Each change goes to the bus, so that a pulse within one run is a pulse there too.
    port.listen([...irqs.keys(), ...drqs.keys(), IOCHCK], (ticks, pin) => this.follow(pin, ticks));
  }

  /** For the start and the end of a reset, during which the card asks for nothing. */
  followAll(): void {
    this.fellTicks.clear();
    for (const pin of [...this.irqs.keys(), ...this.drqs.keys(), IOCHCK]) this.follow(pin, this.port.nowTicks);
  }

  private follow(pin: number, ticks: number): void {
    const { port } = this;
    const isLow = port.isLow(pin, ticks) && !port.inReset;
    const isHigh = port.isHigh(pin, ticks) && !port.inReset;
    const line = this.irqs.get(pin) ?? this.drqs.get(pin);
    if (!line) {
      this.channelCheck.set(isLow);
      return;
    }
    if (this.irqs.has(pin) && isHigh !== line.active) {
      if (isHigh) port.meter.hold(CARD_LIMITS.t24a, pin, this.fellTicks.get(pin) ?? NEVER, ticks);
      else this.fellTicks.set(pin, ticks);
    }
    if (isHigh && !line.active) this.risenFromFloating[this.floating.has(pin) ? 'add' : 'delete'](pin);
    this.floating[port.outputs.driven(pin, ticks) ? 'delete' : 'add'](pin);
    line.set(isHigh);
    line.setDriven(isHigh || isLow);
  }
}
