import { DECODE_PORTS, VGA_PORTS, Vga } from '@mca-kit/chips';
import { type Channel, POS2, type Slave } from '@mca-kit/mca-bus';
import { type AddressRange, OPEN_BUS, type PortDevice } from '@mca-kit/sim';

const VERTICAL_IRQ = 9;
const VIDEO_MEMORY: AddressRange = { start: 0xa0000, end: 0xbffff };

/**
 * Puts a VGA on the board: its ports, its memory window, its setup registers and its interrupt.
 * Ports that it does not decode are left to the channel, so that a display adapter can have them.
 */
export function wireVideo({ board, clock }: Channel): Vga {
  const irq = board.irq(VERTICAL_IRQ);
  const vga = new Vga({ clock, interrupt: (active) => irq.set(active) });

  let detachers: (() => void)[] = [];
  const placePorts = (): void => {
    for (const detach of detachers) detach();
    const decoded = VGA_PORTS.filter((port) => vga.decodesPort(port));
    detachers = decoded.map((port) => board.attachPorts(port, port, ports, { feedback: true }));
  };
  const ports: PortDevice = {
    read: (port) => vga.readPort(port),
    write: (port, value) => {
      vga.writePort(port, value);
      if (DECODE_PORTS.includes(port)) placePorts();
    },
  };
  placePorts();

  board.attachSetup('video', {
    readPos: (register) => (register === POS2 ? Number(vga.awake) : OPEN_BUS),
    writePos: (register, value) => {
      if (register === POS2) vga.awake = (value & 1) !== 0;
      placePorts();
    },
  });

  const memory: Slave & PortDevice = {
    width: 8,
    read: (address: number) => vga.readMemory(address),
    write: (address: number, value: number) => vga.writeMemory(address, value),
  };
  board.attachDirectMemory(VIDEO_MEMORY, (address) => (vga.decodesMemory(address) ? memory : undefined));
  return vga;
}
