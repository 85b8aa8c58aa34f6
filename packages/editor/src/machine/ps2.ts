// A PS/2 as the runner sees any machine. All that is the Micro Channel's or the Reference Diskette's is here.
import { type Reconfiguration, VirtualSystem } from '@mca-kit/adapter-kit/system';
import { type Card, channelProbe } from '@mca-kit/mca-bus';
import type { System } from '@mca-kit/pos-sim';
import { describePostError } from '@mca-kit/ps2';
import { joined } from '@mca-kit/sim';
import { FIRST_TRIGGERS } from '../waveform/triggers.ts';
import { CHANNEL_READING } from './events.ts';
import { LogicAnalyser } from './logic-analyser.ts';
import type { Computer, ComputerOptions, LogEntry } from './runner.ts';

export function assemblePs2(
  system: System,
  cards: Record<number, Card>,
  { state, diskette }: ComputerOptions,
): Computer {
  const ps2 = new VirtualSystem({ system, cards, state, savable: true, diskettes: [diskette] });
  const { machine } = ps2;
  const analyser = new LogicAnalyser(channelProbe(machine.channel), CHANNEL_READING);
  for (const trigger of FIRST_TRIGGERS) analyser.arm(trigger);
  return {
    machine,
    analyser,
    run: (seconds) => void ps2.run(seconds),
    saveState: () => ps2.saveState(),
    findings: () => machine.channel.monitor.findings,
    log: () => logOf(ps2),
  };
}

function logOf({ reconfigurations, postErrors, machine, configuration }: VirtualSystem): LogEntry[] {
  const disabled = configuration?.slots.filter(({ enabled }) => !enabled) ?? [];
  const entry = (tone: LogEntry['tone'], text: string): LogEntry => ({ tone, text });
  return [
    ...machine.state.notes.map((note) => entry('info', note)),
    ...reconfigurations.map((each) => entry('info', describeReconfiguration(each))),
    ...disabled.map(({ slot, name }) => entry('error', `Slot ${slot}, ${name}, is disabled.`)),
    ...postErrors.map((code) => entry('error', `POST error ${code}: ${describePostError(code)}.`)),
    ...(machine.post.hasEnded && postErrors.length === 0 ? [entry('good', 'POST was clean.')] : []),
  ];
}

function describeReconfiguration({ errors }: Reconfiguration): string {
  if (errors.length === 0) return 'The CMOS was configured before power-on.';
  return `POST showed ${joined(errors)}, so the machine was configured and restarted.`;
}
