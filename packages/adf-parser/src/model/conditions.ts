import type { Adf, Condition, Conditional, Expression, Operator, Settings } from './types.ts';

/** The values of `model`, `submodel` and a board file's symbols. Case is ignored; a symbol that is absent is 0. */
export type Symbols = Readonly<Record<string, number>>;

const OPERATIONS: Record<Operator, (left: number, right: number) => number> = {
  eq: (left, right) => Number(left === right),
  ne: (left, right) => Number(left !== right),
  lt: (left, right) => Number(left < right),
  gt: (left, right) => Number(left > right),
  le: (left, right) => Number(left <= right),
  ge: (left, right) => Number(left >= right),
  and: (left, right) => (left & right) >>> 0,
  or: (left, right) => (left | right) >>> 0,
  xor: (left, right) => (left ^ right) >>> 0,
};

export const CONDITION_OPERATORS: readonly string[] = Object.keys(OPERATIONS);

function evaluate(expression: Expression, symbols: Symbols): number {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'symbol') {
    const name = expression.name.toLowerCase();
    return Object.entries(symbols).find(([key]) => key.toLowerCase() === name)?.[1] ?? 0;
  }
  return expression.rest.reduce(
    (left, { operator, operand }) => OPERATIONS[operator](left, evaluate(operand, symbols)),
    evaluate(expression.first, symbols),
  );
}

/** The file as one machine sees it: what its conditions rule out is gone, and what remains has no conditions. */
export function resolveConditions(adf: Adf, symbols: Symbols): Adf {
  const values = new Map<Expression, boolean>();

  function isMet({ expression, negated }: Condition): boolean {
    if (!values.has(expression)) values.set(expression, evaluate(expression, symbols) !== 0);
    return values.get(expression) !== negated;
  }

  function keep<T extends Conditional>(elements: readonly T[]): T[] {
    return elements.filter(({ conditions }) => conditions.every(isMet)).map((met) => ({ ...met, conditions: [] }));
  }

  function keepSettings({ pos, io, mem, irq, arb, exec, vpd }: Settings): Settings {
    return {
      pos: keep(pos),
      io: keep(io),
      mem: keep(mem),
      irq: keep(irq),
      arb: keep(arb),
      exec: keep(exec),
      vpd: keep(vpd),
    };
  }

  const items = adf.items.map((item) => ({
    ...item,
    choices: keep(item.choices).map((choice) => ({ ...choice, ...keepSettings(choice) })),
  }));
  return { ...adf, fixed: keepSettings(adf.fixed), items };
}

function describeExpression(expression: Expression): string {
  if (expression.kind === 'number') return String(expression.value);
  if (expression.kind === 'symbol') return expression.name;
  const term = (operand: Expression): string =>
    operand.kind === 'chain' ? `(${describeExpression(operand)})` : describeExpression(operand);
  return [
    term(expression.first),
    ...expression.rest.map(({ operator, operand }) => `${operator} ${term(operand)}`),
  ].join(' ');
}

const LONGEST_DESCRIPTION = 200;

/** Every setting under an If names its condition, so each is described once, and cut short. */
const descriptions: WeakMap<Expression, string> = new WeakMap();

function describeCondition({ expression, negated }: Condition): string {
  let text = descriptions.get(expression) ?? describeExpression(expression);
  if (text.length > LONGEST_DESCRIPTION) text = `${text.slice(0, LONGEST_DESCRIPTION - 3)}...`;
  descriptions.set(expression, text);
  return `${negated ? 'not ' : ''}(${text})`;
}

/** Such as `(submodel eq 1) and not (I_Data_Parity)`. */
export function describeConditions(conditions: readonly Condition[]): string {
  return conditions.map(describeCondition).join(' and ');
}
