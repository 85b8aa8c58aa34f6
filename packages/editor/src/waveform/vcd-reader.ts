// Reads a Value Change Dump (IEEE 1364) piece by piece, from any tool. It keeps what comes before a fault in the file.
import { counted, quote } from '@mca-kit/sim';
import type { Level, SignalTrace, TimeSpan } from './capture.ts';

export interface Dump extends TimeSpan {
  /** The tool that wrote it, if it says. */
  readonly version: string;
  readonly traces: readonly SignalTrace[];
  /** Why it ends before the file does, in a sentence. */
  readonly shortfall?: string;
}

/** About 100 MB in the page. */
const MOST_CHANGES = 1_000_000;
const LONGEST_WORD = 100_000;
/** sigrok-cli may put a line of its own before the header. */
const LONGEST_PREAMBLE_WORDS = 16;
const WORD_BITS = 32;
const NS_PER_UNIT: Readonly<Record<string, number>> = { fs: 1e-6, ps: 1e-3, ns: 1, us: 1e3, ms: 1e6, s: 1e9 };
/** These only group the changes that follow them. */
const GROUPS = /^\$(dumpvars|dumpall|dumpon|dumpoff|end)$/;
/** VHDL has the levels after z. */
const DIGITS = /^[01xzuwlh-]+$/;

interface Variable {
  readonly bits: number;
  readonly levels: Level[];
}

class DamageError extends Error {}

export class VcdReader {
  private readonly variables: Map<string, Variable> = new Map();
  private readonly declared: { readonly path: readonly string[]; readonly variable: Variable }[] = [];
  private readonly scopes: string[] = [];
  private version: string = '';
  private unitNs: number = 1;
  private hasHeader: boolean = false;
  private isInBody: boolean = false;
  private strayWords: number = 0;
  /** The words of a keyword that has not come to its `$end`. */
  private section: string[] | undefined;
  /** A vector's value, which waits for its code. */
  private value: string | undefined;
  private rest: string = '';
  private line: number = 1;
  private startNs: number | undefined;
  private nowNs: number = 0;
  private changes: number = 0;
  private damage: string | undefined;

  constructor(private readonly mostChanges: number = MOST_CHANGES) {}

  /** Nothing more will be taken. */
  get isDone(): boolean {
    return this.damage !== undefined || this.changes >= this.mostChanges;
  }

  write(text: string): void {
    const all = this.rest + text;
    let end = all.length;
    while (end > 0 && all[end - 1] > ' ') end--;
    this.rest = all.slice(end);
    try {
      for (const [word] of all.slice(0, end).matchAll(/\S+|\n/g)) {
        if (this.isDone) return;
        if (word === '\n') this.line++;
        else this.take(word);
      }
      if (this.rest.length > LONGEST_WORD) throw new DamageError('it is not text');
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      this.damage = error.message;
    }
  }

  /** Throws an error that says why, if there is nothing to show. */
  finish(): Dump {
    this.write(' ');
    if (!this.hasHeader) throw new Error('it is not a VCD file');
    if (!this.isInBody)
      throw new Error(this.damage ? `line ${this.line}: ${this.damage}` : 'it ends within its header');
    if (this.declared.length === 0) throw new Error('it declares no signal');
    if (!this.isDone && (this.value ?? this.section)) this.damage = 'it breaks off';
    const { version, declared, startNs = 0, nowNs } = this;
    // The scopes that all signals share tell none apart.
    const isShared = (scope: string, depth: number): boolean =>
      declared.every(({ path }) => path[depth] === scope && depth < path.length - 1);
    const depth = declared[0].path.findIndex((scope, index) => !isShared(scope, index));
    const traces = declared.map(({ path, variable }) => ({ name: path.slice(depth).join('.'), ...variable }));
    return { version, traces, startNs, endNs: nowNs, shortfall: this.shortfall() };
  }

  private shortfall(): string | undefined {
    if (this.damage) return `It is damaged at line ${this.line}: ${this.damage}. What comes before that is shown.`;
    if (!this.isDone) return undefined;
    return `It is too large for the page. Only its first ${this.mostChanges.toLocaleString('en')} changes are shown.`;
  }

  private take(word: string): void {
    if (this.section) {
      // A variable's code may be any word, even this one.
      if (word !== '$end' || (this.section[0] === '$var' && this.section.length === 3)) {
        if (this.section[0] !== '$comment') this.section.push(word);
        return;
      }
      this.declare(this.section);
      this.section = undefined;
    } else if (this.value !== undefined) {
      this.change(this.value, word);
      this.value = undefined;
    } else if (word[0] === '$') {
      if (!GROUPS.test(word)) this.section = [word];
    } else if (!this.isInBody) {
      if (++this.strayWords > LONGEST_PREAMBLE_WORDS) throw new DamageError(`${quote(word)} is no part of a header`);
    } else if (word[0] === '#') this.moveTo(word);
    else if (/^[brs]/i.test(word)) this.value = word;
    else this.change(`b${word[0]}`, word.slice(1), word);
  }

  private declare([keyword, ...words]: readonly string[]): void {
    this.hasHeader ||= /^\$(date|version|timescale|scope|var|enddefinitions)$/.test(keyword);
    if (keyword === '$version') this.version = words.join(' ');
    else if (keyword === '$scope') this.scopes.push(words[1] ?? '');
    else if (keyword === '$upscope') this.scopes.pop();
    else if (keyword === '$enddefinitions') this.isInBody = true;
    else if (keyword === '$var') this.declareVariable(words);
    else if (keyword === '$timescale') {
      const [, count, unit] = /^([1-9]\d{0,8})([fpnum]?s)$/.exec(words.join('')) ?? [];
      if (!unit) throw new DamageError(`${quote(words.join(' '))} is no time scale`);
      this.unitNs = Number(count) * NS_PER_UNIT[unit];
    }
  }

  private declareVariable([type, size, code, ...reference]: readonly string[]): void {
    if (!/^\d{1,5}$/.test(size) || reference.length === 0) throw new DamageError('a $var lacks its size or its name');
    const bits = /real|string/.test(type) ? WORD_BITS : Math.max(1, Number(size));
    const variable = this.variables.get(code) ?? { bits, levels: [levelOf('bx', bits, Number.NEGATIVE_INFINITY)] };
    this.variables.set(code, variable);
    this.declared.push({ path: [...this.scopes, reference.join('').replace(/\[\d+:\d+\]$/, '')], variable });
    this.changes++;
  }

  private moveTo(word: string): void {
    const ns = /^#\d{1,24}$/.test(word) ? Number((Number(word.slice(1)) * this.unitNs).toFixed(6)) : Number.NaN;
    if (Number.isNaN(ns)) throw new DamageError(`${quote(word)} is no time`);
    if (ns < this.nowNs) throw new DamageError('its time goes backwards');
    this.startNs ??= ns;
    this.nowNs = ns;
  }

  private change(value: string, code: string, written: string = `${value} ${code}`): void {
    const variable = this.variables.get(code);
    if (!variable) throw new DamageError(`${quote(written)} changes no signal that is declared`);
    const { bits, levels } = variable;
    // What a signal is at the start, it is taken to have been before.
    const atNs = this.nowNs === (this.startNs ?? 0) ? Number.NEGATIVE_INFINITY : this.nowNs;
    const level = levelOf(value, bits, atNs);
    if (levels.at(-1)?.atNs === atNs) levels.pop();
    if (isSame(level, levels.at(-1))) return;
    levels.push(level);
    this.changes++;
  }
}

function isSame(a: Level, b: Level | undefined): boolean {
  return a.value === b?.value && a.floating === b.floating && a.unknown === b.unknown && a.text === b.text;
}

function levelOf(value: string, bits: number, atNs: number): Level {
  if (!/^b/i.test(value)) return { atNs, value: 0, floating: 0, text: value.slice(1) };
  const written = value.slice(1).toLowerCase();
  if (!DIGITS.test(written)) throw new DamageError(`${quote(written)} is no level`);
  if (written.length > bits) throw new DamageError(`${quote(written)} is too long for ${counted(bits, 'bit')}`);
  return levelOfDigits(
    written.replace(/[uwlh-]/g, (digit) => ({ l: '0', h: '1' })[digit] ?? 'x'),
    bits,
    atNs,
  );
}

/** `digits` are 0, 1, x and z, the highest first. A leading x or z stands for all the bits above it. */
export function levelOfDigits(digits: string, bits: number, atNs: number): Level {
  if (bits <= WORD_BITS && !/[xz]/.test(digits)) return { atNs, value: Number.parseInt(digits, 2), floating: 0 };
  const full = digits.padStart(bits, digits[0] === '1' ? '0' : digits[0]);
  if (bits > WORD_BITS) {
    const nibbles = full.padStart(4 * Math.ceil(bits / 4), '0').match(/..../g) ?? [];
    const hex = nibbles.map(
      (nibble) => /x|z/.exec(nibble)?.[0] ?? Number.parseInt(nibble, 2).toString(16).toUpperCase(),
    );
    const text = /^x+$/.test(full) ? 'X' : `${hex.join('')}h`;
    return { atNs, value: 0, floating: /^z+$/.test(full) ? -1 : 0, unknown: full.includes('x') ? 1 : undefined, text };
  }
  const maskOf = (digit: string): number => [...full].reduce((mask, each) => (mask << 1) | Number(each === digit), 0);
  return { atNs, value: maskOf('1') >>> 0, floating: maskOf('z'), unknown: maskOf('x') || undefined };
}

export function readVcd(text: string): Dump {
  const reader = new VcdReader();
  reader.write(text);
  return reader.finish();
}
