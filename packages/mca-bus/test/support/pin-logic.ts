import { CARD_INPUTS, PIN_BITS, PIN_NAMES, type PinChanges, type PinModel, type PinName } from '../../src/index.ts';

/** A level, or the value and the unknown bits as in PinChanges. An output that is left out floats. */
export type Level = number | readonly [value: number, unknown: number] | undefined;
export type Outputs = Partial<Record<PinName, Level>>;

const FLOATING = [0, -1];
const NUMBERS = new Map(PIN_NAMES.map((name, pin) => [name, pin]));
const pull = (low: boolean) => (low ? 0 : undefined);
/** Open-collector lines, of which those in `low` are pulled. */
const pulled = (low: number): Level => [0, ~low];
const onLanes = (value: number, lanes: number): Level => [value & lanes, ~lanes];

/** Logic that knows only edges, with a delay of its own on each pin. It takes an unknown input for a 1. */
export abstract class DelayedLogic implements PinModel {
  inputs = CARD_INPUTS;
  abstract outputs: PinName[];
  /** How late the logic sees each input. */
  inputNs: Partial<Record<PinName, number>> = {};
  /** How late each output follows, or how late it goes active (lower) and inactive. A shorter pulse is swallowed. */
  outputNs: Partial<Record<PinName, number | readonly [on: number, off: number]>> = {};
  /** The input that the logic sees upside down. */
  inverted: PinName | undefined;
  nowNs = 0;
  calls = 0;
  private readonly pins = Uint32Array.from(PIN_BITS, (bits) => -1 >>> (32 - bits));
  private readonly before = this.pins.slice();
  private events: { ns: number; act: () => void }[] = [];
  private readonly wanted: (readonly [number, number])[] = [];

  abstract clockIn(): void;
  abstract sample(): Outputs;

  run(inputs: PinChanges, untilTicks: number, outputs: PinChanges) {
    this.calls++;
    for (let index = 0; index < inputs.length; index++) {
      const [pin, level] = [inputs.pin[index], (inputs.value[index] | inputs.unknown[index]) >>> 0];
      this.after(inputs.ticks[index] / 2 + (this.inputNs[PIN_NAMES[pin]] ?? 0) - this.nowNs, () => {
        this.pins[pin] = PIN_NAMES[pin] === this.inverted ? level ^ (2 ** PIN_BITS[pin] - 1) : level;
      });
    }
    if (!(this.events[0]?.ns <= this.nowNs)) this.driveOutputs(outputs);
    while (this.events[0]?.ns <= untilTicks / 2) {
      this.nowNs = this.events[0].ns;
      while (this.events[0]?.ns === this.nowNs) this.events.shift()!.act();
      this.clockIn();
      this.before.set(this.pins);
      this.driveOutputs(outputs);
    }
    this.nowNs = untilTicks / 2;
  }

  after(delayNs: number, act: () => void = () => {}) {
    const ns = this.nowNs + delayNs;
    this.events.splice(this.events.findLastIndex((event) => event.ns <= ns) + 1, 0, { ns, act });
  }

  level(name: PinName) {
    return this.pins[NUMBERS.get(name)!];
  }

  low(name: PinName) {
    return this.pins[NUMBERS.get(name)!] === 0;
  }

  fell(name: PinName) {
    return this.before[NUMBERS.get(name)!] === 1 && this.low(name);
  }

  rose(name: PinName) {
    return this.before[NUMBERS.get(name)!] === 0 && !this.low(name);
  }

  private driveOutputs(outputs: PinChanges) {
    const levels = this.sample();
    for (const name of this.outputs) {
      const pin = NUMBERS.get(name)!;
      const mask = -1 >>> (32 - PIN_BITS[pin]);
      const level = levels[name] ?? FLOATING;
      const value = (typeof level === 'number' ? level : level[0]) & mask;
      const unknown = typeof level === 'number' ? 0 : level[1] & mask;
      this.wanted[pin] ??= [0, mask | 0];
      const old = this.wanted[pin];
      if (old[0] === value && old[1] === unknown) continue;
      const wanted = [value, unknown] as const;
      this.wanted[pin] = wanted;
      const delay = this.outputNs[name] ?? 0;
      const goesLow = (old[0] | old[1]) & ~(value | unknown) || old[1] & ~unknown;
      const ns = typeof delay === 'number' ? delay : delay[goesLow ? 0 : 1];
      const drive = () => this.wanted[pin] === wanted && outputs.add(2 * this.nowNs, pin, value, unknown);
      if (ns === 0) drive();
      else this.after(ns, drive);
    }
  }
}

/**
 * A card built as a CPLD would be, from latches and gates on the channel's pins.
 * Ports 300h-303h are registers; a write of 304h sets or clears IRQ 5, and one of 305h asks for that many transfers.
 * D0000h-D0FFFh reaches the same registers. POS 103h holds the arbitration level.
 */
export class PinLogic extends DelayedLogic {
  outputs: PinName[] = ['D', '-CD_SFDBK', '-CD_DS_16', '-CD_DS_32', 'CD_CHRDY', '-IRQ5', '-PREEMPT', '-BURST', 'ARB'];
  width = 8;
  /** How long after the command falls CD CHRDY returns, and the data comes. Setup cycles have neither delay. */
  readyAfterNs: number | undefined;
  dataAfterNs = 0;
  bursts = false;
  /** Which edge of its last transfer releases -BURST, how long after it, and how long after -TC. */
  burstEndsAt: 'status' | 'command' = 'status';
  burstEndNs = 0;
  terminalCountNs = 0;
  /** Changes the outputs, to plant a fault. */
  fault: (outputs: Outputs, card: PinLogic) => void = () => {};
  /** Changes what is latched, or acts on an edge, to plant a fault. */
  onEdge: (card: PinLogic) => void = () => {};

  readonly seen = { commands: 0, arbitrations: 0, refreshes: 0, resets: 0, terminalCounts: 0 };
  readonly pos = [0x34, 0x12, 0, 0, 0, 0xff, 0, 0];
  readonly registers = [0, 0, 0, 0];
  readonly received: number[] = [];
  interrupt = false;
  transfers = 0;
  competing = false;
  inactive = false;
  obeysTerminalCount = true;
  latched = { address: 0, io: false, read: false, write: false, setup: false, selected: false, dma: false, lanes: 0 };
  /** Written in place of what is on D as the command ends. */
  takenData: number | undefined;
  commandNs = 0;
  private waiting = false;
  private yielding = false;
  private burstOver = false;

  get enabled() {
    return (this.pos[2] & 1) === 1;
  }

  get address() {
    return this.level('A');
  }

  get command() {
    return this.low('-CMD') || this.low('-MMC_CMD');
  }

  get status() {
    return this.low('-S0') || this.low('-S1');
  }

  get decoded() {
    if (!this.enabled || this.low('-CD_SETUP') || this.low('-REFRESH')) return false;
    if (this.low('M/-IO')) return (this.address & 0xfff8) === 0x300;
    return !this.low('MADE24') && (this.address & 0xfff000) === 0xd0000;
  }

  /** Figure 2-43, gate by gate: the ARB lines that it pulls low, and whether no other has a better level. */
  get arbitration() {
    let low = 0;
    let ahead = this.competing;
    for (let bit = 8; bit > 0; bit >>= 1) {
      if (ahead && !(this.pos[3] & bit)) low |= bit;
      ahead &&= !(this.pos[3] & bit & ~this.level('ARB'));
    }
    return { low, ahead, won: ahead && this.low('ARB/-GNT') };
  }

  get granted() {
    return this.competing && this.low('M/-IO') && this.arbitration.won;
  }

  get asking() {
    return this.enabled && this.transfers > 0 && !this.inactive;
  }

  clockIn() {
    if (this.rose('CHRESET')) {
      this.seen.resets++;
      this.pos.fill(0, 2, 5);
      this.interrupt = this.competing = this.waiting = false;
      this.transfers = 0;
    }
    if (this.rose('ARB/-GNT')) {
      this.seen.arbitrations++;
      this.inactive ||= this.yielding;
      this.competing = this.asking;
      this.yielding = this.burstOver = false;
    }
    if (!this.low('-PREEMPT')) this.inactive = false;
    if (this.fell('-REFRESH')) this.seen.refreshes++;
    if (this.fell('-TC') && this.arbitration.won && this.obeysTerminalCount) this.endBurst(this.terminalCountNs);
    if (this.rose('-CMD') || this.rose('-MMC_CMD')) this.complete();
    const starts = this.fell('-CMD') || this.fell('-MMC_CMD');
    if ((this.burstEndsAt === 'status' ? this.fell('-S0') || this.fell('-S1') : starts) && this.granted) {
      this.yieldIfPreempted();
      if (this.transfers === 1 || this.yielding) this.endBurst(this.burstEndNs);
    }
    if (starts) this.latch();
    this.onEdge(this);
  }

  protected yieldIfPreempted() {
    this.yielding = this.low('-PREEMPT');
  }

  private endBurst(delayNs: number) {
    this.after(delayNs, () => {
      this.burstOver = true;
    });
  }

  private latch() {
    const [address, dma, setup] = [this.address, this.granted, this.low('-CD_SETUP')];
    const [read, write] = [this.low('-S1') && !this.low('-S0'), this.low('-S0') && !this.low('-S1')];
    const wordLanes = (address & 1 ? 0 : 1) | (this.low('-SBHE') ? 2 : 0);
    const lanes = setup || this.width === 8 ? 1 : this.width === 16 ? wordLanes : ~this.level('-BE') & 0xf;
    this.latched = { address, io: this.low('M/-IO'), read, write, setup, lanes, dma, selected: this.decoded };
    this.commandNs = this.nowNs;
    this.seen.commands++;
    if (dma) this.transfers = Math.max(0, this.transfers - 1);
    this.after(this.dataAfterNs);
    this.waiting = this.readyAfterNs !== undefined && (dma || this.decoded) && (read || write);
    if (this.waiting) this.after(this.readyAfterNs!);
  }

  private complete() {
    const { address, write, setup, selected, dma, lanes, io } = this.latched;
    const data = this.takenData ?? this.level('D');
    this.waiting = false;
    if (dma && this.low('-TC')) this.seen.terminalCounts++;
    if (dma && this.low('-TC') && this.obeysTerminalCount) this.transfers = 0;
    if (!write) return;
    if (setup && (address & 7) >= 2 && (address & 7) < 5) this.pos[address & 7] = data & 0xff;
    else if (dma) this.received.push(data & 0xff);
    else if (!selected) return;
    for (const lane of selected && !dma ? [0, 1, 2, 3].filter((one) => lanes & (1 << one)) : []) {
      const [offset, byte] = [this.portStart(address) + lane, (data >>> (8 * lane)) & 0xff];
      if (!io || offset < 4) this.registers[offset & 3] = byte;
      else if (offset === 4) this.interrupt = byte !== 0;
      else if (offset === 5) this.transfers = byte;
    }
  }

  private portStart(address: number) {
    return address & 7 & -(this.width / 8);
  }

  private readData(): Level {
    const { address, read, setup, selected, dma, io } = this.latched;
    if (!this.command || !read) return undefined;
    if (setup) return onLanes(this.pos[address & 7], 0xff);
    if (!(selected || dma) || this.nowNs < this.commandNs + this.dataAfterNs) return undefined;
    if (dma) return onLanes(0xa0 + this.transfers, 0xff);
    const start = this.portStart(address);
    const bytes = io && start >= 4 ? [start === 4 ? Number(this.interrupt) : 0] : this.registers.slice(start & 3);
    return onLanes(
      bytes.reduceRight((word, byte) => (word << 8) | byte, 0),
      -1 >>> (32 - this.width),
    );
  }

  sample() {
    const selected = this.decoded || this.granted;
    const { low, won } = this.arbitration;
    const waits = this.command
      ? this.waiting && this.nowNs < this.commandNs + this.readyAfterNs!
      : selected && this.status;
    const outputs: Outputs = {
      D: this.readData(),
      '-CD_SFDBK': Number(!selected),
      '-CD_DS_16': Number(!(this.decoded && this.width >= 16)),
      '-CD_DS_32': Number(!(this.decoded && this.width === 32)),
      '-MMCR': Number(!(this.decoded && !this.low('M/-IO'))),
      CD_CHRDY: Number(!(this.readyAfterNs !== undefined && waits)),
      '-IRQ5': pull(this.interrupt && this.enabled),
      '-PREEMPT': pull(this.asking && !won),
      '-BURST': pull(this.bursts && won && this.enabled && !this.burstOver),
      ARB: pulled(low),
    };
    this.fault(outputs, this);
    return outputs;
  }
}

/** The same card as a bus master. For each transfer it copies a word from 1000h to 2000h, by this timing. */
export class PinCopier extends PinLogic {
  override outputs: PinName[] = [
    ...(['D', '-CD_SFDBK', '-IRQ5', '-PREEMPT', '-BURST', 'ARB'] as const),
    ...(['A', 'M/-IO', '-SBHE', '-S0', '-S1', '-ADL', '-CMD'] as const),
  ];
  /** From the address, up to the command; then from the command's start; then from its end. */
  ns = {
    afterGrant: 30,
    ...{ status: 15, latch: 45, latchEnd: 85, data: 80, command: 85 },
    ...{ statusEnd: 30, width: 90, extendedWidth: 190, afterReady: 61 },
    ...{ dataHold: 30, next: 35 },
  };
  heedsReady = true;
  private driven: Outputs = {};
  private running = false;
  private extended = false;
  private finish: (() => void) | undefined;
  private word = 0;

  override get granted() {
    return false;
  }

  override clockIn() {
    super.clockIn();
    if (this.fell('CHRDYRTN') && this.heedsReady) this.extended = true;
    if (this.rose('CHRDYRTN') && this.extended) {
      this.after(Math.max(this.ns.afterReady, this.commandNs + this.ns.extendedWidth - this.nowNs), this.finish);
    }
    if (this.arbitration.won && !this.running) {
      this.after(this.ns.afterGrant, () => this.runCycle(false));
    }
    this.running = this.arbitration.won;
    if (!this.running) this.driven = {};
  }

  private set(delayNs: number, levels: Outputs) {
    this.after(delayNs, () => Object.assign(this.driven, levels));
  }

  private runCycle(write: boolean) {
    const { ns } = this;
    const status = write ? '-S0' : '-S1';
    this.extended = false;
    this.set(0, { A: onLanes(write ? 0x2000 : 0x1000, 0xffffff), 'M/-IO': 1, '-SBHE': 0 });
    this.set(ns.status, { [status]: 0 });
    this.set(ns.latch, { '-ADL': 0 });
    this.set(ns.latchEnd, { '-ADL': 1 });
    if (write) this.set(ns.data, { D: onLanes(this.word, 0xffff) });
    this.set(ns.command, { '-CMD': 0 });
    this.set(ns.command + ns.statusEnd, { [status]: 1 });
    this.commandNs = this.nowNs + ns.command;
    if (write) this.set(ns.command, { '-BURST': undefined });
    if (write) this.after(ns.command, () => this.yieldIfPreempted());
    this.finish = () => {
      this.driven['-CMD'] = 1;
      this.set(ns.dataHold, { D: undefined });
      if (write) this.transfers--;
      else this.word = this.level('D');
      if (!write) this.after(ns.next, () => this.runCycle(true));
    };
    this.after(ns.command + ns.width, () => this.extended || this.finish!());
  }

  override sample(): Outputs {
    const outputs = super.sample();
    return this.running ? { ...outputs, '-BURST': 0, ...this.driven } : outputs;
  }
}
