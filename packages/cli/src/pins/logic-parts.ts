// The parts that a signal can be traced through, by their pin numbers: 74-series gates, buffers, transceivers and latches.
import { sequence } from '@mca-kit/sim';
import type { BoardPart } from './kicad-board.ts';

/** A control pin, and the level at which it is active. */
export type ControlPin = readonly [pad: number, level: 0 | 1];

/** One signal's way through a part. */
export interface LogicGate {
  readonly from: number;
  readonly to: number;
  readonly invert?: boolean;
  readonly openCollector?: boolean;
  /** All must be active. */
  readonly enables?: readonly ControlPin[];
  /** A transceiver goes this way while the pin is active. It has a second gate for the other way. */
  readonly direction?: ControlPin;
  /** A latch follows its input while this pin is active. */
  readonly transparent?: ControlPin;
  /** The second input of a logic gate. The signal passes only if that is tied to this level, or to the signal. */
  readonly other?: ControlPin;
}

type Traits = Omit<LogicGate, 'from' | 'to'>;

function gates(inputs: readonly number[], outputs: readonly number[], traits: Traits = {}): LogicGate[] {
  return inputs.map((from, at) => ({ from, to: outputs[at], ...traits }));
}

/** High on `direction` is from A to B. Without that pin it is a switch or a level shifter, which passes both ways. */
function bothWays(a: readonly number[], b: readonly number[], enable?: ControlPin, direction?: number): LogicGate[] {
  const traits = (level: 0 | 1): Traits => ({
    enables: enable && [enable],
    direction: direction === undefined ? undefined : [direction, level],
  });
  return [...gates(a, b, traits(1)), ...gates(b, a, traits(0))];
}

const low = (...pads: number[]): Traits => ({ enables: pads.map((pad) => [pad, 0]) });

/** The traits of the parts that have only inputs and outputs, by the number after the family. */
const PLAIN: Readonly<Record<string, Traits>> = {
  '04': { invert: true },
  14: { invert: true },
  '05': { invert: true, openCollector: true },
  '06': { invert: true, openCollector: true },
  '07': { openCollector: true },
  34: {},
};

function quad(level: 0 | 1, traits: Traits, pins = [1, 2, 3, 4, 5, 6, 9, 10, 8, 12, 13, 11]): LogicGate[] {
  return [0, 3, 6, 9].flatMap((at): LogicGate[] => {
    const [a, b, to] = pins.slice(at);
    return [
      { from: a, to, other: [b, level], ...traits },
      { from: b, to, other: [a, level], ...traits },
    ];
  });
}

function quadBuffer(level: 0 | 1): LogicGate[] {
  return gates([2, 5, 9, 12], [3, 6, 8, 11]).map((gate, at) => ({ ...gate, enables: [[[1, 4, 10, 13][at], level]] }));
}

function octalBuffer(secondLevel: 0 | 1, invert?: boolean): LogicGate[] {
  return [
    ...gates([2, 4, 6, 8], [18, 16, 14, 12], { ...low(1), invert }),
    ...gates([11, 13, 15, 17], [9, 7, 5, 3], { enables: [[19, secondLevel]], invert }),
  ];
}

const HEX: readonly [number[], number[]] = [
  [1, 3, 5, 9, 11, 13],
  [2, 4, 6, 8, 10, 12],
];
const WIDE_A: readonly number[] = [47, 46, 44, 43, 41, 40, 38, 37, 36, 35, 33, 32, 30, 29, 27, 26];
const WIDE_B: readonly number[] = WIDE_A.map((pad) => 49 - pad);

const TRANSCEIVER: LogicGate[] = bothWays(sequence(2, 9), sequence(18, 11), [19, 0], 1);
const TWO_SUPPLY_TRANSCEIVER: LogicGate[] = bothWays(sequence(3, 10), sequence(21, 14), [22, 0], 2);
const WIDE_TRANSCEIVER: LogicGate[] = [
  ...bothWays(WIDE_A.slice(0, 8), WIDE_B.slice(0, 8), [48, 0], 1),
  ...bothWays(WIDE_A.slice(8), WIDE_B.slice(8), [25, 0], 24),
];
const SWITCH: LogicGate[] = bothWays(sequence(2, 9), sequence(18, 11), [19, 0]);

const TYPES: Readonly<Record<string, readonly LogicGate[]>> = {
  ...Object.fromEntries(
    Object.entries(PLAIN).flatMap(([number, traits]) => [
      [number, gates(...HEX, traits)],
      [`1G${number}`, gates([2], [4], traits)],
      [`2G${number}`, gates([1, 3], [6, 4], traits)],
    ]),
  ),
  16: gates(...HEX, PLAIN['06']),
  17: gates(...HEX, PLAIN['07']),
  '1G17': gates([2], [4]),
  '2G17': gates([1, 3], [6, 4]),
  '00': quad(1, { invert: true }),
  '02': quad(0, { invert: true }, [2, 3, 1, 5, 6, 4, 8, 9, 10, 11, 12, 13]),
  '03': quad(1, { invert: true, openCollector: true }),
  '08': quad(1, {}),
  32: quad(0, {}),
  38: quad(1, { invert: true, openCollector: true }),
  125: quadBuffer(0),
  126: quadBuffer(1),
  '1G125': gates([2], [4], low(1)),
  '1G126': gates([2], [4], { enables: [[1, 1]] }),
  240: octalBuffer(0, true),
  241: octalBuffer(1),
  244: octalBuffer(0),
  540: gates(sequence(2, 9), sequence(18, 11), { ...low(1, 19), invert: true }),
  541: gates(sequence(2, 9), sequence(18, 11), low(1, 19)),
  16244: gates(WIDE_A, WIDE_B).map((gate, at) => ({ ...gate, ...low([1, 48, 25, 24][at >> 2]) })),
  245: TRANSCEIVER,
  645: TRANSCEIVER,
  4245: TWO_SUPPLY_TRANSCEIVER,
  '8T245': TWO_SUPPLY_TRANSCEIVER,
  16245: WIDE_TRANSCEIVER,
  164245: WIDE_TRANSCEIVER,
  '16T245': WIDE_TRANSCEIVER,
  373: gates([3, 4, 7, 8, 13, 14, 17, 18], [2, 5, 6, 9, 12, 15, 16, 19], { ...low(1), transparent: [11, 1] }),
  573: gates(sequence(2, 9), sequence(19, 12), { ...low(1), transparent: [11, 1] }),
};

/** 74, the family, and the type: SN74LVC8T245PW, 74HCT14 or 7406. */
const PART_NUMBER = /(?:^|[^\d])[57]4(?<family>CB3[A-Z]|[A-Z]*)(?<type>[12]G\d+|\d+T245|\d+)/;

export function isResistor({ reference }: BoardPart): boolean {
  return /^(R[NPA]?|FB)\d/i.test(reference);
}

/** None for a part that is not in the table. */
export function gatesOf(part: BoardPart): readonly LogicGate[] {
  const { value, pads } = part;
  // In a series resistor or a pack of them, pin 1 faces the last.
  if (isResistor(part) && pads.size % 2 === 0 && pads.size > 0) {
    return bothWays(sequence(1, pads.size / 2), sequence(pads.size, pads.size / 2 + 1));
  }
  const { family = '', type = '' } = PART_NUMBER.exec(value.toUpperCase())?.groups ?? {};
  // A CBT3245 is a switch, and an LVCC3245 a transceiver.
  if (type === '3245') return family.startsWith('CB') ? SWITCH : TWO_SUPPLY_TRANSCEIVER;
  return Object.hasOwn(TYPES, type) ? TYPES[type] : [];
}
