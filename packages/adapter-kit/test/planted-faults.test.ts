import type { Line } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';
import { type AdapterContext, type CardModel, type CheckId, textRom } from '../src/index.ts';
import { ioBase, type Plant, romBase, verifyPlanted } from './faulty-card.ts';

function within(address: number, base: number, size: number) {
  return address >= base && address < base + size ? address - base : undefined;
}

function romWith(edit: (image: Uint8Array) => void) {
  const image = textRom('Bad');
  edit(image);
  return (card: AdapterContext) => void card.memory({ read: (offset) => image[offset] });
}

function holdsWhenDisabled(line: Line, isDisabling: () => boolean): Line {
  return { active: false, set: (active) => (active || !isDisabling()) && line.set(active) };
}

function ungatedLine(pick: 'irq' | 'channelCheck'): Plant {
  let inSetupWrite = false;
  const lines: Line[] = [];
  const ungated = (line: Line) => {
    lines.push(line);
    return holdsWhenDisabled(line, () => inSetupWrite);
  };
  return {
    connector: (slot) =>
      pick === 'irq' ? { irq: (level) => ungated(slot.irq(level)) } : { channelCheck: ungated(slot.channelCheck) },
    rewire: (good) => ({
      reset() {
        good.reset();
        for (const line of lines) line.set(false);
      },
      writePos(register, value) {
        inSetupWrite = register === 2;
        good.writePos(register, value);
        inSetupWrite = false;
      },
    }),
  };
}

function feedbackAfterSetupWrite(good: CardModel): Partial<CardModel> {
  let selected = false;
  return {
    writePos(register, value) {
      good.writePos(register, value);
      selected = register === 2 && !(value & 1);
    },
    decode: (space, address) =>
      selected && address === 0x103 ? { width: 8, read: () => 0xff, write: () => {} } : good.decode(space, address),
    reset() {
      selected = false;
      good.reset();
    },
  };
}

type Row = [fault: string, check: CheckId, status: 'fail' | 'warn', message: string, plant: Plant];

// biome-ignore format: a table
const FAULTS: Row[] = [
  ['has another ID', 'id', 'fail', 'ADF line 1: expected the ID 6A01 after a reset; saw 016A',
    { extra: (card) => { card.id = 0x016a; } }],
  ['is never ready', 'id', 'fail', 'saw 0000, which means not ready, for more than 1 s',
    { extra: (card) => { card.id = 0; } }],
  ['is ready only after 900 ms', 'id', 'warn', 'Models 50 and 60 do not wait for it',
    { extra: (card) => {
      const ready = card.timer(() => { card.id = 0x6a01; });
      card.onReset(() => { card.id = 0; ready.start(9e8); });
    } }],
  ['writes a whole word for a byte', 'byte-lanes', 'fail', 'a write to 8-bit port 0224h to change only that',
    { ports: () => {
      let word = 0;
      return { width: 16, read: (offset, bytes) => (offset === 4 ? word & (bytes > 1 ? 0xffff : 0xff) : offset === 5 ? word >> 8 : 0), write: (offset, value) => { if (offset >> 1 === 2) word = value; } };
    } }],
  ['lets its ID be written', 'id', 'fail', 'after a write to its read-only registers; saw 6AFE',
    { rewire: (good) => {
      let low = 0x01;
      return {
        readPos: (register) => (register === 0 ? low : good.readPos(register)),
        writePos: (register, value) => { if (register === 0) low = value; else good.writePos(register, value); },
      };
    } }],
  ['comes out of reset enabled', 'reset', 'fail', 'clear after CHRESET; saw 01h',
    { rewire: (good) => ({ reset: () => { good.reset(); good.writePos(2, 1); } }) }],
  ['cannot read back an option bit', 'pos-readback', 'fail', 'Level = 9, ADF line 18: expected pos[1]=XXXXXX1Xb; saw XXXXXX0Xb',
    { extra: (card) => card.posReadback(1, () => card.pos[1] & ~2) }],
  ['cannot read back card enable', 'pos-readback', 'fail', 'to read back as 1; saw 0',
    { extra: (card) => card.posReadback(0, () => card.pos[0] & ~1) }],
  ['answers while disabled', 'disabled', 'fail', 'the card answered port 0220h while disabled',
    { rewire: (good) => ({
      decode: (space, address) =>
        good.decode(space, address) ??
        (space === 'io' && address === 0x220 && !(good.readPos(2) & 1) ? { width: 8, read: () => 0, write: () => {} } : undefined),
    }) }],
  ['interrupts while disabled', 'disabled', 'fail', 'the card drove -IRQ5 while disabled', ungatedLine('irq')],
  ['holds -CHCK while disabled', 'disabled', 'fail', 'the card drove -CHCK while disabled', ungatedLine('channelCheck')],
  ['decodes ten address bits', 'io-decode', 'fail', 'I/O 220h-22Fh only; saw answers at 620h-62Fh, A20h-A2Fh, 1220h-122Fh, 2220h-222Fh and more (is the decoder missing A10, A11, A12, A13, A14, A15?)',
    { ports: (card) => ({ decode: (address) => within(address & 0x3ff, ioBase(card), 16) }) }],
  ['ignores A14', 'io-decode', 'fail', 'Port = 220h, ADF line 5: expected answers at I/O 220h-22Fh only; saw answers at 4220h-422Fh (is the decoder missing A14?)',
    { ports: (card) => ({ decode: (address) => within(address & ~0x4000, ioBase(card), 16) }) }],
  ['answers one port too many', 'io-decode', 'fail', 'I/O 220h-22Fh only; saw answers at 230h', { ports: () => ({ size: 17 }) }],
  ['answers half of its range', 'io-decode', 'warn', 'expected answers at all of I/O 220h-22Fh; saw answers at 220h-227h, and none at 228h-22Fh',
    { ports: () => ({ size: 8 }) }],
  ['has a port that the ADF lacks', 'io-decode', 'fail', 'saw answers at 9B57h',
    { extra: (card) => void card.ports({ base: 0x9b57, size: 1 }) }],
  ['stays at its first address too', 'io-decode', 'fail', 'Port = 240h, ADF line 6: expected answers at I/O 240h-24Fh only; saw answers at 220h-22Fh',
    { extra: (card) => void card.ports({ base: 0x220, size: 16 }) }],
  ['ignores M/-IO', 'memory-decode', 'fail', 'saw answers at 220h-22Fh',
    { extra: (card) => void card.memory({ base: () => ioBase(card), size: 16 }) }],
  ['ignores MADE 24', 'memory-decode', 'fail', '(is the decoder missing MADE 24?)',
    { rom: (card) => void card.rom(textRom('Alias'), { decode: (address) => within(address & 0xffffff, romBase(card), 0x2000) }) }],
  ['ignores A20', 'memory-decode', 'fail', 'saw answers at 1C8000h-1C9FFFh (is the decoder missing A20?)',
    { rom: (card) => void card.rom(textRom('Alias'), { decode: (address) => within(address & ~0x100000, romBase(card), 0x2000) }) }],
  ['has a larger ROM window', 'memory-decode', 'fail', 'memory C8000h-C9FFFh only; saw answers at CA000h-CBFFFh',
    { rom: (card) => void card.rom(textRom('Wide'), { size: 0x4000 }) }],
  ['gives no feedback', 'feedback', 'fail', 'expected -CD SFDBK at I/O 220h; saw an answer without it',
    { rewire: (good) => ({
      decode(space, address) {
        const slave = good.decode(space, address);
        return slave && space === 'io' ? { width: 8, feedback: false, read: slave.read.bind(slave), write: slave.write.bind(slave) } : slave;
      },
    }) }],
  ['gives feedback in setup', 'setup-feedback', 'fail', '-CD SFDBK was active in a setup cycle', { rewire: feedbackAfterSetupWrite }],
  ['waits 3.2 us', 'chrdy', 'warn', 'CD CHRDY was inactive for 3200 ns', { ports: () => ({ waitNs: 3200 }) }],
  ['waits 3.6 us', 'chrdy', 'fail', 'Port = 220h, ADF line 5: expected CD CHRDY back within 3.0 us', { ports: () => ({ waitNs: 3600 }) }],
  ['has a wrong ROM checksum', 'option-rom', 'fail', 'ROM at C8000h to sum to 00h; saw 01h', { rom: romWith((image) => image[100]++) }],
  ['has a ROM longer than its window', 'option-rom', 'fail', 'to declare 512 to 8,192 bytes; saw 16,384',
    { rom: romWith((image) => image.set([32], 2)) }],
  ['has a ROM with its signature swapped', 'option-rom', 'warn', 'the signature 55h AAh at C8000h; saw AAh 55h',
    { rom: romWith((image) => image.set([0xaa, 0x55])) }],
  ['raises another IRQ', 'irq-level', 'fail', 'IRQ = Two, ADF line 14: expected IRQ 9; saw IRQ 3',
    { irqLevel: (card) => (card.pos[1] & 1 ? 3 : 5) }],
  ['raises no IRQ for one choice', 'irq-level', 'fail', 'expected IRQ 9; saw no interrupt',
    { irqLevel: (card) => (card.pos[1] & 1 ? undefined : 5) }],
  ['pulses its interrupt, as on the AT bus', 'irq-hold', 'fail', 'saw the line released by itself', { pulseNs: 1000 }],
  ['drops its interrupt after 2 ms', 'irq-hold', 'fail', 'saw the line released by itself', { pulseNs: 2e6 }],
  ['never releases its interrupt', 'irq-hold', 'fail', 'saw the line still active', { ignoresService: true }],
  ['has a latch that reads as clear', 'irq-latch', 'fail', 'set while the interrupt is pending; saw it clear', { ports: () => ({ read: () => 0 }) }],
  ['has a latch that reads as set', 'irq-latch', 'fail', 'clear once the interrupt is serviced; saw it set', { ports: () => ({ read: () => 1 }) }],
  ['competes at another level', 'arb-level', 'fail', 'Level = 9, ADF line 18: expected a request at level 9; saw a request at level 3',
    { dma: (card) => ({ level: () => (card.pos[1] & 2 ? 3 : 1) }) }],
  ['never competes', 'arb-level', 'fail', 'expected a request at level 1; saw no request', { dma: () => ({ level: undefined }) }],
  ['goes on asking for the channel', 'arb-release', 'fail', 'saw the card still asking', { ignoresStop: true }],
  ['bursts for 9 us after -PREEMPT', 'burst', 'fail', 'expected -BURST released within 7.8 us of -PREEMPT',
    { arbiter: (arbiter) => { arbiter.yieldAfterNs = 9000; } }],
  ['is never fair', 'fairness', 'fail', 'saw it win again while a rival waited', { dma: () => ({ fairness: false }) }],
  ['has its fairness bit inverted', 'fairness', 'warn', 'as fairness is on by default',
    { dma: (card) => ({ fairness: () => card.choice('Fairness') === 'Off' }) }],
  ['hides its channel check', 'channel-check', 'fail', 'to read 0 during the channel check; saw 1',
    { extra: (card) => card.posReadback(3, () => 0xff) }],
  ['always shows a channel check', 'channel-check', 'fail', 'to read 1 after a reset; saw 0',
    { extra: (card) => card.posReadback(3, () => 0) }],
  ['throws', 'model', 'fail', 'saw no such register',
    { ports: () => ({ read: () => { throw new Error('no such register'); } }) }],
];

describe('verify', () => {
  it('passes the good card in every check', () => {
    const { ok, checks } = verifyPlanted({});
    expect(checks.filter(({ status }) => status !== 'pass')).toEqual([]);
    expect(checks).toHaveLength(21);
    expect(ok).toBe(true);
  });

  it.for(FAULTS)('catches a card that %s by the check %s alone', ([, id, status, message, plant]) => {
    const { ok, checks } = verifyPlanted(plant, id === 'byte-lanes' ? {} : undefined);
    const faulted = checks.filter(({ faults }) => faults.length > 0);
    expect(faulted.map((check) => `${check.id} ${check.status}`)).toEqual([`${id} ${status}`]);
    expect(faulted[0].message).toContain(message);
    expect(faulted[0].faults[0].waveform).toMatch(/\$enddefinitions[\s\S]*\n#[1-9]/);
    expect(ok).toBe(status === 'warn');
  });

  it('allows a burst that yields in 7 us', () => {
    const { checks } = verifyPlanted({
      arbiter: (arbiter) => {
        arbiter.yieldAfterNs = 7000;
      },
    });
    expect(checks.filter(({ status }) => status !== 'pass')).toEqual([]);
  });
});
