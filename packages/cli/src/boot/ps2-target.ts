// A PS/2 for a run, and what the report says of it.
import { type Reconfiguration, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { CARD_ENABLE, formatId, resolveConditions } from '@mca-kit/adf-parser';
import { channelProbe, POS2 } from '@mca-kit/mca-bus';
import {
  allCardsWork,
  citedWarnings,
  decodePos,
  describeErrors,
  describeResource,
  type FittedCard,
  type Note,
  type System,
} from '@mca-kit/pos-sim';
import { describePostError, type Machine } from '@mca-kit/ps2';
import { hexDigits, joined } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { haveSameRam, loadCmos, updateCmos } from '../system/cmos-file.ts';
import { closeQuietly, createCards } from '../system/models.ts';
import { loadRomChips } from '../system/rom-files.ts';
import { requireWritable } from './paths.ts';
import { withState } from './saved-state.ts';
import type { Target, TargetParts } from './target.ts';

/** A real machine may not do what this one did. */
const ALWAYS_REPORTED: readonly Note['kind'][] = ['other-setup', 'slow-search', 'search-unfinished'];

export async function makePs2Target({ loaded, media, watchdog, options, onLoaded }: TargetParts): Promise<Target> {
  if (options.loopPlug) throw new UsageError('--loop-plug is only for the ISA and EISA machines');
  if (options.exactCache) throw new UsageError('--exact-cache is only for the ami-386xt');
  const cmosPath = options.cmos ?? loaded.cmosPath;
  const cmos = loadCmos(cmosPath);
  if (cmosPath !== undefined) requireWritable(cmosPath);
  const cards = await createCards(loaded, media.disks, watchdog, options.engine);
  onLoaded();
  let system: VirtualSystem;
  try {
    system = withState(
      options,
      (state) =>
        new VirtualSystem({
          ...state,
          system: loaded,
          cards,
          cmos,
          diskettes: media.diskettes,
          rom: options.rom && loadRomChips(options.rom),
          startTime: options.date,
          checkpointPort: options.postPort,
          autoconfigure: options.autoconfig,
          solve: options.solve,
          exclusiveIrq: options.exclusiveIrq,
          setup: options.setup,
        }),
    );
  } catch (error) {
    // After a refused `load` the run goes on, and its own cards must be the last to write their files.
    closeQuietly(Object.values(cards));
    throw error;
  }

  const { machine } = system;
  // A saved state brings its own CMOS, which goes to the file only if the guest changes it.
  const cmosAtStart = options.loadState === undefined ? cmos : machine.cmos;
  return {
    system,
    probe: channelProbe(machine.channel),
    notes: [...describeWrongRom(machine), ...machine.state.notes],
    models: Object.values(cards),
    describeSetup: () => system.reconfigurations.map(describeReconfiguration),
    describeConflicts: () => describeConfiguration(system),
    describePostError,
    describeFirmware: () => describeWrongRom(machine),
    describeCards: () => describePos(system, loaded),
    saveCmos(): void {
      if (cmosPath !== undefined && !haveSameRam(machine.cmos, cmosAtStart))
        updateCmos(cmosPath, cmos, machine.cmos, true);
    },
  };
}

function describeReconfiguration({ errors, mismatches }: Reconfiguration): string {
  const causes = mismatches.map(({ message }) => message).join('; ');
  return errors.length > 0
    ? `POST showed ${joined(errors)}${causes && `: ${causes}`}. Ran automatic configuration and restarted.`
    : `Configured before power-on: ${causes || 'the saved choices were not those asked for'}.`;
}

/** The last configuration's conflicts, and whatever is wrong with the ADFs, even if they were not read this time. */
function describeConfiguration({ system: { cards, machine }, reconfigurations }: VirtualSystem): string[] {
  const conflicts = reconfigurations.slice(-1).flatMap(describeConflicts);
  const errors = cards.flatMap((card) => describeErrors(card).map((error) => `Slot ${card.slot} ${error}`));
  const lines = [...conflicts, ...errors];
  return [
    ...lines,
    ...citedWarnings(cards, lines.join('\n'), machine.planar).map((warning) => `  warning: ${warning}`),
  ];
}

function describeConflicts({ configuration, solution }: Reconfiguration): string[] {
  const { conflicts, notes } = configuration;
  const isWorthSaying = ({ kind }: Note): boolean =>
    allCardsWork(configuration) ? ALWAYS_REPORTED.includes(kind) : kind !== 'faulty-adf';
  const reasons = [...conflicts, ...notes.filter(isWorthSaying)];
  const details = reasons.map(({ message }) => message);
  if (solution?.status === 'impossible') details.push('No choices enable every card; mca config --solve says why.');
  if (!solution && configuration.conflicts.length > 0)
    details.push('--solve looks for choices that enable every card.');
  return details.map((detail) => `  ${detail}`);
}

function describeWrongRom({ ibmRom, description }: Machine): string[] {
  if (ibmRom?.sumsToZero === false) {
    return ["This ROM of IBM's has a wrong checksum: its chips are of different sets, or the dump is damaged."];
  }
  if (!ibmRom?.titles.length || ibmRom.machines.some(({ name }) => name === description.name)) return [];
  const right = ibmRom.machines.at(-1);
  const advice = right ? `Give --machine ${right.name}.` : 'That machine is not modelled, so its POST may fail.';
  return [
    `This ROM, of ${ibmRom.date}, is IBM's for the ${joined(ibmRom.titles)}, not for the ${description.name}. ${advice}`,
  ];
}

/** Reads each card's registers back through setup cycles, and says what its ADF makes of them. */
function describePos({ machine }: VirtualSystem, system: System): string[] {
  if (system.cards.length === 0) return ['No card is installed.'];
  const slots = system.cards.flatMap((card) => describeSlot(card, machine.readPos(card.slot), system));
  return ['POS registers 102h-105h, read back from the cards:', ...slots];
}

function describeSlot({ slot, adf }: FittedCard, registers: readonly number[], system: System): string[] {
  const pos = registers.slice(POS2);
  const isEnabled = (pos[0] & CARD_ENABLE) !== 0;
  const bytes = pos.map((value) => `${hexDigits(value, 2)}h`).join(' ');
  const state = isEnabled ? 'enabled' : 'disabled';
  const headline = `  Slot ${slot}  ${formatId(registers[0] | (registers[1] << 8))}  ${bytes}  ${state}  ${adf?.name ?? ''}`;
  if (!adf || !isEnabled) return [headline.trimEnd()];
  const { resources } = decodePos(resolveConditions(adf, system.machine.symbols), pos);
  return resources.length > 0 ? [headline, `    ${resources.map(describeResource).join(', ')}`] : [headline];
}
