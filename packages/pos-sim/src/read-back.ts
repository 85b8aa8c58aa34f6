import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { adaptersOf } from './adapters.ts';
import type { CmosImage } from './cmos/image.ts';
import { readRecords } from './cmos/records.ts';
import type { Configuration } from './configuration.ts';
import { matchingChoices, wholeRecord } from './pos.ts';
import { configurationOfChoices } from './setup/configure.ts';
import { BOARD_SLOT, type ConfigureOptions, type System } from './system.ts';

/** The cards that a CMOS records, each with the ADF of a card in `system` that has its ID. */
export function recordedSystem(system: System, cmos: CmosImage): System {
  const { machine, memoryMb, setup, cards: known } = system;
  const cards = readRecords(cmos, machine)
    .filter(({ slot }) => slot !== BOARD_SLOT)
    .map(({ slot, id }) => {
      const described = known.filter((card) => card.id === id && card.adf);
      const { adf, file, fault, findings } = described.find((card) => card.slot === slot) ?? described.at(0) ?? {};
      return { slot, id, adf, file, fault, findings };
    });
  return { machine, memoryMb, setup, cards };
}

/**
 * Says which choices a CMOS has set, and changes none. The cards of `system` only supply ADFs, by ID. An item whose
 * bits match no choice has none. The CRCs are not looked at.
 */
export function readBack(system: System, cmos: CmosImage, options: ConfigureOptions = {}): Configuration {
  const records = readRecords(cmos, system.machine);
  const adapters = adaptersOf(recordedSystem(system, cmos), options);
  const cards = adapters.map((adapter, index) => {
    const { adf } = adapter;
    const { pos } = records[index];
    const choices = adf ? matchingChoices(adf, wholeRecord(pos)) : [];
    const saved = { pos: pos.length > 0 ? pos : [0], choices, isFinal: true };
    return { adapter, candidates: choices, saved, yields: !(pos[0] & CARD_ENABLE) };
  });
  return configurationOfChoices(system, cards, options);
}
