import { DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { Guest, numberedImage, type Registers } from './support.ts';

const BUFFER = 0x20000;
const [READ, WRITE, VERIFY, FORMAT] = [2, 3, 4, 5];

/** Registers for a transfer on drive B. */
function request(operation: number, count: number, cylinder: number, head: number, sector: number): Registers {
  return { ax: (operation << 8) | count, cx: (cylinder << 8) | sector, dx: (head << 8) | 1, es: BUFFER >> 4 };
}

function status(guest: Guest, registers: Registers) {
  const { ah, al, carry } = guest.int(0x13, registers);
  expect(carry).toBe(ah !== 0);
  return [ah, al];
}

describe('INT 13h', () => {
  it.for([
    [320, 39, 8, 4, 18],
    [360, 39, 9, 4, 18],
    [640, 79, 8, 4, 18],
    [720, 79, 9, 4, 18],
    [1200, 79, 15, 2, 15],
    [1440, 79, 18, 4, 18],
    [1680, 79, 21, 4, 18],
    [1722, 81, 21, 4, 18],
    [2880, 79, 36, 6, 36],
  ])('reads across the heads of the last cylinder of %i KB', ([sizeKb, cylinder, sectors, type, most], context) => {
    const guest = new Guest(context, { diskettes: [new DisketteMedium(numberedImage(sizeKb))] });
    // As DOS does, say in a copy of the table how long a track is. Only 8 and 21 need that.
    guest.store(0x522, [...guest.bytes(0xfefc7, 11)].with(4, Math.min(sectors, 21)));
    guest.storeWords(4 * 0x1e, [0x522, 0]);
    expect(status(guest, request(READ, sectors + 1, cylinder, 0, sectors))).toEqual([0, sectors + 1]);
    const numbers = Array.from({ length: sectors + 2 }, (_, index) => guest.words(BUFFER + 512 * index, 1)[0]);
    const first = sizeKb * 2 - sectors - 1;
    expect(numbers).toEqual([...Array.from({ length: sectors + 1 }, (_, index) => first + index), 0]);

    const { bx, cx, dx, es, di } = guest.int(0x13, { ax: 0x0800, dx: 1 });
    expect([bx, cx, dx, guest.bytes(es * 16 + di + 3, 2)]).toEqual([type, 0x4f00 | most, 0x0102, [2, most]]);
  });

  it('writes, verifies and formats', (context) => {
    const image = numberedImage(1440);
    const guest = new Guest(context, { diskettes: [new DisketteMedium(image)] });
    const data = Array.from({ length: 1024 }, (_, index) => (index * 7) % 251);
    guest.store(BUFFER, data);
    expect(status(guest, request(WRITE, 2, 5, 1, 17))).toEqual([0, 2]);
    expect(status(guest, request(VERIFY, 3, 5, 0, 1))).toEqual([0, 3]);
    expect(guest.bytes(BUFFER, 1024)).toEqual(data);

    expect(status(guest, { ax: 0x1800, cx: 0x4f12, dx: 1 })[0]).toBe(0);
    guest.store(BUFFER, Array.from({ length: 18 }, (_, index) => [9, 1, index + 1, 2]).flat());
    expect(status(guest, request(FORMAT, 18, 9, 1, 0))[0]).toBe(0);

    const expected = numberedImage(1440).fill(0xf6, 19 * 18 * 512, 20 * 18 * 512);
    expected.set(data, (11 * 18 + 16) * 512);
    expect(Buffer.compare(image, expected)).toBe(0);
  });

  it('gives the status of each failure, and keeps the last', (context) => {
    const guest = new Guest(context, {
      diskettes: [new DisketteMedium(numberedImage(1440), { writeProtected: true })],
    });
    const failures: [Registers, number[]][] = [
      [request(WRITE, 1, 0, 0, 1), [0x03, 0]],
      [request(READ, 1, 0, 0, 19), [0x04, 0]],
      [request(READ, 5, 0, 1, 17), [0x04, 2]],
      [request(READ, 1, 81, 0, 1), [0x02, 0]],
      [request(READ, 0, 0, 0, 1), [0x01, 0]],
      [request(READ, 129, 0, 0, 1), [0x09, 0]],
      [{ ax: 0x1800, cx: 0x4f15, dx: 1 }, [0x0c, 0]],
      [{ ax: 0x0100 }, [0x0c, 0x0c]],
      [{ ax: 0x4100, bx: 0x55aa }, [0x01, 0]],
      [{ ax: 0x0201, cx: 1, dx: 0x80 }, [0x01, 1]],
      [{ ax: 0x0000 }, [0, 0]],
      [request(READ, 1, 79, 0, 1), [0, 1]],
      [{ ax: 0x0000 }, [0, 0]],
      [request(READ, 1, 1, 0, 1), [0, 1]],
    ];
    expect(failures.map(([registers]) => status(guest, registers))).toEqual(failures.map(([, expected]) => expected));
  });

  it('reports a change once, and a time-out while the drive is empty', (context) => {
    const guest = new Guest(context, { diskettes: [new DisketteMedium(numberedImage(1440))] });
    const [, drive] = guest.machine.drives;
    const read = () => status(guest, request(READ, 1, 1, 0, 1))[0];
    const changeLine = () => status(guest, { ax: 0x1600, dx: 1 })[0];
    expect([changeLine(), read(), guest.words(BUFFER, 1)]).toEqual([0, 0, [36]]);
    drive.eject();
    expect([changeLine(), read(), read()]).toEqual([6, 0x80, 0x80]);
    drive.insert(new DisketteMedium(numberedImage(720)));
    expect([changeLine(), read(), changeLine(), read(), guest.words(BUFFER, 1)]).toEqual([6, 6, 0, 0, [18]]);
  });

  it('describes the drives that are missing', (context) => {
    const guest = new Guest(context);
    expect([0, 1, 0x80].map((dx) => guest.int(0x13, { ax: 0x1500, dx }).ah)).toEqual([2, 0, 1]);
    expect(guest.int(0x13, { ax: 0x0800, dx: 1 })).toMatchObject({ carry: false, bx: 0, cx: 0, dx: 1 });
    expect(guest.int(0x13, { ax: 0x0800, dx: 0x80 })).toMatchObject({ carry: true, ah: 1 });
    expect(status(guest, request(READ, 1, 0, 0, 1))[0]).toBe(0x80);
  });

  it.for([
    ['off', 0x02],
    ['on', 0x42],
  ])('seeks while a program owns INT 70h, and leaves its periodic interrupt %s', ([, statusB], context) => {
    const guest = new Guest(context, { diskettes: [new DisketteMedium(numberedImage(1440))] });
    guest.hook(
      0x70,
      'push ax\nmov al, 0Ch\nout 70h, al\nin al, 71h\nmov al, 20h\nout 0A0h, al\nout 20h, al\npop ax\niret',
    );
    guest.run(`cli\nmov al, 0Bh\nout 70h, al\nmov al, ${statusB}\nout 71h, al\nret`);
    expect([status(guest, request(READ, 1, 9, 0, 1)), guest.machine.cmos.rtc[0x0b]]).toEqual([[0, 1], statusB]);
  });

  it('stops the motor two seconds after the last use', (context) => {
    const { machine } = new Guest(context);
    const motorAfter = (seconds: number) => {
      machine.run(seconds);
      return machine.channel.readIo(0x3f1, 1) & 1;
    };
    expect([motorAfter(1.9), motorAfter(0.2)]).toEqual([1, 0]);
  });
});
