// Guesses a port's signal from its name. A name does not give the polarity, so nothing here is ever certain.
import { CARD_INPUTS, CARD_OUTPUTS, CHANNEL_IRQS, PIN, PIN_BITS, type PinName } from '@mca-kit/mca-bus';
import type { ChannelBit } from './connector.ts';
import type { Connection, Connections, DesignBit } from './port-bits.ts';

/** In lower case, without punctuation or a mark of polarity. */
const SPELLINGS: Readonly<Partial<Record<ChannelBit['signal'], string>>> = {
  A: 'a|ab|adr|addr|address',
  D: 'd|db|dat|data',
  ARB: 'arb|arbbus',
  '-BE': 'be',
  'M/-IO': 'mn?io|memio',
  MADE24: 'made(24)?',
  TR32: 'tr32',
  '-SBHE': 's?bhe',
  '-S0': 's0(w|wr|write)?',
  '-S1': 's1(r|rd|read)?',
  '-ADL': 'adl',
  '-CMD': 'cmd|command',
  '-MMC': 'mmc',
  '-MMC_CMD': 'mmccmd',
  '-TC': 'tc',
  '-REFRESH': 'refresh|rfsh',
  '-CD_SETUP': '(cd|card)?setup',
  CHRESET: '(ch|channel)?(reset|rst)',
  'ARB/-GNT': '(arbn?)?(gnt|grant)',
  '-PREEMPT': 'pre?empt',
  '-BURST': 'burst',
  CHRDYRTN: 'chrdy(rtn|ret|return)',
  '-DS_16_RTN': 'ds16(rtn|ret|return)',
  '-DS_32_RTN': 'ds32(rtn|ret|return)',
  '-CD_SFDBK': '(cd|card)?(s(el)?fd?bk|feedback)',
  '-CD_DS_16': '(cd|card)?ds16',
  '-CD_DS_32': '(cd|card)?ds32',
  CD_CHRDY: '(cd|card)?ch(rdy|ready)|cd(rdy|ready)',
  '-MMCR': 'mmcr',
  '-CHCK': 'chck|chchk|chcheck',
  OSC: 'osc(14.*)?|(clk|clock)14.*',
};

const PATTERNS = Object.entries(SPELLINGS).map(([signal, names]) => [signal, new RegExp(`^(${names})$`)] as const);
const LOW_MARKS: readonly string[] = ['n', 'l', 'b', 'bar'];
const IDLE_WORDS: readonly string[] = ['mca', 'mc', 'bus', 'i', 'o', 'in', 'out', 'pin', 'pad'];
/** These have totem-pole drivers, which a board often makes of an inverter. */
const OFTEN_INVERTED: readonly string[] = ['-CD_SFDBK', '-CD_DS_16', '-CD_DS_32', '-MMCR'];
/** Only a bus master drives these. */
const MASTER_SIGNALS: readonly string[] = CARD_OUTPUTS.filter((signal) => PIN[signal] <= PIN['-CMD'] && signal !== 'D');

interface Reading {
  /** The name's letters and digits, without its marks. */
  readonly stem: string;
  readonly isMarkedLow: boolean;
}

/** As it stands, and then with an `n` at either end taken for a mark. */
function readingsOf(name: string): Reading[] {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  const kept = words.filter((word) => !IDLE_WORDS.includes(word));
  const unmarked = kept.filter((word) => !LOW_MARKS.includes(word));
  const stem = unmarked.join('');
  const isMarkedLow = unmarked.length < kept.length;
  const others = [stem.replace(/n$/, ''), stem.replace(/^n/, '')].map((rest) => ({ stem: rest, isMarkedLow: true }));
  return [{ stem, isMarkedLow }, ...others, { stem: stem.replace(/^io|io$/, ''), isMarkedLow }];
}

/** For comparing a port's name with a net's. */
export function stemOf(name: string): string {
  return readingsOf(name)[0].stem;
}

function signalNamed(stem: string): ChannelBit['signal'] | undefined {
  return PATTERNS.find(([, pattern]) => pattern.test(stem))?.[0] as ChannelBit['signal'] | undefined;
}

function lineNamed(stem: string, { port, number }: DesignBit): ChannelBit | undefined {
  const [, word = stem, digits] = /^(.*?)(\d*)$/.exec(stem) ?? [];
  if (word === 'irq') {
    // In irq[3:0] the numbers are places, not levels.
    const level = digits ? Number(digits) : port.bits > 8 || Math.min(...port.numbers) >= 2 ? number : 0;
    const line = level === 2 && !(port.bits > 1 && port.numbers.includes(9)) ? 9 : level;
    return CHANNEL_IRQS.includes(line) ? { signal: `-IRQ${line}` as PinName, bit: 0 } : undefined;
  }
  const whole = signalNamed(stem);
  const signal = whole ?? (port.bits === 1 ? signalNamed(word) : undefined);
  if (!signal) return undefined;
  const width = signal === 'OSC' ? 1 : PIN_BITS[PIN[signal]];
  const bit = whole ? number : Number(digits);
  const fits = whole ? width > 1 === port.bits > 1 : width > 1;
  return fits && bit < width ? { signal, bit } : undefined;
}

function readName(bit: DesignBit): (Reading & { readonly line: ChannelBit }) | undefined {
  for (const reading of readingsOf(bit.port.name)) {
    const line = lineNamed(reading.stem, bit);
    if (line) return { ...reading, line };
  }
  return undefined;
}

export function looksLikeChannelSignal(name: string): boolean {
  return readingsOf(name).some(({ stem }) => signalNamed(stem));
}

/** Whether the simulated channel lets a port of this direction be on the line. */
export function canCarry({ port }: DesignBit, { signal }: ChannelBit): boolean {
  if (signal === 'OSC') return port.direction === 'input';
  return port.direction === 'inout' || (port.direction === 'input' ? CARD_INPUTS : CARD_OUTPUTS).includes(signal);
}

/** Gives each of the `open` bits a line that no other port has in the same direction, if its name suggests one. */
export function guessByNames(connections: Connections, open: ReadonlyMap<DesignBit, string>): void {
  const all = [...new Set([...connections.keys(), ...open.keys()])];
  const isMaster = all.some((bit) => bit.port.direction !== 'input' && readName(bit)?.line.signal === '-CMD');
  const isTaken = ({ port }: DesignBit, { signal, bit }: ChannelBit): boolean =>
    [...connections].some(
      ([other, connection]) =>
        connection?.line?.signal === signal &&
        connection.line.bit === bit &&
        (other.port.direction === port.direction || [other.port.direction, port.direction].includes('inout')),
    );
  // Of `reset` and `chreset`, the longer name is the channel's.
  const length = ({ port }: DesignBit): number => (/mca|bus/i.test(port.name) ? Infinity : stemOf(port.name).length);
  for (const [bit, doubt] of [...open].sort(([a], [b]) => length(b) - length(a) || 0)) {
    const named = readName(bit);
    if (!named || !canCarry(bit, named.line) || isTaken(bit, named.line)) continue;
    const { line, isMarkedLow } = named;
    const isOutput = bit.port.direction === 'output';
    if (isOutput && !isMaster && MASTER_SIGNALS.includes(line.signal)) continue;
    const invert = isMarkedLow ? ['CHRESET', 'CD_CHRDY'].includes(line.signal) : OFTEN_INVERTED.includes(line.signal);
    const enable = isOutput && line.signal === 'D' ? dataEnable(all) : undefined;
    const polarity = invert
      ? ', taken as inverted on the board'
      : line.signal.startsWith('-') && !isMarkedLow
        ? ', taken as active low'
        : '';
    connections.set(bit, {
      line,
      fields: { invert: invert || undefined, enable, guess: `from its name${polarity}${doubt}` },
    });
  }
}

function dataEnable(bits: readonly DesignBit[]): string | undefined {
  for (const { port, name } of bits) {
    const reading = readingsOf(name).find(({ stem }) => /^(d|db|data)(oe|en|enable)$/.test(stem));
    if (reading && port.direction === 'output') return reading.isMarkedLow ? `!${name}` : name;
  }
  return undefined;
}

/** What an input gets that does not come from the channel. `pulled` is the level of its resistor, if it has one. */
export function cardSideInput({ port }: DesignBit, pulled?: 0 | 1): Connection {
  if (port.bits === 1 && /cl(oc)?k|osc/i.test(port.name)) {
    const mhz = Number(/(\d+)_?m(hz)?(?![a-z])|cl(?:oc)?k_?(\d{2,3})$/i.exec(port.name)?.slice(1).find(Number));
    if (mhz > 0 && mhz <= 1000) return { fields: { clockMhz: mhz, guess: 'a clock, at the frequency in its name' } };
    return { line: { signal: 'OSC', bit: 0 }, fields: { guess: 'a clock; if it is not OSC, give its clockMhz' } };
  }
  const tie = pulled ?? Number(readingsOf(port.name)[0].isMarkedLow);
  const reason = pulled === undefined ? 'its name suggests' : 'a resistor pulls it';
  return { fields: { tie, guess: `a card-side input that rests ${tie ? 'high' : 'low'}, as ${reason}` } };
}
