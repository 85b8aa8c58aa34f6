// An ISA or EISA machine as the runner sees any machine.
import type { CardModel, FixedDisk, IsaDesign } from '@mca-kit/adapter-kit';
import { IsaSystem, type IsaSystemOptions } from '@mca-kit/adapter-kit/isa';
import { AT_POST_ERRORS } from '@mca-kit/at';
import { isaProbe } from '@mca-kit/isa-bus';
import { describeErrors, SystemError } from '@mca-kit/pos-sim';
import { quote } from '@mca-kit/sim';
import { FIRST_ISA_TRIGGERS } from '../waveform/triggers.ts';
import { isaReading } from './isa-events.ts';
import { LogicAnalyser } from './logic-analyser.ts';
import type { Computer, LogEntry } from './runner.ts';

export interface IsaParts {
  readonly cards: Record<number, CardModel>;
  readonly designs: Record<number, IsaDesign>;
  readonly fixedDisks: readonly FixedDisk[];
}

/** It starts with an empty 1.44 MB drive, which takes every image. */
export function assembleIsa(system: IsaSystemOptions['system'], parts: IsaParts): Computer {
  let isa: IsaSystem;
  try {
    isa = new IsaSystem({ system, ...parts });
  } catch (error) {
    if (!(error instanceof SystemError || error instanceof RangeError)) throw error;
    throw new Error(`Cannot run on the ${system.isaMachine}: ${error.message}`);
  }
  const { machine, jumpers } = isa;
  const probe = isaProbe(machine.bus);
  const analyser = new LogicAnalyser(
    probe,
    isaReading(
      probe,
      jumpers.cards.map(({ slot }) => slot),
    ),
  );
  for (const trigger of FIRST_ISA_TRIGGERS) analyser.arm(trigger);
  const entry = (tone: LogEntry['tone'], text: string): LogEntry => ({ tone, text });
  const setup = [
    ...jumpers.cards.flatMap(({ slot }) => {
      const choices = Object.entries(isa.choicesOf(slot)).map(([item, choice]) => `${quote(item)} = ${quote(choice)}`);
      return choices.length > 0 ? entry('info', `Slot ${slot} is jumpered for ${choices.join(', ')}.`) : [];
    }),
    ...machine.notes.map((note) => entry('info', note)),
    ...jumpers.clashes.map(({ message }) => entry('error', message)),
    ...system.cards.flatMap((card) => {
      const errors = card.adf ? describeErrors(card) : ['is left out, since its ADF is not open.'];
      return errors.map((error) => entry('error', `Slot ${card.slot} ${error}`));
    }),
  ];
  return {
    machine,
    analyser,
    run: (seconds) => void isa.run(seconds),
    saveState(): never {
      throw new Error("only a PS/2's state can be saved");
    },
    findings: () => machine.bus.monitor.findings,
    log: () => [
      ...setup,
      ...isa.postErrors.map((code) => entry('error', `POST error ${code}: ${AT_POST_ERRORS[code]}.`)),
      ...(machine.post.hasEnded && isa.postErrors.length === 0 ? [entry('good', 'POST was clean.')] : []),
    ],
    close(): void {
      for (const card of isa.designCards) card.close?.();
    },
  };
}
