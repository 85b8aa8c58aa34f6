// What a run says when it is over, and whether it counts as a success.
import type { Reconfiguration, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { CARD_ENABLE, formatId, resolveConditions } from '@mca-kit/adf-parser';
import { POS2 } from '@mca-kit/mca-bus';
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
import { formatLocation, hexDigits, joined } from '@mca-kit/sim';
import type { Ending, Run } from './run.ts';

const ENDINGS: Readonly<Record<Ending, string>> = {
  script: 'The script ended',
  nothingToBoot: 'There was nothing to boot',
  postError: 'POST stopped at an error',
  password: 'POST asked for the power-on password',
  halted: 'The guest halted for good',
  timeLimit: 'The time limit came',
  interrupted: 'The run was interrupted',
  cardFault: "A card's model stopped the run",
  quit: 'The run was ended',
  replaced: 'A saved state took the place of the run',
};

/** A real machine may not do what this one did. */
const ALWAYS_REPORTED: readonly Note['kind'][] = ['other-setup', 'slow-search', 'search-unfinished'];

export function describeEnding({ ending = 'quit', system }: Run): string {
  const byFirmware = ending === 'halted' && system.machine.post.stage === 'halted';
  return `${byFirmware ? 'The firmware stopped the machine' : ENDINGS[ending]} after ${system.machine.seconds.toFixed(2)} simulated seconds.`;
}

/**
 * A script says for itself what is right, so one that waits for a POST error may pass. Otherwise POST must be clean,
 * and the firmware must not have stopped at an NMI or an invalid opcode. The bus monitor's errors always count.
 */
export function hasSucceeded({ system, script, ending }: Run): boolean {
  const { channel, post, hasKnownFirmware } = system.machine;
  if (channel.monitor.hasErrors || ending === 'cardFault' || script?.stepsLeft.length) return false;
  if (script?.hasExpectations) return true;
  if (post.stage === 'halted') return false;
  return system.postErrors.length === 0 && (post.hasEnded || !hasKnownFirmware || ending === 'quit');
}

export function describeRun(run: Run): string[] {
  const { system, script } = run;
  const lost = system.machine.serialCharactersLost;
  const step = script?.stepsLeft[0];
  const lines = [
    ...system.reconfigurations.map(describeReconfiguration),
    ...describeConfiguration(system),
    ...describePost(system),
    describeEnding(run),
  ];
  if (step) {
    lines.push(
      'expect' in step
        ? `Expected "${step.expect}", which did not appear.`
        : `The ${'type' in step ? 'typing' : 'script'} did not finish.`,
    );
    lines.push(describeProcessor(system));
  }
  if (lost > 0) {
    lines.push(`The serial port lost ${lost} of the guest's characters, which were written without waiting for room.`);
  }
  return [...lines, ...describeGuestFaults(system)];
}

function describeProcessor({ machine }: VirtualSystem): string {
  const { halted, location, interruptsEnabled } = machine.processor;
  const state = `${halted ? 'halted' : 'running'} at ${formatLocation(location)}`;
  return `The processor was ${state}, with interrupts ${interruptsEnabled ? 'on' : 'off'}.`;
}

function describeGuestFaults({ machine }: VirtualSystem): string[] {
  const { lostWriteAddress, tripleFault } = machine.guestFaults;
  const lines: string[] = [];
  if (machine.post.wasAskedForAbios) {
    lines.push(
      "The guest asked for Advanced BIOS (ABIOS), which only IBM's firmware has. If it needs that, as OS/2 1.x does,",
      "give a dump of a real machine's ROM with --rom, and --machine 8580-111 or 8565.",
    );
  }
  if (tripleFault) {
    lines.push(`A triple fault at ${formatLocation(tripleFault)} restarted the machine.`);
  }
  if (lostWriteAddress !== undefined) {
    lines.push(
      `The guest wrote to ${hexDigits(lostWriteAddress, 6)}h, where there is no memory. If it needs more, give mca boot`,
      'a system.json with a 4 MB memory card: { "slots": { "1": { "card": "memory" } } }',
    );
  }
  return lines;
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

export function describeWrongRom({ ibmRom, description }: Machine): string[] {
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

function describePost({ machine, postErrors }: VirtualSystem): string[] {
  const { checkpoint, port, hasEnded } = machine.post;
  const lines = postErrors.map((code) => `Error ${code}: ${describePostError(code)}.`);
  if (machine.hasKnownFirmware && lines.length === 0) lines.push(hasEnded ? 'POST was clean.' : 'POST did not finish.');
  if (!hasEnded || postErrors.length > 0) lines.push(...describeWrongRom(machine));
  const where = `port ${hexDigits(port, 2)}h`;
  if (checkpoint === undefined)
    return [...lines, `No POST checkpoint was written to ${where}; --post-port picks another.`];
  return [...lines, `Last POST checkpoint: ${hexDigits(checkpoint, 2)}h at ${where}.`];
}

/** Reads each card's registers back through setup cycles, and says what its ADF makes of them. */
export function describePos({ machine }: VirtualSystem, system: System): string[] {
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
