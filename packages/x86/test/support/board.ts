import { PAGE_SIZE, PhysicalMemory, Processor, type ProcessorOptions } from '../../src/index.ts';

const ROM_BYTES = 0x1_0000;
const ROM_ADDRESS = 0xf_0000;
const RAM_BYTES = 2 << 20;

export interface BoardOptions extends Partial<Omit<ProcessorOptions, 'memory' | 'bus'>> {
  readonly waitStates?: number;
}

type BusPage = Parameters<PhysicalMemory['mapDirect']>[2] & { readonly storage: Uint8Array };

const hex = (value: number) => value.toString(16);

/** 2 MB of RAM with a hole at A0000h, a ROM at the top of the first megabyte and of memory, and a bus that logs. */
export class Board {
  readonly memory = new PhysicalMemory(RAM_BYTES + ROM_BYTES);
  readonly ram = this.memory.allocate(RAM_BYTES);
  readonly rom = this.memory.allocate(ROM_BYTES);
  readonly cpu: Processor;
  readonly log: { event: string; clocks: number; cycles: number }[] = [];
  /** What the guest wrote to port E9h. */
  readonly output: number[] = [];
  /** The cycles of the pages that `putOnBus` has moved, which are counted in place of being logged. */
  cycles = 0;
  private readonly busPages = new Map<number, BusPage>();
  vector = 0x20;
  onRead: (space: 'memory' | 'port', address: number) => number = () => 0xffff_ffff;
  onWrite: (space: 'memory' | 'port', address: number, value: number) => void = () => {};

  constructor(rom: Uint8Array, { waitStates = 0, ...options }: BoardOptions = {}) {
    this.rom.set(rom);
    this.memory.map(0, this.ram, { waitStates });
    this.memory.unmap(0xa_0000, 0x2_0000);
    for (const address of [ROM_ADDRESS, 0xff_0000, 0xffff_0000]) {
      this.memory.map(address, this.rom, { readOnly: true, waitStates });
    }
    this.cpu = new Processor({
      ...options,
      memory: this.memory,
      bus: {
        readMemory: (address, size) => this.read('memory', address, size),
        readPort: (port, size) => this.read('port', port, size),
        writeMemory: (address, size, value) => this.write('memory', address, size, value),
        writePort: (port, size, value) => this.write('port', port, size, value),
        acknowledgeInterrupt: () => {
          this.note('acknowledge');
          this.cpu.setIntr(false);
          return this.vector;
        },
        shutdown: () => this.note('shutdown'),
      },
    });
  }

  get events(): string[] {
    return this.log.map(({ event }) => event);
  }

  runToHalt(): this {
    if (this.cpu.run(100_000_000) !== 'halted') throw new Error(`no HLT; at ${JSON.stringify(this.cpu.location)}`);
    return this;
  }

  /** Puts a page of storage behind the bus, until `memory.map` hides it. */
  putOnBus(address: number, page: BusPage): void {
    this.memory.unmapDirect();
    this.memory.unmap(address, PAGE_SIZE);
    this.busPages.set(address, page);
  }

  mapBusPages(): void {
    for (const [address, page] of this.busPages) this.memory.mapDirect(address, page.storage, page);
  }

  note(event: string): void {
    this.cycles += this.cpu.takeSkippedCycles();
    this.log.push({ event, clocks: this.cpu.clocks, cycles: this.cycles });
  }

  private runCycles(space: 'memory' | 'port', address: number, size: number): BusPage | undefined {
    const page = space === 'memory' ? this.busPages.get(address - (address % PAGE_SIZE)) : undefined;
    if (!page) return undefined;
    const cycles = new Set(Array.from({ length: size }, (_, byte) => Math.floor((address + byte) / page.portBytes)))
      .size;
    this.cycles += cycles;
    this.cpu.stall(cycles * page.cycleClocks);
    return page;
  }

  private read(space: 'memory' | 'port', address: number, size: number): number {
    const page = this.runCycles(space, address, size);
    if (page) return Buffer.from(page.storage.buffer).readUIntLE(page.storage.byteOffset + (address % PAGE_SIZE), size);
    this.note(`read ${space} ${hex(address)}/${size}`);
    return this.onRead(space, address);
  }

  private write(space: 'memory' | 'port', address: number, size: number, value: number): void {
    const page = this.runCycles(space, address, size);
    for (let byte = 0; page && !page.readOnly && byte < size; byte++) {
      this.memory.store(page.storage, (address % PAGE_SIZE) + byte, value >> (8 * byte));
    }
    if (page) return;
    if (space === 'port' && address === 0xe9) this.output.push(value);
    else this.note(`write ${space} ${hex(address)}/${size} ${hex(value)}`);
    this.onWrite(space, address, value);
  }
}
