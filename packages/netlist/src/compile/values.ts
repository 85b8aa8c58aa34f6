// The code that computes a combinational value.
import { WORD_BITS, widthMask, wordWidths } from '../design.ts';
import type { NetValue } from './graph.ts';
import { OPERATORS } from './operators.ts';
import { type Bits, type Branch, DONT_CARE, LOW, type Switch } from './rtlil.ts';
import { anyOf, type JsWriter, type Word } from './writer.ts';

/** The keyword on each line that has a `casex` or a `casez`. */
export type Wildcards = Readonly<Record<number, string>>;

export function writeValue(out: JsWriter, value: NetValue, wildcards: Wildcards): Word[] {
  switch (value.kind) {
    case 'cell':
      return OPERATORS[value.cell.type](out, value.cell);
    case 'variable':
      return writeVariable(out, value.root, value.wire.bits, wildcards);
    case 'net':
      return writeNet(out, value.drivers);
    case 'pad':
      return writePad(out, value.own, value.given);
    default:
      return out.read(value.bits);
  }
}

/** A bit that is X counts as both high and low. */
function writeNet(out: JsWriter, signals: readonly Bits[]): Word[] {
  const drivers = signals.map((bits) => out.read(bits));
  return drivers[0].map(({ mask }, index) => {
    const words = drivers.map((driver) => driver[index]);
    const high = out.bind(anyOf(words.map(({ value }) => value)));
    const low = anyOf(words.map(({ value, unknown }) => `~(${value} ^ ${unknown})`));
    return out.word(high, `~(${high} ^ ${low}) & ${mask}`, mask);
  });
}

function writePad(out: JsWriter, own: Bits, given: Bits): Word[] {
  const outside = out.read(given);
  return out.read(own).map(({ value, unknown, mask }, index) => {
    const floating = out.bind(`${unknown} & ~${value}`);
    const board = outside[index];
    return out.word(
      `${value} | ${board.value} & ${floating}`,
      `${unknown} & ${value} | ${board.unknown} & ${floating}`,
      mask,
    );
  });
}

function writeVariable(out: JsWriter, root: Branch, bits: Bits, wildcards: Wildcards): Word[] {
  const words = wordWidths(bits.length).map(
    (width): Word => ({ value: out.newName(), unknown: out.newName(), mask: widthMask(width) }),
  );
  for (const { value, unknown, mask } of words) out.lines.push(`let ${value} = ${mask}, ${unknown} = ${mask};`);

  const writeBranch = ({ assignments, switches }: Branch): void => {
    for (const { to, from } of assignments) {
      for (const [index, part] of out.scatter(to, from, bits[0])) {
        for (const half of ['value', 'unknown'] as const) {
          const kept = part.mask === words[index].mask ? '' : `${words[index][half]} & ${~part.mask} | `;
          out.lines.push(`${words[index][half]} = ${kept}${part[half]};`);
        }
      }
    }
    for (const choice of switches) writeSwitch(choice);
  };
  const writeSwitch = ({ signal, line, branches }: Switch): void => {
    const label = out.newName();
    out.lines.push(`${label}: {`);
    const selector = out.read(signal);
    for (const branch of branches) {
      const tests = branch.matches.map((pattern) => matchOf(out, selector, pattern, wildcards[line]));
      out.lines.push(`if (${tests.join(' || ') || 'true'}) {`);
      writeBranch(branch);
      out.lines.push(`break ${label}; }`);
    }
    out.lines.push('}');
  };
  writeBranch(root);
  return words;
}

/** A case compares all four states, so an `if` on X takes its `else`. */
function matchOf(out: JsWriter, selector: readonly Word[], pattern: Bits, keyword: string | undefined): string {
  const wanted = out.read(pattern.map((bit) => (bit === DONT_CARE ? LOW : bit)));
  const differences = selector.map((a, index) => {
    const b = wanted[index];
    const bits = pattern.slice(index * WORD_BITS, (index + 1) * WORD_BITS);
    const cared = bits.reduce((mask, bit, place) => (bit === DONT_CARE ? mask : mask | (1 << place)), 0);
    const wild = [a, b].map(({ value, unknown }) => (keyword === 'casex' ? unknown : `${unknown} & ~${value}`));
    return `((${a.value} ^ ${b.value} | ${a.unknown} ^ ${b.unknown}) & ${cared}${keyword ? ` & ~(${wild.join(' | ')})` : ''})`;
  });
  return `${anyOf(differences)} === 0`;
}
