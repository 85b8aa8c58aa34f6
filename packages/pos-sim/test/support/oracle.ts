// Brute force over plain data. It shares nothing with the product: resources are lists of single addresses and levels.
import type { CardData, Use, Wish } from './systems.ts';
import { level, range } from './systems.ts';

/** An item, or (as item -1) a card's fixed resources. */
export interface Part {
  slot: number;
  item: number;
  wishes: Wish[];
  allowed: number[];
}

const plain = (...uses: Use[]): Wish => ({ uses, bits: {} });

const BOARD: CardData = {
  fixed: [range('io', 0x3f0, 8), level('int', 6), level('arb', 2)],
  items: [
    [plain(range('io', 0x3f8, 8), level('int', 4)), plain(range('io', 0x2f8, 8), level('int', 3)), plain()],
    [plain(range('io', 0x3bc, 4)), plain(range('io', 0x378, 4)), plain(range('io', 0x278, 4)), plain()],
  ],
};

function cells({ uses }: Wish, kind: Use['kind']): number[] {
  const all = uses
    .filter((use) => use.kind === kind)
    .flatMap(({ from, to }) => Array.from({ length: to - from + 1 }, (_, offset) => from + offset));
  return kind === 'int' ? all.map((line) => (line === 2 ? 9 : line)) : all;
}

export class Oracle {
  readonly parts: Part[];
  private readonly known = new Map<Wish, Map<Wish, boolean>>();

  constructor(
    cards: CardData[],
    private readonly exclusiveIrq: boolean,
  ) {
    this.parts = [BOARD, ...cards].flatMap(({ fixed, items, pins = {} }, slot) => [
      { slot, item: -1, wishes: [plain(...fixed)], allowed: [0] },
      ...items.map((wishes, item) => ({
        slot,
        item,
        wishes,
        allowed: item in pins ? [pins[item]] : [...wishes.keys()],
      })),
    ]);
  }

  private fight(a: Wish, b: Wish): boolean {
    const row = this.known.get(a) ?? new Map<Wish, boolean>();
    this.known.set(a, row);
    if (!row.has(b)) {
      const pairs: Use['kind'][][] = [
        ['io', 'io'],
        ['mem', 'mem'],
        ['arb', 'arb'],
        ['arb', 'shared'],
        ['shared', 'arb'],
      ];
      if (this.exclusiveIrq) pairs.push(['int', 'int']);
      row.set(
        b,
        pairs.some(([mine, theirs]) => {
          const taken = new Set(cells(b, theirs));
          return cells(a, mine).some((cell) => taken.has(cell));
        }),
      );
    }
    return row.get(b)!;
  }

  private static disagree(a: Wish, b: Wish): boolean {
    return Object.entries(a.bits).some(([byte, pattern]) =>
      [...(b.bits[Number(byte)] ?? '')].some((bit, at) => ['01', '10'].includes(bit + pattern[at])),
    );
  }

  /** Every valid list of choices, one for each part. */
  *solutions(parts = this.parts, chosen: number[] = []): Generator<number[]> {
    if (chosen.length === parts.length) return yield chosen;
    const part = parts[chosen.length];
    for (const choice of part.allowed) {
      const wish = part.wishes[choice];
      const blocked = chosen.some((earlier, index) => {
        const other = parts[index].wishes[earlier];
        return this.fight(wish, other) || (parts[index].slot === part.slot && Oracle.disagree(wish, other));
      });
      if (!blocked) yield* this.solutions(parts, [...chosen, choice]);
    }
  }

  isFreeOfConflicts(choices: number[]): boolean {
    const wishes = choices.map((choice, index) => this.parts[index].wishes[choice]);
    return wishes.every((wish, index) => !wishes.slice(0, index).some((other) => this.fight(wish, other)));
  }

  solvable(parts: Part[]): boolean {
    return !this.solutions(parts).next().done;
  }

  /** The manual's procedure, which knows no pins, for the slots in the given order. */
  firstFit(order: number[]): { choices: number[]; disabled: number[] } {
    const choices: number[] = [];
    const disabled: number[] = [];
    let inUse: Wish[] = [];
    for (const slot of [0, ...order]) {
      const withCard = [...inUse];
      for (const [index, { slot: owner, item, wishes }] of this.parts.entries()) {
        if (owner !== slot) continue;
        const allowed = [...wishes.keys()];
        const free = allowed.find((choice) => !withCard.some((held) => this.fight(wishes[choice], held)));
        choices[index] = free ?? allowed[0];
        if (free !== undefined || item < 0) withCard.push(wishes[free ?? 0]);
        if (free === undefined && !disabled.includes(slot)) disabled.push(slot);
      }
      if (!disabled.includes(slot)) inUse = withCard;
    }
    return { choices, disabled };
  }

  /** Features off, changes from `baseline`, and IRQ lines with several users. */
  score(choices: number[], baseline: number[]): number[] {
    const wishes = choices.map((choice, index) => this.parts[index].wishes[choice]);
    const off = this.parts.filter(
      (part, index) => !wishes[index].uses.length && part.wishes[0].uses.length > 0 && part.allowed.length > 1,
    );
    const lines = wishes.flatMap((wish) => [...new Set(cells(wish, 'int'))]);
    const shared = new Set(lines.filter((line, index) => lines.indexOf(line) !== index));
    return [off.length, choices.filter((choice, index) => choice !== baseline[index]).length, shared.size];
  }
}
