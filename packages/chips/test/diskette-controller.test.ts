import { DisketteController, DisketteDrive, DisketteMedium } from '@mca-kit/chips';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';

const [STATUS_A, STATUS_B, OUTPUT, MAIN_STATUS, DATA, INPUT] = [0, 1, 2, 4, 5, 7];
const [READ, READ_BOTH_HEADS, WRITE, FORMAT] = [0x46, 0xc6, 0x45, 0x4d];
const SENSE_INTERRUPT = 0x08;

/** A 1.44 MB diskette whose sectors are filled with the low byte of their number, in a started controller. */
function bench({ writeProtected = false } = {}) {
  const clock = new Clock();
  const image = new Uint8Array(1440 * 1024).map((_, offset) => offset >> 9);
  const drive = new DisketteDrive();
  drive.insert(new DisketteMedium(image, { writeProtected }));
  const pins = { irq: false, drq: false };
  const fdc = new DisketteController({
    clock,
    drives: [drive],
    interrupt: (active) => Object.assign(pins, { irq: active }),
    dmaRequest: (active) => Object.assign(pins, { drq: active }),
  });
  const send = (...bytes: number[]) => {
    for (const byte of bytes) fdc.write(DATA, byte);
  };
  const result = () => {
    const bytes = [];
    while ((fdc.read(MAIN_STATUS) & 0xe0) === 0xc0) bytes.push(fdc.read(DATA));
    return bytes;
  };
  const ask = (...bytes: number[]) => {
    send(...bytes);
    return result();
  };
  const nextEvent = () => clock.advanceTicks(clock.nextAlarmTicks - clock.nowTicks);
  /** Runs a command to its interrupt, as a DMA channel that reads `count` bytes or writes `source` would. */
  const run = (command: number[], count = 0, source?: number[]) => {
    const data: number[] = [];
    const startNs = clock.nowNs;
    send(...command);
    for (let moved = 0; !pins.irq; nextEvent()) {
      if (!pins.drq || moved === count) continue;
      if (source) fdc.writeDma(source[moved]);
      else data.push(fdc.readDma());
      if (++moved === count) fdc.terminalCount();
    }
    return { data, ms: (clock.nowNs - startNs) / 1e6, result: result() };
  };
  fdc.write(OUTPUT, 0x14);
  const afterReset = { irq: pins.irq, senses: [0, 1, 2, 3, 4].map(() => ask(SENSE_INTERRUPT)) };
  send(0x03, 0xdf, 0x02);
  return { clock, image, drive, fdc, pins, afterReset, send, result, ask, run, nextEvent };
}

function transfer(opcode: number, c: number, h: number, r: number, endOfTrack = 18) {
  return [opcode, h << 2, c, h, r, 2, endOfTrack, 0x1b, 0xff];
}

describe('the diskette controller', () => {
  it('interrupts after reset, and reports four units', () => {
    expect(bench().afterReset).toEqual({ irq: true, senses: [[0xc0, 0], [0xc1, 0], [0xc2, 0], [0xc3, 0], [0x80]] });
  });

  it('is a 765A: it has no Version or Configure command', () => {
    const { ask } = bench();
    expect([ask(0x10), ask(0x13)]).toEqual([[0x80], [0x80]]);
  });

  it('seeks at 3 ms a step, and holds its interrupt until that is sensed', () => {
    const { run, ask, pins, fdc } = bench();
    expect(run([0x0f, 0, 10]).ms).toBe(30);
    expect([pins.irq, fdc.read(MAIN_STATUS), ask(SENSE_INTERRUPT)]).toEqual([true, 0x81, [0x20, 10]]);
    expect([pins.irq, fdc.read(MAIN_STATUS)]).toEqual([false, 0x80]);
  });

  it('gives up recalibrating after 77 steps', () => {
    const { run, ask } = bench();
    const senses = [
      [0x0f, 0, 79],
      [0x07, 0],
      [0x07, 0],
    ].map((command) => {
      run(command);
      return ask(SENSE_INTERRUPT);
    });
    expect(senses).toEqual([
      [0x20, 79],
      [0x70, 0],
      [0x20, 0],
    ]);
  });

  // The 765 data sheet's table of IDs after terminal count.
  it.each([
    ['within a track', transfer(READ, 0, 0, 5), [4], [0x00, 0, 0, 0, 0, 6, 2]],
    ['at the end of a track', transfer(READ, 0, 0, 18), [17], [0x00, 0, 0, 1, 0, 1, 2]],
    ['at the end of head 0, multi-track', transfer(READ_BOTH_HEADS, 0, 0, 18), [17], [0x00, 0, 0, 0, 1, 1, 2]],
    ['across heads', transfer(READ_BOTH_HEADS, 0, 0, 18), [17, 18], [0x04, 0, 0, 0, 1, 2, 2]],
    ['at the end of head 1, multi-track', transfer(READ_BOTH_HEADS, 0, 1, 18), [35], [0x04, 0, 0, 1, 0, 1, 2]],
  ])('ends a read %s', (_, command, sectors, expected) => {
    const { data, result } = bench().run(command, sectors.length * 512);
    expect(data).toEqual(sectors.flatMap((sector) => Array(512).fill(sector)));
    expect(result).toEqual(expected);
  });

  it.each([
    ['end of cylinder without terminal count', transfer(READ, 0, 0, 18), 1024, [0x40, 0x80, 0]],
    ['no data for a missing sector', transfer(READ, 0, 0, 19), 512, [0x40, 0x04, 0]],
    ['a wrong cylinder', transfer(READ, 3, 0, 1), 512, [0x40, 0x04, 0x10]],
    ['a missing address mark in FM', transfer(0x06, 0, 0, 1), 512, [0x40, 0x01, 0]],
    ['an overrun when DMA does not come', transfer(READ, 0, 0, 1), 0, [0x40, 0x10, 0]],
    ['a control mark when asked for deleted data', transfer(0x4c, 0, 0, 1), 512, [0x00, 0, 0x40]],
  ])('reports %s', (_, command, count, statuses) => {
    const { run, pins } = bench();
    expect(run(command, count).result.slice(0, 3)).toEqual(statuses);
    expect(pins).toEqual({ irq: false, drq: false });
  });

  it('finds no address mark at the wrong rate, after two revolutions', () => {
    const { fdc, run } = bench();
    fdc.write(INPUT, 2);
    const { result, ms } = run([0x4a, 0]);
    expect([result.slice(0, 3), ms]).toEqual([[0x40, 0x01, 0], 400]);
  });

  it('moves a byte every 16 microseconds, through the data register in non-DMA mode', () => {
    const { fdc, send, pins, clock, nextEvent } = bench();
    send(0x03, 0xdf, 0x03, ...transfer(READ, 0, 0, 3));
    nextEvent();
    const firstNs = clock.nowNs;
    expect([fdc.read(MAIN_STATUS), pins.irq, pins.drq, fdc.read(DATA), pins.irq]).toEqual([
      0xf0,
      true,
      false,
      2,
      false,
    ]);
    nextEvent();
    expect([clock.nowNs - firstNs, fdc.read(MAIN_STATUS)]).toEqual([16000, 0xf0]);
  });

  it('writes a sector, and fills what terminal count cuts off with zeros', () => {
    const { run, image, drive } = bench();
    expect(run(transfer(WRITE, 0, 1, 2), 3, [7, 8, 9]).result).toEqual([0x04, 0, 0, 0, 1, 3, 2]);
    expect([...image.subarray(19 * 512 - 1, 20 * 512 + 1)]).toEqual([18, 7, 8, 9, ...Array(509).fill(0), 20]);
    expect(drive.medium!.modified).toBe(true);
  });

  it('neither writes nor formats a protected diskette', () => {
    const { run, ask, drive } = bench({ writeProtected: true });
    expect(run(transfer(WRITE, 0, 0, 1), 1, [1]).result.slice(0, 2)).toEqual([0x40, 0x02]);
    expect(run([FORMAT, 0, 2, 18, 0x6c, 0xf6]).result.slice(0, 2)).toEqual([0x40, 0x02]);
    expect([ask(0x04, 0), drive.medium!.modified]).toEqual([[0x78], false]);
  });

  it.each([
    ['its own layout', 18, [0, 0], [0xf6, 0xf6, 18]],
    ['no other layout', 9, [0x40, 0x02], [0, 17, 18]],
  ])('formats a track in %s', (_, count, statuses, samples) => {
    const { run, image } = bench();
    const ids = Array.from({ length: count }, (_, index) => [0, 0, count - index, 2]).flat();
    expect(run([FORMAT, 0, 2, count, 0x6c, 0xf6], ids.length, ids).result.slice(0, 2)).toEqual(statuses);
    expect([image[0], image[18 * 512 - 1], image[18 * 512]]).toEqual(samples);
  });

  it('keeps the change line on until a step with a diskette in', () => {
    const { fdc, drive, run, ask } = bench();
    const afterSeek = (cylinder: number) => {
      run([0x0f, 0, cylinder]);
      ask(SENSE_INTERRUPT);
      return fdc.read(INPUT);
    };
    expect([fdc.read(INPUT), afterSeek(1)]).toEqual([0xf8, 0x78]);
    drive.eject();
    expect(afterSeek(2)).toBe(0xf8);
  });

  it('never ends a read from an empty drive', () => {
    const { fdc, drive, send, clock, pins } = bench();
    drive.eject();
    send(...transfer(READ, 0, 0, 1));
    clock.advanceNs(10e9);
    expect([pins.irq, fdc.read(MAIN_STATUS)]).toEqual([false, 0x10]);
  });

  it('shows the drive in its two status registers', () => {
    const { fdc, clock } = bench();
    clock.advanceNs(50e6);
    expect([fdc.read(STATUS_A), fdc.read(STATUS_B)]).toEqual([0x46, 0xc1]);
  });

  it('stops a transfer and its motors at power-on', () => {
    const { fdc, send, nextEvent, pins } = bench();
    send(...transfer(READ, 0, 0, 1));
    nextEvent();
    expect(pins.drq).toBe(true);
    fdc.reset();
    expect([pins, fdc.read(STATUS_B), fdc.read(MAIN_STATUS)]).toEqual([{ irq: false, drq: false }, 0xc0, 0]);
  });

  it('refuses an image of no known size', () => {
    expect(() => new DisketteMedium(new Uint8Array(1474559))).toThrow('1474559 bytes is not the size of a diskette');
  });
});
