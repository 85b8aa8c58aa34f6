/**
 * One 8259A, at offsets 0 and 1. Source: Intel 82378IB data sheet, interrupt controller chapter.
 * Models: initialisation, fully nested and special fully nested modes, every EOI and rotation, automatic EOI, special
 * mask mode, polling, and edge and level inputs. In either mode a request lasts only as long as its line is active.
 * Not modelled: the 8080's call sequence, and buffered mode, which changes only a pin.
 */

const ICW1 = 0x10;
const ICW1_LEVEL = 0x08;
const ICW1_SINGLE = 0x02;
const ICW1_NEEDS_ICW4 = 0x01;
const ICW2_VECTOR = 0xf8;
const ICW4_AUTO_EOI = 0x02;
const ICW4_SPECIAL_NESTING = 0x10;

const OCW2_ROTATE = 0x80;
const OCW2_SPECIFIC = 0x40;
const OCW2_EOI = 0x20;

const OCW3 = 0x08;
const OCW3_SET_SPECIAL_MASK = 0x40;
const OCW3_SPECIAL_MASK = 0x20;
const OCW3_POLL = 0x04;
const OCW3_SET_READ = 0x02;
const OCW3_READ_IN_SERVICE = 0x01;

const POLL_INTERRUPT = 0x80;
const LEVEL_MASK = 7;

export const NO_LEVEL = -1;

type Expecting = 'mask' | 'icw2' | 'icw3' | 'icw4';

export class InterruptController8259A {
  /** The in-service and mask registers. Until it is initialised, the chip passes nothing on. */
  inService: number = 0;
  mask: number = 0xff;
  /** ICW3: on the master, the inputs that have a slave; on a slave, its input on the master. */
  cascade: number = 0;
  private inputs: number = 0;
  /** The inputs that have risen, and have not been acknowledged since. */
  private edges: number = 0;
  private vectorBase: number = 0;
  private icw1: number = 0;
  private icw4: number = 0;
  private expecting: Expecting = 'mask';
  private lowestPriority: number = 7;
  private specialMask: boolean = false;
  private rotateOnAutoEoi: boolean = false;
  private readInService: boolean = false;
  /** From a poll command to the read that answers it, the requests are frozen. */
  private polledRequests: number | undefined = undefined;

  /** `levelInputs` are level-triggered whatever ICW1 says. */
  constructor(
    private readonly isMaster: boolean,
    public levelInputs: number,
  ) {}

  /** IR7 to IR0. */
  setInputs(levels: number): void {
    this.edges = levels & (this.edges | ~this.inputs);
    this.inputs = levels;
  }

  /** The level for which INT is active, or NO_LEVEL. */
  get pending(): number {
    const wanted = (this.polledRequests ?? this.requests) & ~this.mask;
    if (wanted === 0) return NO_LEVEL;
    const blocking = this.blockingLevels;
    const level = this.highestOf(wanted | blocking);
    const bit = 1 << level;
    if (!(blocking & bit)) return level;
    // Special fully nested mode lets a slave that is in service interrupt again.
    return wanted & bit && this.icw4 & ICW4_SPECIAL_NESTING && this.hasSlaveAt(level) ? level : NO_LEVEL;
  }

  hasSlaveAt(level: number): boolean {
    return this.isMaster && !(this.icw1 & ICW1_SINGLE) && (this.cascade & (1 << level)) !== 0;
  }

  /** Puts the pending level in service and returns it, or NO_LEVEL if the request has gone. */
  acknowledge(): number {
    const level = this.pending;
    if (level === NO_LEVEL) return NO_LEVEL;
    this.edges &= ~(1 << level);
    if (!(this.icw4 & ICW4_AUTO_EOI)) this.inService |= 1 << level;
    else if (this.rotateOnAutoEoi) this.lowestPriority = level;
    return level;
  }

  /** A request that has gone gives the vector of level 7. */
  vectorOf(level: number): number {
    return this.vectorBase | (level & LEVEL_MASK);
  }

  read(a0: number): number {
    if (this.polledRequests !== undefined) {
      const level = this.acknowledge();
      this.polledRequests = undefined;
      return level === NO_LEVEL ? 0 : POLL_INTERRUPT | level;
    }
    if (a0 === 1) return this.mask;
    return this.readInService ? this.inService : this.requests;
  }

  write(a0: number, value: number): void {
    if (a0 === 1) this.writeData(value);
    else if (value & ICW1) this.initialise(value);
    else if (value & OCW3) this.writeOcw3(value);
    else this.writeOcw2(value);
  }

  private get requests(): number {
    return this.icw1 & ICW1_LEVEL ? this.inputs : this.edges | (this.inputs & this.levelInputs);
  }

  /** In special mask mode, a masked level that is in service holds no other back. */
  private get blockingLevels(): number {
    return this.specialMask ? this.inService & ~this.mask : this.inService;
  }

  private highestOf(levels: number): number {
    for (let step = 1; step <= 8; step++) {
      const level = (this.lowestPriority + step) & LEVEL_MASK;
      if (levels & (1 << level)) return level;
    }
    return NO_LEVEL;
  }

  private initialise(icw1: number): void {
    this.icw1 = icw1;
    this.mask = this.inService = this.icw4 = this.edges = 0;
    this.lowestPriority = 7;
    this.cascade = this.isMaster ? 0 : 7;
    this.specialMask = this.rotateOnAutoEoi = this.readInService = false;
    this.polledRequests = undefined;
    this.expecting = 'icw2';
  }

  private writeData(value: number): void {
    const afterIcw3 = this.icw1 & ICW1_NEEDS_ICW4 ? 'icw4' : 'mask';
    switch (this.expecting) {
      case 'icw2':
        this.vectorBase = value & ICW2_VECTOR;
        this.expecting = this.icw1 & ICW1_SINGLE ? afterIcw3 : 'icw3';
        break;
      case 'icw3':
        this.cascade = this.isMaster ? value : value & LEVEL_MASK;
        this.expecting = afterIcw3;
        break;
      case 'icw4':
        this.icw4 = value;
        this.expecting = 'mask';
        break;
      case 'mask':
        this.mask = value;
    }
  }

  private writeOcw2(value: number): void {
    const rotate = (value & OCW2_ROTATE) !== 0;
    if (!(value & (OCW2_SPECIFIC | OCW2_EOI))) {
      this.rotateOnAutoEoi = rotate;
      return;
    }
    const level = value & OCW2_SPECIFIC ? value & LEVEL_MASK : this.highestOf(this.blockingLevels);
    if (level === NO_LEVEL) return;
    if (value & OCW2_EOI) this.inService &= ~(1 << level);
    if (rotate) this.lowestPriority = level;
  }

  private writeOcw3(value: number): void {
    if (value & OCW3_SET_SPECIAL_MASK) this.specialMask = (value & OCW3_SPECIAL_MASK) !== 0;
    if (value & OCW3_SET_READ) this.readInService = (value & OCW3_READ_IN_SERVICE) !== 0;
    this.polledRequests = value & OCW3_POLL ? this.requests : undefined;
  }
}
