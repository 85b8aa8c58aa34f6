// The commands and their status are those of the first ATA standard, which wrote down the AT's controller.
import { expect, it } from 'vitest';
import { bareBoard, rawDisk, wordAt } from './bare-board.ts';

const REVOLUTION_NS = 60e9 / 3600;
const [READY, ERROR, DATA_REQUEST] = [0x50, 0x01, 0x08];
const sectorOf = (byte: number) => new Uint8Array(512).fill(byte);

function withDisks(fixedDisks = [rawDisk(40, 4, 17)], faults = []) {
  const { bus, out } = bareBoard({ fixedDisks, faults });
  bus.idleNs(5e6);
  const disk = {
    bus,
    out,
    image: fixedDisks[0],
    send(command: number, cylinder = 0, driveHead = 0, sector = 1, count = 1) {
      for (const [index, value] of [count, sector, cylinder, cylinder >> 8, 0xa0 | driveHead, command].entries()) {
        out(0x1f2 + index, value & 0xff);
      }
    },
    /** Waits for IRQ 14, and gives the status without its index bit, and the error. */
    ended() {
      expect(bus.idleUntil(() => (bus.irqLines & 0x4000) !== 0, 1e9)).toBe(true);
      return [bus.readIo(0x1f7) & ~0x02, bus.readIo(0x1f1)];
    },
    take: () => new Uint8Array(Uint16Array.from({ length: 256 }, () => bus.readIo(0x1f0, 2)).buffer),
    give(bytes: Uint8Array) {
      for (let at = 0; at < 512; at += 2) bus.writeIo(0x1f0, wordAt(bytes, at), 2);
    },
    format(cylinder: number, order: number[], bad?: number) {
      const table = sectorOf(0);
      table.set(order.flatMap((sector) => [sector === bad ? 0x80 : 0, sector]));
      disk.send(0x50, cylinder, 0, 1, order.length);
      disk.give(table);
      return disk.ended();
    },
  };
  return disk;
}

it('writes and reads across a head and a cylinder, with an interrupt for each sector', () => {
  const { send, give, take, ended, image, bus } = withDisks();
  send(0x30, 2, 3, 17, 2);
  expect([bus.readIo(0x3f6) & DATA_REQUEST, bus.irqLines]).toEqual([DATA_REQUEST, 0]);
  const statuses = [1, 2].map((byte) => [give(sectorOf(byte)), ended()][1]);
  expect(statuses).toEqual([
    [READY | DATA_REQUEST, 0],
    [READY, 0],
  ]);
  expect([203, 204, 205].map((block) => image.bytes[512 * block])).toEqual([1, 2, 0]);
  expect([0x1f2, 0x1f3, 0x1f4, 0x1f6].map((port) => bus.readIo(port))).toEqual([0, 1, 3, 0xa0]);
  expect([image.modified, [...image.written.before.keys()]]).toEqual([true, [203, 204]]);
  send(0x20, 2, 3, 17, 2);
  expect([1, 2].map(() => [ended(), take()])).toEqual(
    [1, 2].map((byte) => [[READY | DATA_REQUEST, 0], sectorOf(byte)]),
  );
});

// AMI's BIOS reads the status after the data, and takes a clear ready or seek complete bit for an error.
it('stays ready while it is busy with the next cylinder', () => {
  const { send, ended, take, bus } = withDisks();
  send(0x20, 0, 3, 17, 2);
  ended();
  take();
  expect(bus.readIo(0x1f7) & ~0x02).toBe(0x80 | READY);
});

it('goes on to the next cylinder where Set Parameters says', () => {
  const { send, take, ended, image } = withDisks();
  image.bytes[512 * 68] = 7;
  send(0x91, 0, 1, 1, 17);
  ended();
  send(0x20, 0, 1, 17, 2);
  expect([0, 1].map(() => [ended(), take()][1][0])).toEqual([0, 7]);
});

it.each([
  ['a cylinder', 0x20, 40, 0, 1, 0x10],
  ['a head', 0x20, 0, 4, 1, 0x10],
  ['a sector', 0x40, 0, 0, 18, 0x10],
  ['sector 0', 0x40, 0, 0, 0, 0x10],
  ['a command', 0xc4, 0, 0, 1, 0x04],
])('refuses %s that there is not', (_, command, cylinder, head, sector, error) => {
  const { send, ended } = withDisks();
  send(command, cylinder, head, sector);
  expect(ended()).toEqual([READY | ERROR, error]);
});

it('has a second drive only if one is fitted', () => {
  const second = rawDisk(2, 2, 17);
  second.bytes[0] = 9;
  const [one, two] = [withDisks(), withDisks([rawDisk(2, 2, 17), second])];
  for (const { send } of [one, two]) send(0x20, 0, 0x10);
  expect([one.ended(), two.ended(), two.take()[0]]).toEqual([[ERROR, 0x04], [READY | DATA_REQUEST, 0], 9]);
});

it('turns at 3,600 rpm, and seeks for longer the further it goes', () => {
  const { send, ended, bus } = withDisks([rawDisk(600, 1, 17)]);
  const [first, second] = [0, 1].map(() => [send(0x40), ended(), bus.clock.nowNs][2] as number);
  expect(second - first).toBeCloseTo(REVOLUTION_NS, -1);
  const seekMs = (cylinder: number) => {
    const startNs = bus.clock.nowNs;
    send(0x70, cylinder);
    expect(ended()).toEqual([0x40, 0]);
    while (!(bus.readIo(0x1f7) & 0x10)) bus.idleNs(50_000);
    return Math.round((bus.clock.nowNs - startNs) / 1e6);
  };
  expect([seekMs(1), seekMs(402)]).toEqual([5, 45]);
});

it.each([
  [1, 17],
  [2, 2],
  [3, 3],
])('reads a track of interleave %i in %i turns', (interleave, turns) => {
  const { format, send, ended, take, bus } = withDisks();
  const order = [];
  for (let sector = 0; sector < 17; sector++) order[(sector * interleave) % 17] = sector + 1;
  format(0, order);
  send(0x20, 0, 0, 1, 17);
  const times = order.map(() => [ended(), take(), bus.clock.nowNs][2] as number);
  expect(Math.round((times[16] - times[0]) / REVOLUTION_NS)).toBe(turns);
});

it('erases a track in a format, and keeps its bad marks and missing sectors until the next', () => {
  const { format, send, ended, image } = withDisks();
  image.bytes.fill(1);
  const verify = (sector: number) => [send(0x40, 1, 0, sector), ended()][1][1];
  expect(format(1, [1, 2, 4], 2)).toEqual([READY, 0]);
  expect([1, 2, 3, 4].map(verify)).toEqual([0, 0x80, 0x10, 0]);
  expect([67, 68, 84, 85].map((block) => image.bytes[512 * block])).toEqual([1, 0, 0, 1]);
  format(1, [1, 2, 3, 4]);
  expect([2, 3].map(verify)).toEqual([0, 0]);
});

it('stops a verify at a flaw, which no format mends', () => {
  const { format, send, ended, bus } = withDisks(undefined, [
    { kind: 'bad-sector', drive: 'C', cylinder: 1, head: 0, sector: 3 },
  ]);
  format(1, [1, 2, 3, 4]);
  send(0x40, 1, 0, 1, 4);
  expect([ended(), bus.readIo(0x1f3), bus.readIo(0x1f2)]).toEqual([[READY | ERROR, 0x40], 3, 2]);
});

it('finds a sector wrong whose ECC a long write has spoilt', () => {
  const { send, ended, take, give, bus, out } = withDisks();
  const verifyAfter = (change: number) => {
    send(0x22);
    ended();
    const [data, ecc] = [take(), [0, 1, 2, 3].map(() => bus.readIo(0x1f0))];
    data[5] ^= change;
    send(0x32);
    give(data);
    out(0x1f0, ...ecc);
    ended();
    send(0x40);
    return ended()[1];
  };
  expect([verifyAfter(0), verifyAfter(1), verifyAfter(1)]).toEqual([0, 0x40, 0]);
});

it('folds 64 heads into 16, and takes block addresses', () => {
  const formatted = rawDisk(3, 64, 32);
  formatted.bytes.set([0x55, 0xaa], 510);
  const { send, ended, take, image } = withDisks([formatted]);
  image.bytes[512 * 0x1234] = 5;
  send(0xec);
  ended();
  const identity = take();
  expect([1, 3, 6, 49, 60, 61].map((word) => wordAt(identity, 2 * word))).toEqual([12, 16, 32, 0x200, 6144, 0]);
  expect(Buffer.from(identity.slice(54, 94)).swap16().toString().trim()).toBe('mca-kit fixed disk');
  send(0x20, 0x12, 0x40, 0x34);
  expect([ended(), take()[0]]).toEqual([[READY | DATA_REQUEST, 0], 5]);
});

it('masks its interrupt and resets through port 3F6h', () => {
  const { send, bus, out } = withDisks();
  out(0x3f6, 0x02);
  send(0x10);
  bus.idleNs(1e6);
  const masked = bus.irqLines;
  out(0x3f6, 0);
  expect([masked, bus.irqLines]).toEqual([0, 0x4000]);
  out(0x3f6, 0x04);
  expect([bus.readIo(0x1f7) & 0x80, bus.irqLines]).toEqual([0x80, 0]);
  out(0x3f6, 0);
  bus.idleNs(5e6);
  expect([0x1f1, 0x1f2, 0x1f3, 0x1f4].map((port) => bus.readIo(port))).toEqual([1, 1, 1, 0]);
});

it.each([
  ['disk-controller', 0x90, 0x03],
  ['disk-seek', 0x10, 0x02],
])('shows the fault %s', (fault, command, error) => {
  const { send, ended } = withDisks(undefined, [fault]);
  send(command);
  expect(ended()[1]).toBe(error);
});
