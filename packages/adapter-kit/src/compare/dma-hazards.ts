// The 8237s against the PS/2's DMA controller.
import { type CodeLocation, formatHex, KB } from '@mca-kit/sim';
import type { BusWatcher, DmaTransfer, PortAccess } from './bus-events.ts';
import type { WatchedRun } from './watched-run.ts';

/** Those of the first 8237, then of the second. */
const COMMAND_PORTS: readonly number[] = [0x08, 0xd0];
const REQUEST_PORTS: readonly number[] = [0x09, 0xd2];
const MODE_PORTS: readonly number[] = [0x0b, 0xd6];
/** By channel. */
const ADDRESS_PORTS: readonly number[] = [0x00, 0x02, 0x04, 0x06, 0xc0, 0xc4, 0xc8, 0xcc];
const EXTENDED_FUNCTION_PORT = 0x18;
const EXTENDED_DATA_PORT = 0x1a;
const WRITE_MEMORY_ADDRESS = 0x20;
const FUNCTION_CHANNEL = 0x07;
const CHANNELS_PER_CHIP = 4;
const AUTO_INITIALISE = 0x10;
/** By bits 7 and 6 of the mode. Single and cascade work on both buses. */
const ISA_ONLY_MODES: readonly (string | undefined)[] = ['demand mode', undefined, 'block mode', undefined];

export class DmaHazards implements BusWatcher {
  /** By channel, while a block is under way. */
  private readonly lastTransfers: Map<number, DmaTransfer> = new Map();
  /** By channel: the last write to its address. */
  private readonly programmedAt: CodeLocation[] = [];
  private extendedFunction: number = 0;

  constructor(private readonly run: WatchedRun) {}

  port({ port, value, isWrite }: PortAccess): void {
    if (!isWrite) return;
    if (port === EXTENDED_FUNCTION_PORT) this.extendedFunction = value;
    if (ADDRESS_PORTS.includes(port)) this.noteAddress(ADDRESS_PORTS.indexOf(port));
    if (port === EXTENDED_DATA_PORT && (this.extendedFunction & 0xf0) === WRITE_MEMORY_ADDRESS)
      this.noteAddress(this.extendedFunction & FUNCTION_CHANNEL);
    if (COMMAND_PORTS.includes(port))
      this.reportMode('command', `wrote to an 8237's command register at ${formatHex(port, 2)}`);
    if (REQUEST_PORTS.includes(port))
      this.reportMode('request', `wrote to an 8237's request register at ${formatHex(port, 2)}`);
    if (!MODE_PORTS.includes(port)) return;
    const channel = CHANNELS_PER_CHIP * MODE_PORTS.indexOf(port) + (value % CHANNELS_PER_CHIP);
    const isCascade = (value & 0xc0) === 0xc0;
    for (const mode of [
      ISA_ONLY_MODES[(value >> 6) & 3],
      !isCascade && value & AUTO_INITIALISE ? 'auto-initialise' : undefined,
    ]) {
      if (mode) this.reportMode(mode, `set DMA channel ${channel} to ${mode}`);
    }
  }

  dmaTransfer(transfer: DmaTransfer): void {
    const { slot, channel, address, bytes, terminalCount, isAnswered } = transfer;
    const { sightings } = this.run;
    const location = this.programmedAt[channel];
    if (!isAnswered) {
      const message = `the card won level ${channel}, but did not answer the I/O cycle of its transfer`;
      sightings.add({ name: 'dma-select', slot, message, location });
    }
    const last = this.lastTransfers.get(channel);
    if (terminalCount) this.lastTransfers.delete(channel);
    else this.lastTransfers.set(channel, transfer);
    if (!last) return;
    const blockBytes = (channel < CHANNELS_PER_CHIP ? 64 : 128) * KB;
    const wraps = Math.abs(address - last.address) === blockBytes - bytes;
    const carries = Math.floor(address / blockBytes) !== Math.floor(last.address / blockBytes);
    if (!wraps && !(carries && !this.run.isIsa)) return;
    const step = `from ${formatHex(last.address)} to ${formatHex(address)}`;
    const message = `a block on channel ${channel} ${wraps ? 'wrapped' : 'went on'} ${step}`;
    sightings.add({ name: 'dma-boundary', slot, message, location });
  }

  private noteAddress(channel: number): void {
    this.programmedAt[channel] = this.run.machine.processor.location;
    this.lastTransfers.delete(channel);
  }

  private reportMode(subject: string, deed: string): void {
    const { sightings, machine } = this.run;
    sightings.add({
      name: 'dma-8237-mode',
      subject,
      message: `the program ${deed}`,
      location: machine.processor.location,
    });
  }
}
