// IBM's program of 1989 as it runs: every order in turn, with nothing spared. It reads ADF text by itself and shares
// nothing with the product. ibm-records.test.ts holds it to IBM's recorded results, so that it can judge other systems.
type Kind = 'io' | 'int' | 'arb' | 'mem';
type Span = [start: number, end: number, shared?: boolean];
type Choice = Record<Kind, Span[]> & { pos: [number, string][] };

interface Unit {
  slot: number;
  choices: Choice[];
  shown: number;
  failed: boolean;
}

const KINDS: Kind[] = ['io', 'int', 'arb', 'mem'];

const BOARD = `FixedResources io 3F0h-3F7h 3F8h-3FFh 3BCh-3BFh int 6 4 arb 2
  mem 0h-0BFFFFh 0E0000h-1FFFFFh 0FFFE0000h-0FFFFFFFFh`;

function unitsOf(text: string, slot: number): Unit[] {
  const units: Unit[] = [];
  let kind: Kind | undefined;
  let shared = false;
  for (const word of text.toLowerCase().match(/"[^"]*"|pos\[\d+\]=\w+|[\w-]+/g)!) {
    if (word === 'fixedresources' || word === 'nameditem') units.push({ slot, choices: [], shown: 0, failed: false });
    if (word === 'fixedresources' || word === 'choice') {
      units.at(-1)!.choices.push({ pos: [], io: [], int: [], arb: [], mem: [] });
    }
    const choice = units.at(-1)?.choices.at(-1);
    if (word.startsWith('pos[')) choice!.pos.push([Number.parseInt(word.slice(4), 10), word.split('=')[1]]);
    if (/^\d/.test(word) && kind) {
      const [start, end = start] = word.split('-').map((text) => Number.parseInt(text, text.endsWith('h') ? 16 : 10));
      choice![kind].push([start, end, shared]);
    } else {
      shared = word === 'sharedarb';
      if (!shared) kind = KINDS.find((name) => name === word);
    }
  }
  return units;
}

function bytesOf(units: Unit[]): number[] {
  const pos = [1, 0, 0, 0];
  for (const [index, pattern] of units.flatMap(({ choices, shown }) => choices[shown].pos.toReversed())) {
    [...pattern.slice(0, 8)].forEach((digit, place) => {
      if (digit === '1') pos[index] |= 0x80 >> place;
      if (digit === '0') pos[index] &= ~(0x80 >> place);
    });
  }
  if (units.some(({ failed }) => failed)) pos[0] &= 0xfe;
  return pos.slice(0, 4);
}

function* ordersOf<T>(rest: T[]): Generator<T[]> {
  if (rest.length === 0) yield [];
  for (const first of rest)
    for (const order of ordersOf(rest.filter((other) => other !== first))) yield [first, ...order];
}

function hasBits({ pos }: Choice, bytes: number[]): boolean {
  return pos.every(([index, pattern]) =>
    [...pattern.slice(0, 8)].every(
      (digit, place) => digit === 'x' || Number(digit) === ((bytes[index] >> (7 - place)) & 1),
    ),
  );
}

/** `adfs` and `saved` are by slot. */
export function runIbm1989(adfs: Record<number, string>, saved: Record<number, number[]> = {}) {
  let held: { slot: number; kind: Kind; span: Span }[] = [];
  let memoryMet = false;
  const meets = (choice: Choice, kind: Kind) =>
    choice[kind].some(([start, end, shared]) =>
      held.some(
        ({ kind: other, span }) => other === kind && start <= span[1] && span[0] <= end && !(shared && span[2]),
      ),
    );
  function isFree(choice: Choice) {
    if (meets(choice, 'io') || meets(choice, 'arb')) return false;
    if (choice.mem.length > 0) memoryMet = meets(choice, 'mem');
    return choice.mem.length === 0 || !memoryMet;
  }
  function settle(unit: Unit, shown: number, failed: boolean) {
    Object.assign(unit, { shown, failed });
    if (failed) return;
    held.push(...KINDS.flatMap((kind) => unit.choices[shown][kind].map((span) => ({ slot: unit.slot, kind, span }))));
  }
  function takeFirst(unit: Unit, test: (choice: Choice) => boolean) {
    const found = unit.choices.findIndex((choice) => test(choice) && isFree(choice));
    settle(unit, Math.max(found, 0), found < 0);
  }
  function release({ slot, choices, shown }: Unit) {
    const matches = (kind: Kind, span: Span) =>
      choices[shown][kind].some(
        (own) => own === span || (own[0] === span[0] && (kind === 'io' || own[1] === span[1]) && !(own[2] && span[2])),
      );
    held = held.filter((claim) => claim.slot !== slot || !matches(claim.kind, claim.span));
  }
  const usersOf = ({ int }: Choice) =>
    int.flatMap(([irq]) => held.filter(({ kind, span }) => kind === 'int' && span[0] === irq)).length;

  settle(unitsOf(BOARD, 0)[0], 0, false);
  const units = Object.entries(adfs).flatMap(([slot, text]) => unitsOf(text, Number(slot)));
  const movable = units.filter(({ choices }) => choices[0].mem.length > 0);
  for (const unit of units.filter(({ slot }) => saved[slot])) {
    const shown = unit.choices.findIndex((choice) => hasBits(choice, saved[unit.slot]));
    settle(unit, shown, !isFree(unit.choices[shown]));
  }
  let searches = false;
  for (const unit of units.filter(({ slot }) => !saved[slot])) {
    const [{ int, io, arb, mem }] = unit.choices;
    const costs = unit.choices.map(usersOf);
    const cheapest = costs.indexOf(Math.min(...costs));
    if (int.length === 0 || io.length + arb.length + mem.length > 0) takeFirst(unit, () => true);
    else settle(unit, isFree(unit.choices[cheapest]) ? cheapest : 0, false);
    searches ||= unit.failed && movable.includes(unit) && memoryMet;
  }

  let orders = 0;
  if (searches) {
    const firstPass = new Map(movable.map((unit) => [unit, { ...unit }]));
    let best = firstPass;
    const failures = (outcome: Map<Unit, Unit>) => [...outcome.values()].filter(({ failed }) => failed).length;
    for (const order of ordersOf(movable)) {
      orders++;
      movable.forEach(release);
      for (const unit of order) {
        const ports = unit.choices[firstPass.get(unit)!.shown].io.at(-1)?.[0];
        takeFirst(
          unit,
          ({ mem, io }) => mem.length > 0 && (unit.choices[0].io.length === 0 || io.at(-1)?.[0] === ports),
        );
      }
      const outcome = new Map(movable.map((unit) => [unit, { ...unit }]));
      if (failures(outcome) < failures(best)) best = outcome;
      if (failures(best) === 0) break;
    }
    movable.forEach(release);
    for (const unit of movable.toSorted((a, b) => +firstPass.get(a)!.failed - +firstPass.get(b)!.failed)) {
      const { shown } = best.get(unit)!;
      settle(unit, shown, !isFree(unit.choices[shown]));
    }
  }
  const slots = Object.keys(adfs).map((slot) => [slot, bytesOf(units.filter((unit) => unit.slot === Number(slot)))]);
  return { pos: Object.fromEntries(slots) as Record<number, number[]>, orders, units };
}
