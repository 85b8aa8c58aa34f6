// The times that bind a card and the system. The figures and their numbers are those of the 82378IB's table 6-3, since
// the AMI manuals give only whole cycles. Those of a bus master that count SYSCLKs are from the AMI-386XT's manual.
import type { Limit } from '@mca-kit/sim';
import type { DmaTiming } from '../spec.ts';

type Row = readonly [what: string, bound: Limit['bound'], ns: number, cause?: string];

function limitsOf<Id extends string>(rows: Record<Id, Row>): Record<Id, Limit> {
  const entries = Object.entries<Row>(rows).map(([parameter, [what, bound, limitNs, cause = parameter]]) => [
    parameter,
    { parameter, what, bound, limitNs, cause, ofChip: false },
  ]);
  return Object.fromEntries(entries);
}

/** What the system gives a slave at the least. */
export const GIVEN_LIMITS = limitsOf({
  t7d: ['the width of an 8-bit command', 'min', 520],
  t7b: ['the width of a 16-bit I/O command', 'min', 160],
  t7a: ['the width of a 16-bit memory command', 'min', 225],
  t7e: ['the width of an 8-bit command with -0WS', 'min', 160],
  t7c: ['the width of a 16-bit memory command with -0WS', 'min', 105],
  t7i: ['the return of IOCHRDY to the end of the command', 'min', 120],
  t10b: ['write data hold after the command', 'min', 45],
  t10a: ['write data to the command', 'min', 26],
  t6e: ['SA hold after the command', 'min', 51],
  t5b: ['LA hold after BALE', 'min', 26],
  t7h: ['the time between commands', 'min', 163],
  t7f: ['the time between 16-bit memory commands', 'min', 103],
  t6c: ['SA to the command', 'min', 100],
  t6a: ['SA to a 16-bit memory command', 'min', 34],
  t5d: ['LA to an 8-bit memory command', 'min', 173],
  t5c: ['LA to a 16-bit memory command', 'min', 113],
  t6d: ['SA to the end of BALE', 'min', 37],
  t4a: ['the width of BALE', 'min', 52],
});

export type GivenId = keyof typeof GIVEN_LIMITS;

/** What a card's outputs are held to. The limit of the last four is in SYSCLKs. */
export const CARD_LIMITS = limitsOf({
  t9b: ['read data to the earliest end of the command', 'min', 20],
  t9d: ['the end of the command to the release of SD', 'max', 41, 'data release'],
  t11a: ['LA to -MEMCS16', 'max', 94, 'memory size'],
  t11b: ['LA to the release of -MEMCS16', 'max', 91, 'memory size'],
  t11d: ['SA to -MEMCS16', 'max', 35, 'memory size'],
  t12a: ['SA to -IOCS16', 'max', 117, 'port size'],
  t12b: ['SA to the release of -IOCS16', 'max', 91, 'port size'],
  t13a: ['a 16-bit memory command to -0WS', 'max', 27],
  t15a: ['a 16-bit command to IOCHRDY low', 'max', 76],
  t15b: ['an 8-bit command to IOCHRDY low', 'max', 366],
  t15e: ['the width of IOCHRDY low', 'min', 120],
  t24a: ['IRQ low between two requests', 'min', 100],
  t30a: ['-IOR to the fall of DRQ in demand mode', 'max', 555, 'demand'],
  t30b: ['-IOW to the fall of DRQ in demand mode', 'max', 315, 'demand'],
  t41a: ['-IOR to the fall of DRQ, type A', 'max', 320, 'demand'],
  t41b: ['-IOW to the fall of DRQ, type A', 'max', 200, 'demand'],
  t48a: ['-IOR to the fall of DRQ, type B', 'max', 200, 'demand'],
  t48b: ['-IOW to the fall of DRQ, type B', 'max', 80, 'demand'],
  t55a: ['-IOR to the fall of DRQ, type F', 'max', 82, 'demand'],
  t55b: ['-IOW to the fall of DRQ, type F', 'max', 82, 'demand'],
  t36a: ['-IOR to DMA data', 'max', 237, 'DMA data'],
  t45a: ['-IOR to DMA data, type A', 'max', 302, 'DMA data'],
  t52a: ['-IOR to DMA data, type B', 'max', 182, 'DMA data'],
  t59a: ['-IOR to DMA data, type F', 'max', 96, 'DMA data'],
  t36c: ['the end of -IOR to the release of SD in DMA', 'max', 61, 'data release'],
  t40a: ['the memory command to IOCHRDY low in DMA', 'max', 315],
  t66a: ['-MEMR to IOCHRDY low in a refresh', 'max', 76],
  t17b: ["a master's SA to its I/O command", 'min', 89],
  t17c: ["a master's SA hold after its command", 'min', 40],
  t18a: ["the width of a master's memory command", 'min', 214],
  t18b: ["the width of a master's 8-bit I/O command", 'min', 509],
  t18c: ["the time between a master's memory commands", 'min', 92],
  t18d: ["the time between a master's I/O commands", 'min', 152],
  t20a: ["a master's command to its write data", 'max', 54],
  t20b: ["a master's write data hold after its command", 'min', 14],
  'master address': ['-MASTER to the address', 'min', 1],
  'master data': ['-MASTER to write data', 'min', 1],
  'master command': ['-MASTER to the command lines', 'min', 2],
  'master memory': ["a master's address to its memory command", 'min', 1],
});

export type CardLimitId = keyof typeof CARD_LIMITS;

/** The least that the DMA controller gives round one I/O command, in ns. */
interface DmaStrobe {
  readonly fromDack: number;
  readonly width: number;
  readonly dackHold: number;
  readonly recovery: number;
  /** From T/C to the end of the command. */
  readonly terminalCount: number;
  /** How soon DRQ must fall for this to be the last transfer in demand mode. */
  readonly lastRequest: CardLimitId;
}

export interface DmaEdges {
  readonly read: DmaStrobe;
  readonly write: DmaStrobe;
  readonly readData: CardLimitId;
  /** To the end of -IOW, and after it. */
  readonly dataSetup: number;
  readonly dataHold: number;
  readonly terminalCountHold: number;
}

/** t30 to t39, t41 to t47, t48 to t54, and t55 to t61. */
export const DMA_EDGES: Readonly<Record<DmaTiming, DmaEdges>> = {
  compatible: {
    read: { fromDack: 73, width: 769, dackHold: 105, recovery: 167, terminalCount: 511, lastRequest: 't30a' },
    write: { fromDack: 312, width: 474, dackHold: 161, recovery: 469, terminalCount: 511, lastRequest: 't30b' },
    ...{ readData: 't36a', dataSetup: 252, dataHold: 36, terminalCountHold: 71 },
  },
  A: {
    read: { fromDack: 73, width: 400, dackHold: 105, recovery: 167, terminalCount: 311, lastRequest: 't41a' },
    write: { fromDack: 197, width: 340, dackHold: 161, recovery: 345, terminalCount: 251, lastRequest: 't41b' },
    ...{ readData: 't45a', dataSetup: 251, dataHold: 36, terminalCountHold: 71 },
  },
  B: {
    read: { fromDack: 73, width: 280, dackHold: 46, recovery: 55, terminalCount: 221, lastRequest: 't48a' },
    write: { fromDack: 197, width: 220, dackHold: 140, recovery: 225, terminalCount: 191, lastRequest: 't48b' },
    ...{ readData: 't52a', dataSetup: 141, dataHold: 36, terminalCountHold: -25 },
  },
  burst: {
    read: { fromDack: 77, width: 115, dackHold: 30, recovery: 115, terminalCount: 40, lastRequest: 't55a' },
    write: { fromDack: 77, width: 115, dackHold: 30, recovery: 115, terminalCount: 40, lastRequest: 't55b' },
    ...{ readData: 't59a', dataSetup: 75, dataHold: 31, terminalCountHold: 0 },
  },
};
