// Verilog's operators in four states, as code. A truth is a level's number: 0, 1, or 3 for X.
import { WORD_BITS, widthMask, wordWidths } from '../design.ts';
import { extend } from './graph.ts';
import type { Bits, Memory, RtlilCell } from './rtlil.ts';
import { anyOf, type JsWriter, type Word } from './writer.ts';

type Operator = (out: JsWriter, cell: RtlilCell) => Word[];

const ones = ({ value, unknown }: Word): string => `(${value} & ~${unknown})`;
const zeros = ({ value, unknown, mask }: Word): string => `(~(${value} | ${unknown}) & ${mask})`;
const anyUnknown = (words: readonly Word[]): string => anyOf(words.map(({ unknown }) => unknown));
const truthOf = (words: readonly Word[]): string => `(${anyOf(words.map(ones))} ? 1 : ${anyUnknown(words)} ? 3 : 0)`;
const opposite = (truth: string): string => `(${truth} === 3 ? 3 : ${truth} ^ 1)`;

function isSigned({ parameters: { A_SIGNED, B_SIGNED = 1 } }: RtlilCell): boolean {
  return A_SIGNED === 1 && B_SIGNED === 1;
}

function operands(out: JsWriter, cell: RtlilCell, width: number): [Word[], Word[]] {
  const { A, B = [] } = cell.ports;
  return [out.read(extend(A, width, isSigned(cell))), out.read(extend(B, width, isSigned(cell)))];
}

/** The width of the widest of these ports, rounded up to whole words. */
function wholeWords(...signals: (Bits | undefined)[]): number {
  return Math.ceil(Math.max(1, ...signals.map((bits) => bits?.length ?? 0)) / WORD_BITS) * WORD_BITS;
}

/** The words of the cell's output, which are all X if `isUnknown` holds. */
function result(
  out: JsWriter,
  cell: RtlilCell,
  isUnknown: string,
  half: (index: number, half: 'value' | 'unknown') => string,
): Word[] {
  const test = out.bind(isUnknown);
  return wordWidths(cell.ports.Y.length).map((width, index) => {
    const mask = widthMask(width);
    const [value, unknown] = (['value', 'unknown'] as const).map(
      (name) => `${test} ? ${mask} : (${half(index, name)}) & ${mask}`,
    );
    return out.word(value, unknown, mask);
  });
}

const bitwise =
  (operate: (out: JsWriter, a: Word, b: Word) => [value: string, unknown: string]): Operator =>
  (out, cell) => {
    const [a, b] = operands(out, cell, cell.ports.Y.length);
    return a.map((word, index) => out.word(...operate(out, word, b[index]), word.mask));
  };

const logical =
  (decide: (out: JsWriter, cell: RtlilCell) => string): Operator =>
  (out, cell) => {
    const truth = out.bind(decide(out, cell));
    return wordWidths(cell.ports.Y.length).map((width, index) =>
      index > 0 ? out.word('0', '0', widthMask(width)) : out.word(`${truth} & 1`, `${truth} >> 1`, widthMask(width)),
    );
  };

const negated = (decide: (out: JsWriter, cell: RtlilCell) => string): Operator =>
  logical((out, cell) => opposite(out.bind(decide(out, cell))));

const isTrue = (out: JsWriter, { ports }: RtlilCell): string => truthOf(out.read(ports.A));

/** `&&` is decided by a 0, and `||` by a 1. */
const connective = (decisive: number): Operator =>
  logical((out, { ports }) => {
    const [a, b] = [ports.A, ports.B].map((bits) => out.bind(truthOf(out.read(bits))));
    return `${a} === ${decisive} || ${b} === ${decisive} ? ${decisive} : ${a} | ${b}`;
  });

function parity(out: JsWriter, { ports }: RtlilCell): string {
  const words = out.read(ports.A);
  let folded = out.bind(words.map(({ value }) => value).join(' ^ '));
  for (const shift of [16, 8, 4, 2, 1]) folded = out.bind(`${folded} ^ (${folded} >>> ${shift})`);
  return `${anyUnknown(words)} ? 3 : ${folded} & 1`;
}

function pairs(out: JsWriter, cell: RtlilCell, write: (a: Word, b: Word) => string): [string, string] {
  const [a, b] = operands(out, cell, Math.max(cell.ports.A.length, cell.ports.B.length));
  return [anyOf(a.map((word, index) => write(word, b[index]))), anyUnknown([...a, ...b])];
}

function isEqual(out: JsWriter, cell: RtlilCell): string {
  const [differs, isUnknown] = pairs(
    out,
    cell,
    (a, b) => `((${a.value} ^ ${b.value}) & ~(${a.unknown} | ${b.unknown}))`,
  );
  return `${differs} ? 0 : ${isUnknown} ? 3 : 1`;
}

function isIdentical(out: JsWriter, cell: RtlilCell): string {
  return `${pairs(out, cell, (a, b) => `(${a.value} ^ ${b.value} | ${a.unknown} ^ ${b.unknown})`)[0]} ? 0 : 1`;
}

const comparison = (sign: string): Operator =>
  logical((out, cell) => {
    const [a, b] = operands(out, cell, wholeWords(cell.ports.A, cell.ports.B));
    const test = a.reduce((lower, { value }, index) => {
      const cast = isSigned(cell) && index === a.length - 1 ? '' : ' >>> 0';
      const own = `(${value}${cast}) ${sign} (${b[index].value}${cast})`;
      return index === 0 ? own : `(${value} === ${b[index].value} ? ${lower} : ${own})`;
    }, '');
    return `${anyUnknown([...a, ...b])} ? 3 : ${test} ? 1 : 0`;
  });

const sum =
  (sign: string): Operator =>
  (out, cell) => {
    const { A, B, Y } = cell.ports;
    const [first, second] = operands(out, cell, wholeWords(A, B, Y));
    // With one operand, it is taken from 0.
    const [a, b] = B ? [first, second] : [second, first];
    let carry = '0';
    const totals = a.map(({ value }, index) => {
      if (a.length === 1) return `${value} ${sign} ${b[0].value}`;
      const total = out.bind(`(${value} >>> 0) ${sign} (${b[index].value} >>> 0) + ${carry}`);
      carry = out.bind(`Math.floor(${total} / ${2 ** WORD_BITS})`);
      return total;
    });
    return result(out, cell, anyUnknown([...a, ...b]), (index, half) => (half === 'value' ? totals[index] : '0'));
  };

/** Beyond one word, products, quotients and shifts are rare enough to be left to BigInt. */
function big(words: readonly Word[], half: 'value' | 'unknown', signed: boolean): string {
  const parts = words.map((word, index) => `BigInt(${word[half]} >>> 0) << ${index * WORD_BITS}n`).join(' | ');
  return signed ? `BigInt.asIntN(${words.length * WORD_BITS}, ${parts})` : `(${parts})`;
}

function wordOfBig(name: string, index: number): string {
  return `Number(BigInt.asIntN(${WORD_BITS}, ${name} >> ${index * WORD_BITS}n))`;
}

const product =
  (sign: string): Operator =>
  (out, cell) => {
    const { A, B, Y } = cell.ports;
    const [a, b] = operands(out, cell, wholeWords(A, B, Y));
    const byZero = sign === '*' ? '' : ` || !${anyOf(b.map(({ value }) => value))}`;
    const isUnknown = out.bind(anyUnknown([...a, ...b]) + byZero);
    const known = (total: (index: number) => string): Word[] =>
      result(out, cell, isUnknown, (index, half) => (half === 'value' ? total(index) : '0'));
    if (a.length > 1) {
      const total = out.bind(
        `${isUnknown} ? 0n : ${big(a, 'value', isSigned(cell))} ${sign} ${big(b, 'value', isSigned(cell))}`,
      );
      return known((index) => wordOfBig(total, index));
    }
    const [x, y] = [a, b].map(([{ value }]) => (isSigned(cell) ? value : `(${value} >>> 0)`));
    return known(() => (sign === '*' ? `Math.imul(${x}, ${y})` : `${x} ${sign} ${y}`));
  };

const power: Operator = (out, cell) => {
  const { A, B, Y } = cell.ports;
  const [signedA, signedB] = [cell.parameters.A_SIGNED === 1, cell.parameters.B_SIGNED === 1];
  const [a, b] = [out.read(extend(A, wholeWords(A), signedA)), out.read(extend(B, wholeWords(B), signedB))];
  const [base, exponent] = [out.bind(big(a, 'value', signedA)), out.bind(big(b, 'value', signedB))];
  const total = out.newName();
  out.lines.push(
    `let ${total} = ${exponent} >= 0n || ${base} * ${base} === 1n ? 1n : 0n;`,
    `for (let x = ${base}, n = ${exponent} < 0n ? -${exponent} : ${exponent}; n > 0n; n >>= 1n) {`,
    `if (n & 1n) ${total} = BigInt.asIntN(${Y.length + 1}, ${total} * x);`,
    `x = BigInt.asIntN(${Y.length + 1}, x * x); }`,
  );
  const isUnknown = `${anyUnknown([...a, ...b])} || (${base} === 0n && ${exponent} < 0n)`;
  return result(out, cell, isUnknown, (index, half) => (half === 'value' ? wordOfBig(total, index) : '0'));
};

/** `$shift` and `$shiftx` go left for an amount below 0, and the second, a part-select, brings in X. */
const shift: Operator = (out, cell) => {
  const { type, ports, parameters } = cell;
  const isSelect = type === '$shiftx';
  const width = isSelect ? ports.A.length : Math.max(ports.A.length, ports.Y.length);
  const isArithmetic = type === '$sshr' && parameters.A_SIGNED === 1;
  const room = wholeWords(ports.A, ports.Y);
  const a = out.read(extend(extend(ports.A, width, parameters.A_SIGNED === 1), room, isArithmetic));
  const isSignedAmount = type.startsWith('$shift') && parameters.B_SIGNED === 1;
  const b = out.read(extend(ports.B, wholeWords(ports.B), isSignedAmount));
  const terms = b.map(({ value }, index) => {
    const part = isSignedAmount && index === b.length - 1 ? value : `(${value} >>> 0)`;
    return index === 0 ? part : `${part} * ${2 ** (index * WORD_BITS)}`;
  });
  const right = out.bind(
    `Math.max(-${room}, Math.min(${room}, ${type.endsWith('l') ? '0 - ' : ''}(${terms.join(' + ')})))`,
  );

  const shifted = (narrow: string, wide: string): ((index: number) => string) => {
    if (a.length > 1) {
      const name = out.bind(`${wide} >> BigInt(${right})`);
      return (index) => wordOfBig(name, index);
    }
    if (isArithmetic) return () => `${narrow} >> Math.min(${right}, 31)`;
    return () => `(Math.abs(${right}) > 31 ? 0 : ${right} < 0 ? ${narrow} << -${right} : ${narrow} >>> ${right})`;
  };
  const halves = {
    value: shifted(a[0].value, big(a, 'value', isArithmetic)),
    unknown: shifted(a[0].unknown, big(a, 'unknown', isArithmetic)),
  };
  const inRange = isSelect && shifted(`(${widthMask(Math.min(width, WORD_BITS))})`, `((1n << ${width}n) - 1n)`);
  return result(
    out,
    cell,
    anyUnknown(b),
    (index, half) => halves[half](index) + (inRange ? ` | ~${inRange(index)}` : ''),
  );
};

/** `?:` with an unknown condition keeps the bits on which both sides agree. */
const choice: Operator = (out, { ports }) => {
  const [select] = out.read(ports.S);
  const whenTrue = out.read(ports.B);
  return out.read(ports.A).map((a, index) => {
    const b = whenTrue[index];
    const differs = `(${a.value} ^ ${b.value} | ${a.unknown} ^ ${b.unknown})`;
    const pick = (half: 'value' | 'unknown'): string =>
      `${select.unknown} ? ${a[half]} | ${differs} : ${select.value} ? ${b[half]} : ${a[half]}`;
    return out.word(pick('value'), pick('unknown'), a.mask);
  });
};

/** The place in the state of a memory's entry, or -1 if the address is unknown or outside it. */
export function entryOf(out: JsWriter, memory: Memory, address: Bits): string {
  const [low, ...high] = out.read(address);
  const index = out.bind(`${low.value} - (${memory.offset})`);
  const isOutside = anyOf([anyUnknown([low, ...high]), ...high.map(({ value }) => value)]);
  const first = out.slots.get(out.graph.memoryValue(memory));
  const stride = 2 * wordWidths(memory.width).length;
  return out.bind(`${isOutside} || ${index} < 0 || ${index} >= ${memory.size} ? -1 : ${first} + ${stride} * ${index}`);
}

const memoryRead: Operator = (out, { memory, ports }) => {
  const entry = entryOf(out, memory as Memory, ports.ADDR);
  return wordWidths(ports.DATA.length).map((width, index) => {
    const [value, unknown] = [0, 1].map(
      (half) => `${entry} < 0 ? ${widthMask(width)} : s[${entry} + ${2 * index + half}]`,
    );
    return out.word(value, unknown, widthMask(width));
  });
};

const exclusive = (invert: string): Operator =>
  bitwise((out, a, b) => {
    const unknown = out.bind(`${a.unknown} | ${b.unknown}`);
    return [`${invert}(${a.value} ^ ${b.value}) & ${a.mask} | ${unknown}`, unknown];
  });

/** By Yosys's names for its cells. */
export const OPERATORS: Readonly<Record<string, Operator>> = {
  $not: bitwise((_, a) => [`~${a.value} & ${a.mask} | ${a.unknown}`, a.unknown]),
  $and: bitwise((out, a, b) => {
    const value = out.bind(`(${a.value} | ${a.unknown}) & (${b.value} | ${b.unknown})`);
    return [value, `${value} & (${a.unknown} | ${b.unknown})`];
  }),
  $or: bitwise((_, a, b) => [
    `${a.value} | ${a.unknown} | ${b.value} | ${b.unknown}`,
    `(${a.unknown} | ${b.unknown}) & ~(${ones(a)} | ${ones(b)})`,
  ]),
  $xor: exclusive(''),
  $xnor: exclusive('~'),
  $reduce_and: logical((out, { ports }) => {
    const words = out.read(ports.A);
    return `${anyOf(words.map(zeros))} ? 0 : ${anyUnknown(words)} ? 3 : 1`;
  }),
  $reduce_or: logical(isTrue),
  $reduce_bool: logical(isTrue),
  $reduce_xor: logical(parity),
  $reduce_xnor: negated(parity),
  $logic_not: negated(isTrue),
  $logic_and: connective(0),
  $logic_or: connective(1),
  $eq: logical(isEqual),
  $ne: negated(isEqual),
  $eqx: logical(isIdentical),
  $nex: negated(isIdentical),
  $lt: comparison('<'),
  $le: comparison('<='),
  $gt: comparison('>'),
  $ge: comparison('>='),
  $add: sum('+'),
  $sub: sum('-'),
  $neg: sum('-'),
  $mul: product('*'),
  $div: product('/'),
  $mod: product('%'),
  $pow: power,
  $shl: shift,
  $shr: shift,
  $sshl: shift,
  $sshr: shift,
  $shift: shift,
  $shiftx: shift,
  $mux: choice,
  $memrd: memoryRead,
};
