// Writes the body of one function of a compiled design. The code holds only numbers and names of our own making.
import { WORD_BITS, widthMask, wordWidths } from '../design.ts';
import type { Graph, NetValue } from './graph.ts';
import { type Bits, DONT_CARE } from './rtlil.ts';

/** Two expressions, for the two halves of up to 32 levels. Bits above its width are 0 in both. */
export interface Word {
  readonly value: string;
  readonly unknown: string;
  readonly mask: number;
}

export function anyOf(terms: readonly string[]): string {
  const left = terms.filter((term) => term !== '0');
  return left.length > 1 ? `(${left.join(' | ')})` : (left[0] ?? '0');
}

export class JsWriter {
  readonly lines: string[] = [];
  /** The values that this function has computed for itself. */
  readonly locals: Map<NetValue, readonly Word[]> = new Map();
  private names: number = 0;

  constructor(
    readonly graph: Graph,
    /** Where each stored value is in the state, `s`: a `value` and an `unknown` for each word. */
    readonly slots: ReadonlyMap<NetValue, number>,
  ) {}

  newName(): string {
    return `t${this.names++}`;
  }

  /** Gives a name to an expression that is used more than once. */
  bind(expression: string): string {
    if (/^\w+$/.test(expression)) return expression;
    const name = this.newName();
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  word(value: string, unknown: string, mask: number): Word {
    return { value: this.bind(value), unknown: this.bind(unknown), mask };
  }

  read(bits: Bits): Word[] {
    return wordWidths(bits.length).map((width, index) => {
      const sources = bits.slice(index * WORD_BITS, index * WORD_BITS + width).map((bit) => this.graph.sourceOf(bit));
      return this.word(this.gather(sources, 'value'), this.gather(sources, 'unknown'), widthMask(width));
    });
  }

  /** For each word of a value that `to` touches: the new levels, in their places, and a mask of those places. */
  scatter(to: Bits, from: Bits, firstBit: number): Map<number, Word> {
    const words = new Map<number, number[]>();
    for (const [place, bit] of to.entries()) {
      const index = Math.floor((bit - firstBit) / WORD_BITS);
      const sources = words.get(index) ?? Array<number>(WORD_BITS).fill(-1);
      words.set(index, sources);
      sources[(bit - firstBit) % WORD_BITS] = from[place];
    }
    return new Map(
      [...words].map(([index, sources]) => {
        const [word] = this.read(sources.map((bit) => Math.max(bit, 0)));
        return [
          index,
          { ...word, mask: sources.reduce((mask, bit, place) => (bit < 0 ? mask : mask | (1 << place)), 0) },
        ];
      }),
    );
  }

  private gather(sources: Bits, half: 'value' | 'unknown'): string {
    const terms: string[] = [];
    let constant = 0;
    for (let place = 0, length = 1; place < sources.length; place += length) {
      const source = sources[place];
      const value = this.graph.valueOf(source);
      length = 1;
      if (!value) {
        // Outside the pattern of a case, a don't-care bit is X.
        constant |= (source === DONT_CARE ? 1 : (half === 'value' ? source : source >> 1) & 1) << place;
        continue;
      }
      const offset = source - value.bits[0];
      const [index, shift] = [Math.floor(offset / WORD_BITS), offset % WORD_BITS];
      const room = Math.min(WORD_BITS - shift, value.bits.length - offset);
      const stored = `s[${Number(this.slots.get(value)) + 2 * index + (half === 'value' ? 0 : 1)}]`;
      let term = this.locals.get(value)?.[index][half] ?? stored;
      if (shift > 0) term = `(${term} >>> ${shift})`;
      if (sources[place + 1] === source) {
        while (sources[place + length] === source) length++;
        term = `(-(${term} & 1) & ${widthMask(length)})`;
      } else {
        while (length < room && sources[place + length] === source + length) length++;
        if (length < room) term = `(${term} & ${widthMask(length)})`;
      }
      terms.push(place > 0 ? `(${term} << ${place})` : term);
    }
    return anyOf([...terms, constant < 0 ? `(${constant})` : String(constant)]);
  }
}
