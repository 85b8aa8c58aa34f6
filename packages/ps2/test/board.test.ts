import { PosRegisters } from '@mca-kit/mca-bus';
import { describe, expect, it } from 'vitest';
import { Machine, type MachineOptions } from '../src/index.ts';

const KB = 0x400;
const MB = 0x100000;
const ROM_BYTE = 0xf4;

/** A board whose ROM is all HLT, driven from the processor's place on the channel. */
function board(options: MachineOptions = {}) {
  const machine = new Machine({ rom: new Uint8Array(128 * KB).fill(ROM_BYTE), ...options });
  const { channel } = machine;
  const out = (...pairs: number[][]) => {
    for (const [port, value] of pairs) channel.writeIo(port, value);
  };
  const setPos = (...pairs: number[][]) => out([0x94, 0x7f], ...pairs, [0x94, 0xff]);
  const getPos = (...ports: number[]) => {
    out([0x94, 0x7f]);
    const values = ports.map((port) => channel.readIo(port));
    out([0x94, 0xff]);
    return values;
  };
  return { machine, channel, out, setPos, getPos };
}

/** What answers in each 128 KB of the first 16 MB, as ranges. RAM that shows twice would not keep its mark. */
function survey({ channel }: ReturnType<typeof board>) {
  const addresses = Array.from({ length: 128 }, (_, block) => block * 128 * KB);
  for (const address of addresses) channel.writeMemory(address, address >> 17);
  const ranges: { start: number; end: number; kind: string }[] = [];
  for (const start of addresses) {
    const value = channel.readMemory(start);
    const kind = value === start >> 17 ? 'RAM' : value === ROM_BYTE ? 'ROM' : value === 0xff ? '' : 'other';
    const last = ranges.at(-1);
    if (last?.kind === kind) last.end += 128 * KB;
    else ranges.push({ start, end: start + 128 * KB - 1, kind });
  }
  return ranges.flatMap(({ start, end, kind }) => (kind ? `${start.toString(16)}-${end.toString(16)} ${kind}` : []));
}

describe("the Model 80's memory", () => {
  it.each([
    [1, 0b1110, ['0-7ffff RAM', 'e0000-fffff ROM', '100000-1fffff RAM']],
    [2, 0b1010, ['0-9ffff RAM', 'e0000-fffff ROM', '100000-1fffff RAM']],
    [3, 0b0110, ['0-7ffff RAM', 'e0000-fffff ROM', '100000-27ffff RAM']],
    [4, 0b0010, ['0-9ffff RAM', 'e0000-fffff ROM', '100000-25ffff RAM']],
    [5, 0b1100, ['0-7ffff RAM', 'e0000-1fffff RAM']],
    [6, 0b1000, ['0-9ffff RAM', 'e0000-1fffff RAM']],
  ])("has the manual's map %i", (_, bits, ranges) => {
    const parts = board();
    parts.out([0xe0, 2], [0xe1, 0xa0 | bits]);
    expect(survey(parts)).toEqual(ranges);
    expect([0xfffe0000, 0xffffffff].map((address) => parts.channel.readMemory(address))).toEqual([ROM_BYTE, ROM_BYTE]);
  });

  it('puts the split block at any megabyte', () => {
    const parts = board({ model: '8580-041' });
    parts.out([0xe0, 15], [0xe1, 0xe2]);
    expect(survey(parts)).toEqual(['0-9ffff RAM', 'e0000-fffff ROM', 'f00000-f5ffff RAM']);
    expect([parts.channel.readIo(0xe0), parts.channel.readIo(0xe1)]).toEqual([15, 0xe2]);
  });

  it("gives the first card's addresses to the second when the first is turned off", () => {
    const parts = board();
    parts.channel.writeMemory(MB + 1, 0x5a);
    parts.out([0xe1, 0xba]);
    expect([parts.channel.readMemory(1), survey(parts)]).toEqual([0x5a, ['0-9ffff RAM', 'e0000-fffff ROM']]);
  });

  it("shows under the ROM's addresses what was written to the top of the split block", () => {
    const { channel, out } = board();
    channel.writeMemory(2 * MB + 256 * KB, 0x1234, 2);
    out([0xe1, 0xa8]);
    expect(channel.readMemory(0xe0000, 2)).toBe(0x1234);
  });

  it('is all off at power-on', () => {
    const { channel } = board({ rom: undefined });
    expect([channel.readIo(0xe1), channel.readMemory(0), channel.readMemory(MB)]).toEqual([0xff, 0xff, 0xff]);
  });

  it('tells its ID and its memory cards in setup', () => {
    expect(board().getPos(0x100, 0x101, 0x103)).toEqual([0xff, 0xfe, 0x00]);
    expect(board({ model: '8580-041' }).getPos(0x103)).toEqual([0x0c]);
  });

  it.each([
    [0x02, 15_120],
    [0x00, 800],
  ])('with %i in POS 3 is refreshed every %i ns', (control, periodNs) => {
    const { machine, channel, setPos } = board();
    setPos([0x103, control]);
    let [toggles, last] = [0, 0];
    for (const endNs = machine.clock.nowNs + 200 * periodNs; machine.clock.nowNs < endNs; channel.idleNs(100)) {
      if (Number(channel.board.refreshToggle) !== last) toggles++;
      last = Number(channel.board.refreshToggle);
    }
    expect(Math.abs(toggles - 200)).toBeLessThan(3);
  });
});

describe("the Model 80 Type 2's memory", () => {
  it.each([
    [0xc4, 0xc2, ['100000-43ffff RAM']],
    [0xf2, 0xc2, ['100000-23ffff RAM']],
    [0xe8, 0xd2, ['100000-1fffff RAM', '800000-83ffff RAM']],
    [0xc0, 0xfa, ['100000-1fffff RAM']],
  ])('with %i in port E0h and %i in E1h has %j', (e0, e1, extended) => {
    const parts = board({ model: '8580-111', memoryMb: 4 });
    parts.out([0xe0, e0], [0xe1, e1]);
    expect(survey(parts)).toEqual(['0-9ffff RAM', 'e0000-fffff ROM', ...extended]);
  });

  it('writes under the ROM, then reads that RAM and guards it', () => {
    const { channel, out } = board({ model: '8580-111' });
    channel.writeMemory(0xf0000, 0x1c);
    expect(channel.readMemory(0xf0000)).toBe(ROM_BYTE);
    out([0xe1, 0xc0]);
    channel.writeMemory(0xf0000, 0);
    expect(channel.readMemory(0xf0000)).toBe(0x1c);
  });

  it('tells its ID and its cards, and runs a default cycle in 200 ns', () => {
    const { channel, getPos, machine } = board({ model: '8580-111' });
    expect(getPos(0x100, 0x101, 0x103)).toEqual([0xff, 0xfd, 0xfe]);
    const lengths = Array.from({ length: 3 }, () => {
      const startNs = machine.clock.nowNs;
      channel.readIo(0x300);
      return machine.clock.nowNs - startNs;
    });
    expect(Math.min(...lengths)).toBe(200);
  });
});

describe("the Model 65 SX's memory", () => {
  it("has the manual's map, with the ROM at the top of 16 MB", () => {
    const parts = board({ model: '8565' });
    parts.channel.writeMemory(0xe0000, ROM_BYTE);
    parts.setPos([0x105, 0x08]);
    expect(survey(parts)).toEqual(['0-9ffff RAM', 'e0000-fffff ROM', '100000-23ffff RAM', 'fe0000-ffffff ROM']);
  });

  it('has a split block of 384 KB while the ROM is on', () => {
    expect(survey(board({ model: '8565' }))).toContain('100000-25ffff RAM');
  });

  it('names the card in each connector, and enables each megabyte by itself', () => {
    const parts = board({ model: '8565', memoryMb: 5 });
    const presence = [0x30, 0x31].map((control) => {
      parts.setPos([0x105, control]);
      return parts.getPos(0x104)[0];
    });
    expect([parts.getPos(0x100, 0x101), presence]).toEqual([
      [0xff, 0xe3],
      [0x7f, 0x61],
    ]);
    parts.setPos([0x105, 0x30], [0x104, 0b1011]);
    expect(survey(parts)).toContain('100000-3fffff RAM');
    parts.setPos([0x103, 0]);
    expect(survey(parts)).toEqual(['e0000-fffff ROM', 'fe0000-ffffff ROM']);
  });

  it('writes under the ROM, then reads that RAM and guards it', () => {
    const { channel, setPos } = board({ model: '8565' });
    channel.writeMemory(0xf0000, 0x1c);
    expect(channel.readMemory(0xf0000)).toBe(ROM_BYTE);
    setPos([0x105, 0x08]);
    channel.writeMemory(0xf0000, 0);
    expect(channel.readMemory(0xf0000)).toBe(0x1c);
  });

  it('has no ports E0h and E1h', () => {
    const parts = board({ model: '8565' });
    parts.out([0xe1, 0xf0]);
    expect([parts.channel.readIo(0xe1), survey(parts)[0]]).toEqual([0xff, '0-9ffff RAM']);
  });
});

describe('planar POS register 2', () => {
  it.each([
    [0x9f, ['3bc', '3f4', '3f8']],
    [0xb7, ['2f8', '378', '3f4']],
    [0x51, ['278']],
    [0x7d, ['3f8']],
    [0x9e, []],
  ])('at %i places the ports at %j', (value, expected) => {
    const { channel, setPos, getPos } = board();
    setPos([0x102, value]);
    const answering = [0x278, 0x2f8, 0x378, 0x3bc, 0x3f4, 0x3f8].filter((port) => {
      channel.readIo(0x91);
      channel.readIo(port);
      return channel.readIo(0x91) & 1;
    });
    expect([answering.map((port) => port.toString(16)), getPos(0x102)]).toEqual([expected, [value]]);
  });

  it("moves the serial port's interrupt with its ports", () => {
    const { channel, out, setPos } = board();
    out([0x3fc, 0x08], [0x3f9, 0x02]);
    const lines = [0x9f, 0x97, 0x93].map((value) => {
      setPos([0x102, value]);
      return channel.irqLines;
    });
    expect(lines).toEqual([1 << 4, 1 << 3, 0]);
  });
});

describe('port 92h', () => {
  it('opens A20 together with the keyboard controller', () => {
    const { machine, out } = board();
    const states = [
      [[0x92, 0]],
      [[0x92, 2]],
      [
        [0x64, 0xd1],
        [0x60, 0xdf],
        [0x92, 0],
      ],
      [
        [0x64, 0xd1],
        [0x60, 0xdd],
      ],
    ].map((writes) => {
      out(...writes);
      return machine.memory.a20Enabled;
    });
    expect(states).toEqual([false, true, true, false]);
  });

  it('locks the password until the power goes', () => {
    const { machine, channel, out } = board();
    out([0x70, 0x38], [0x71, 0x1e], [0x92, 0x08], [0x92, 0x00]);
    expect([channel.readIo(0x92), channel.readIo(0x71)]).toEqual([0x08, 0xff]);
    machine.restart();
    expect([channel.readIo(0x92), channel.readIo(0x71)]).toEqual([0x00, 0x1e]);
  });
});

describe('port 61h', () => {
  it('starts with both checks off, and gates and shows timer 2', () => {
    const { channel, out } = board();
    out([0x43, 0x90], [0x42, 12]);
    channel.idleNs(1e6);
    expect(channel.readIo(0x61) & 0xef).toBe(0x0c);
    out([0x61, 0x0d]);
    channel.idleNs(11_000);
    expect(channel.readIo(0x61) & 0xef).toBe(0x2d);
  });

  it('clears the IRQ 0 latch with bit 7', () => {
    const { channel, out } = board();
    out([0x43, 0x10], [0x40, 5]);
    channel.idleNs(1e5);
    expect(channel.irqLines).toBe(1);
    out([0x61, 0x8c]);
    expect(channel.irqLines).toBe(0);
  });

  it('latches a parity error only while both enables allow it, and either clears it', () => {
    const { machine, channel, out } = board();
    const latched = () => channel.readIo(0x61) >> 7;
    const afterError = () => {
      machine.injectParityError();
      return latched();
    };
    expect(afterError()).toBe(0);
    out([0x61, 0x00]);
    expect(afterError()).toBe(1);
    out([0x61, 0x04], [0x61, 0x00]);
    expect([latched(), afterError()]).toEqual([0, 1]);
    out([0xe1, 0xa3]);
    expect([latched(), afterError()]).toEqual([0, 0]);
  });

  it('latches a channel check that has gone again', () => {
    let check = (_active: boolean) => {};
    const card = Object.assign(new PosRegisters(0x6a10), {
      decode: () => undefined,
      connect: (connector) => (check = (active) => connector.channelCheck.set(active)),
    });
    const { channel, out } = board({ cards: { 3: card } });
    out([0x61, 0x00]);
    check(true);
    check(false);
    expect(channel.readIo(0x61) & 0xc0).toBe(0x40);
    out([0x61, 0x08], [0x61, 0x00]);
    expect(channel.readIo(0x61) & 0xc0).toBe(0);
  });
});

it('refuses a model, a memory size and a ROM that cannot be', () => {
  expect(() => new Machine({ model: '8570' as never })).toThrow('there is no machine "8570"');
  expect(() => new Machine({ memoryMb: 4 })).toThrow('the 8580-071 cannot hold 4 MB');
  expect(() => new Machine({ rom: new Uint8Array(1000) })).toThrow('1000 bytes; a system ROM holds 64 KB or 128 KB');
});

describe('the CMOS', () => {
  it('hides and guards the eight password bytes once port 92h locks them', () => {
    const { machine, channel, out } = board();
    const read = (address: number) => {
      out([0x70, address]);
      return channel.readIo(0x71);
    };
    out([0x70, 0x38]);
    out([0x71, 0x1e]);
    out([0x92, 0x08]);
    out([0x71, 0]);
    expect([read(0x37), read(0x38), read(0x3f), machine.cmos.rtc[0x38]]).toEqual([0x19, 0xff, 0xff, 0x1e]);
  });

  it('has an extension with eleven address bits, which do not count up', () => {
    const { machine, channel, out } = board();
    out([0x74, 0x61]);
    out([0x75, 0x09]);
    out([0x76, 1]);
    out([0x76, 2]);
    expect([...machine.cmos.extension.subarray(0x161, 0x163), channel.readIo(0x76)]).toEqual([2, 0, 2]);
  });
});
