// Joins the dumps of byte-wide ROM chips. Their names rarely tell their order, so their contents must.
import { RomError, romSizeOf } from './rom.ts';

type Chips = readonly Uint8Array[];

/** A far or near jump, as every reset vector starts with. */
const JUMPS: readonly number[] = [0xea, 0xe9, 0xeb];
const ROM_SEGMENT = 0xf000;
const DATE = /^.{5}\d\d\/\d\d\/\d\d/s;
const RESET_VECTOR_BYTES = 16;
/** A CLI or two NOPs may come first. */
const BYTES_TO_JUMP = 3;
const OPTION_ROM_BLOCK_BYTES = 512;

/** Each of IBM's chips starts with its part number, so in a whole image these letters are interleaved. */
const IBM_CHIP_LABEL = /^\w{7} \(C\) COPYRIGHT/;
const IBM_CHIP_LABEL_BYTES = 24;
const IBM_MIN_SCORE = 2;

/** One image; an even and an odd chip; or four chips, as the lanes of a 32-bit bus or as two pairs. */
export function joinSystemRom(chips: Chips): Uint8Array {
  requireSet(chips, [1, 2, 4], 'one image, or two or four chips');
  const rom = joinBest(chips);
  if (chips.every(isIbmChip) && resetVectorScore(rom) < IBM_MIN_SCORE) {
    const cause = chips.length === 1 ? "it is one of IBM's chips" : "these chips of IBM's make no reset vector";
    throw new RomError(`${cause}; give each chip of one set, once`);
  }
  return rom;
}

/** Other code there can run, but junk and an erased chip are far more likely. */
export function hasResetJump(rom: Uint8Array): boolean {
  return rom
    .subarray(-RESET_VECTOR_BYTES)
    .subarray(0, BYTES_TO_JUMP)
    .some((byte) => JUMPS.includes(byte));
}

function isIbmChip(chip: Uint8Array): boolean {
  return IBM_CHIP_LABEL.test(String.fromCharCode(...chip.subarray(0, IBM_CHIP_LABEL_BYTES)));
}

function joinBest(chips: Chips): Uint8Array {
  const asLanes = best(orders(chips).map(interleave), resetVectorScore);
  if (chips.length < 4) return asLanes;
  const order = best(orders(chips), (each) => resetVectorScore(interleave(each.slice(2))));
  return best([asLanes, joinPairs(order)], resetVectorScore);
}

/** One image, or an even and an odd chip. */
export function joinOptionRom(chips: Chips): Uint8Array {
  requireSet(chips, [1, 2], 'one image or two chips');
  const rom = orders(chips)
    .map(interleave)
    .find(([first, second]) => first === 0x55 && second === 0xaa);
  if (!rom) throw new RomError('it does not start with 55h AAh; give both chips of a pair');
  const declared = { length: rom[2] * OPTION_ROM_BLOCK_BYTES };
  if (declared.length > rom.length)
    throw new RomError(`it holds ${romSizeOf(rom)}, and its header says ${romSizeOf(declared)}`);
  return rom;
}

function requireSet(chips: Chips, counts: readonly number[], wording: string): void {
  if (!counts.includes(chips.length)) throw new RomError(`these are ${chips.length} files; a ROM is ${wording}`);
  const other = chips.find(({ length }) => length !== chips[0].length);
  if (other)
    throw new RomError(`one chip holds ${romSizeOf(chips[0])} and another ${romSizeOf(other)}; they must be equal`);
}

/** The given order comes first. */
function orders(chips: Chips): Chips[] {
  if (chips.length < 2) return [chips];
  return chips.flatMap((chip, index) => orders(chips.toSpliced(index, 1)).map((rest) => [chip, ...rest]));
}

function interleave(lanes: Chips): Uint8Array {
  const rom = new Uint8Array(lanes.length * lanes[0].length);
  for (const [lane, chip] of lanes.entries()) {
    for (let index = 0; index < chip.length; index++) rom[index * lanes.length + lane] = chip[index];
  }
  return rom;
}

/** The low pair has no reset vector. In its right order it shares more runs of bytes with the high pair. */
function joinPairs(order: Chips): Uint8Array {
  const high = interleave(order.slice(2));
  const rom = new Uint8Array(2 * high.length);
  rom.set(high, high.length);
  const known = new Set(runsOf(high));
  const lows = orders(order.slice(0, 2)).map(interleave);
  rom.set(best(lows, (low) => new Set(runsOf(low).filter((run) => known.has(run))).size));
  return rom;
}

/** Every three bytes in a row. */
function runsOf(rom: Uint8Array): Uint32Array {
  return Uint32Array.from(rom.subarray(2), (byte, at) => rom[at] | (rom[at + 1] << 8) | (byte << 16));
}

/** The first of those that score highest. */
function best<T>(candidates: readonly T[], scoreOf: (candidate: T) => number): T {
  const scores = candidates.map(scoreOf);
  return candidates[scores.indexOf(Math.max(...scores))];
}

function resetVectorScore(rom: Uint8Array): number {
  const vector = rom.subarray(-RESET_VECTOR_BYTES);
  const text = String.fromCharCode(...vector);
  return (
    Number(JUMPS.includes(vector[0])) + Number((vector[3] | (vector[4] << 8)) === ROM_SEGMENT) + Number(DATE.test(text))
  );
}
