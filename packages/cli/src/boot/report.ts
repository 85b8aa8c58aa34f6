// What a run says when it is over, and whether it counts as a success.
import { formatLocation, hexDigits } from '@mca-kit/sim';
import type { Ending, Run } from './run.ts';
import { type AnySystem, busOf, type Target } from './target.ts';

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
  endlessInterrupt: 'The guest hung in one interrupt, and the run was ended',
  replaced: 'A saved state took the place of the run',
};

export function describeEnding({ ending = 'quit', system }: Run): string {
  const byFirmware = ending === 'halted' && system.machine.post.stage === 'halted';
  return `${byFirmware ? 'The firmware stopped the machine' : ENDINGS[ending]} after ${system.machine.seconds.toFixed(2)} simulated seconds.`;
}

/**
 * A script says for itself what is right, so one that waits for a POST error may pass. Otherwise POST must be clean,
 * and the firmware must not have stopped at an NMI or an invalid opcode. The bus monitor's errors always count.
 */
export function hasSucceeded({ system, script, ending }: Run): boolean {
  const { post, hasKnownFirmware } = system.machine;
  if (
    busOf(system.machine).monitor.hasErrors ||
    ending === 'cardFault' ||
    ending === 'endlessInterrupt' ||
    script?.stepsLeft.length
  )
    return false;
  if (script?.hasExpectations) return true;
  if (post.stage === 'halted') return false;
  return system.postErrors.length === 0 && (post.hasEnded || !hasKnownFirmware || ending === 'quit');
}

export function describeRun(run: Run): string[] {
  return [
    ...run.target.describeSetup(),
    ...run.target.describeConflicts(),
    ...describePost(run.target),
    ...describeEnd(run),
  ];
}

/** The same without what went as it should before the guest's start. */
export function describeOutcome(run: Run): string[] {
  const { machine, postErrors } = run.system;
  const isClean = machine.post.hasEnded && postErrors.length === 0;
  return [...run.target.describeConflicts(), ...(isClean ? [] : describePost(run.target)), ...describeEnd(run)];
}

function describeEnd(run: Run): string[] {
  const { system, script } = run;
  const lost = system.machine.serialCharactersLost;
  const step = script?.stepsLeft[0];
  const lines = [describeEnding(run)];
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

function describeProcessor({ machine }: AnySystem): string {
  const { halted, location, interruptsEnabled } = machine.processor;
  const state = `${halted ? 'halted' : 'running'} at ${formatLocation(location)}`;
  return `The processor was ${state}, with interrupts ${interruptsEnabled ? 'on' : 'off'}.`;
}

function describeGuestFaults({ machine }: AnySystem): string[] {
  const { lostWriteAddress, tripleFault } = machine.guestFaults;
  const lines: string[] = [];
  if ('channel' in machine && machine.post.wasAskedForAbios) {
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

function describePost(target: Target): string[] {
  const { machine, postErrors } = target.system;
  const { checkpoint, port, hasEnded, stage } = machine.post;
  const lines = postErrors.map((code) => `Error ${code}: ${target.describePostError(code)}.`);
  if (stage === 'diagnostics') return [...lines, 'The firmware was in its diagnostics.'];
  if (machine.hasKnownFirmware && lines.length === 0) lines.push(hasEnded ? 'POST was clean.' : 'POST did not finish.');
  if (!hasEnded || postErrors.length > 0) lines.push(...target.describeFirmware());
  const where = `port ${hexDigits(port, 2)}h`;
  if (checkpoint === undefined)
    return [
      ...lines,
      `No POST checkpoint was written to ${where}${'channel' in machine ? '; --post-port picks another' : ''}.`,
    ];
  return [...lines, `Last POST checkpoint: ${hexDigits(checkpoint, 2)}h at ${where}.`];
}
