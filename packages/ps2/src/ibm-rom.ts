// Tells which of IBM's machines a ROM is for, by the table that INT 15h function C0h points to.
import { MACHINES, type MachineDescription } from '@mca-kit/pos-sim';
import { hexDigits } from '@mca-kit/sim';

/** From the end of the image: F000:E008, F000:FFF5 and F000:FFFE. */
const COPYRIGHT_AT = -0x1ff8;
const DATE_AT = -11;
const MODEL_AT = -2;
const COPYRIGHT = /^COPR\. IBM 198\d, /;
const COPYRIGHT_BYTES = 16;
const DATE_BYTES = 8;
const TABLE_LENGTH = 8;
/** Every PS/2 calls INT 15h function 4Fh and has an extended data area, and none has two buses. */
const FEATURES_MASK = 0x15;
const FEATURES = 0x14;

/** Machines that we do not model, by model and submodel. */
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  63492: 'PS/2 Model 70 Type 2 (20 MHz)',
  63497: 'PS/2 Model 70 Type 1 (16 MHz)',
  63499: 'PS/2 Model P70',
  63500: 'PS/2 Model 55 SX',
  63501: 'PS/2 Model 70 Type 3 (25 MHz)',
  63515: 'PS/2 Model 70 486',
  63616: 'PS/2 Model 80 Type 3 (25 MHz)',
  64000: 'PS/2 Model 30',
  64001: 'PS/2 Model 25',
  64516: 'PS/2 Model 50',
  64517: 'PS/2 Model 60',
  64521: 'PS/2 Model 30 286',
};

export interface IbmRom {
  /** As it is written there, such as 10/07/87. */
  readonly date: string;
  /** Those of our machines that it is for. */
  readonly machines: readonly MachineDescription[];
  /** All that it is for. Empty if it has no table. */
  readonly titles: readonly string[];
  /** As those of all IBM's ROMs do. */
  readonly sumsToZero: boolean;
}

export function identifyIbmRom(rom: Uint8Array): IbmRom | undefined {
  const textAt = (at: number, length: number): string => String.fromCharCode(...rom.subarray(at, at + length));
  if (!COPYRIGHT.test(textAt(COPYRIGHT_AT, COPYRIGHT_BYTES))) return undefined;
  const ids = modelIds(rom);
  const machines = Object.values(MACHINES).filter(({ model, submodel }) => ids.includes((model << 8) | submodel));
  const named = [...machines.slice(-1).map(({ title }) => title), ...ids.flatMap((id) => OTHER_MACHINES[id] ?? [])];
  const numbered = ids.map((id) => `machine of model ${hexDigits(id >> 8, 2)}h, submodel ${hexDigits(id & 0xff, 2)}h`);
  const sumsToZero = (rom.reduce((sum, byte) => sum + byte, 0) & 0xff) === 0;
  return { date: textAt(DATE_AT, DATE_BYTES), machines, titles: named.length > 0 ? named : numbered, sumsToZero };
}

/** A ROM that serves several machines has a table for each. */
function modelIds(rom: Uint8Array): number[] {
  const model = rom[rom.length + MODEL_AT];
  const ids = new Set<number>();
  for (let at = rom.indexOf(TABLE_LENGTH); at >= 0; at = rom.indexOf(TABLE_LENGTH, at + 1)) {
    const [lengthHigh, tableModel, submodel, , features, , , , last] = rom.subarray(at + 1);
    const isTable = lengthHigh === 0 && tableModel === model && (features & FEATURES_MASK) === FEATURES && last === 0;
    if (isTable) ids.add((model << 8) | submodel);
  }
  return [...ids];
}
