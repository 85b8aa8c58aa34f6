// What the Reference Diskette does about a POST error: which part it configures again, and what it writes.
import { formatId } from '@mca-kit/adf-parser';
import type { CmosImage } from './cmos/image.ts';
import {
  cmosDamage,
  type Equipment,
  readEquipment,
  readFoundExtendedKb,
  readRecords,
  writeConfiguration,
} from './cmos/records.ts';
import type { Configuration } from './configuration.ts';
import { expectedExtendedKb } from './memory-size.ts';
import { configure } from './setup/configure.ts';
import type { Solution, SolveOptions } from './solver/solution.ts';
import { solve } from './solver/solve.ts';
import type { SlotRecord, System } from './system.ts';

const BASE_KB = 640;

/** A way in which the CMOS does not describe the machine, by POST's number for it. */
export interface Mismatch {
  readonly code: 161 | 162 | 164 | 165;
  readonly message: string;
}

export interface AutomaticOptions extends SolveOptions {
  /** Uses the solver, which starts from IBM's result. Where it finds nothing, IBM's result stands. */
  readonly solve?: boolean;
  /** @internal POST has just run on this CMOS, so the memory size that it left there is the machine's. */
  readonly afterPost?: boolean;
}

export interface AutomaticResult {
  /** Empty when the CMOS described the machine already. */
  readonly mismatches: readonly Mismatch[];
  readonly configuration: Configuration;
  /** Only with `solve`. */
  readonly solution?: Solution;
  /** @internal */
  readonly equipment: Equipment;
  /** A new image; the one passed in is untouched. */
  readonly cmos: CmosImage;
}

function equipmentMismatches(saved: Equipment, present: Equipment): Mismatch[] {
  const mismatches: Mismatch[] = [];
  if (saved.disketteDrives !== present.disketteDrives) {
    mismatches.push({ code: 162, message: `the number of diskette drives is now ${present.disketteDrives}` });
  }
  if (saved.coprocessor !== present.coprocessor) {
    mismatches.push({ code: 162, message: `the coprocessor was ${present.coprocessor ? 'added' : 'removed'}` });
  }
  const [before, now] = [saved, present].map(({ baseKb, extendedKb }) => baseKb + extendedKb);
  if (before !== now) mismatches.push({ code: 164, message: `the memory size went from ${before} KB to ${now} KB` });
  return mismatches;
}

function slotMismatches(system: System, saved: readonly SlotRecord[]): Mismatch[] {
  const contentOf = (cards: readonly { slot: number; id: number }[], slot: number): string => {
    const card = cards.find((candidate) => candidate.slot === slot);
    return card ? `card ${formatId(card.id)}` : 'no card';
  };
  return system.machine.slots.flatMap((_, index): Mismatch[] => {
    const [before, now] = [saved, system.cards].map((cards) => contentOf(cards, index + 1));
    return before === now ? [] : [{ code: 165, message: `slot ${index + 1} had ${before} and now has ${now}` }];
  });
}

/**
 * After a battery or CRC error everything is configured afresh. Otherwise only the slots that changed are, so the
 * owner's choices elsewhere stay unless the memory search moves them, and the equipment and memory size are brought up to date.
 */
export function automaticConfiguration(
  system: System,
  cmos: CmosImage,
  options: AutomaticOptions = {},
): AutomaticResult {
  const damage = cmosDamage(cmos);
  const saved = damage ? [] : readRecords(cmos, system.machine);
  const solution = options.solve ? solve(system, { ...options, saved }) : undefined;
  const configuration = solution?.configuration ?? configure(system, { ...options, saved });
  const { disketteDrives = 1, coprocessor = false } = system;
  const counted = options.afterPost || !damage ? readFoundExtendedKb(cmos) : undefined;
  const extendedKb =
    (options.afterPost ? counted : undefined) ?? expectedExtendedKb(system, configuration, saved, counted);
  const equipment = { disketteDrives, coprocessor, baseKb: BASE_KB, extendedKb, boardMb: system.memoryMb };
  const mismatches: Mismatch[] = damage
    ? [
        {
          code: damage,
          message: damage === 161 ? 'the CMOS is blank, or its battery failed' : 'a CRC of the CMOS is wrong',
        },
      ]
    : [...equipmentMismatches(readEquipment(cmos), equipment), ...slotMismatches(system, saved)];
  const written = writeConfiguration(cmos, configuration, equipment);
  return { mismatches, configuration, solution, equipment, cmos: written };
}
