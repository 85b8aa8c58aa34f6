// The files of a new card, all written from its ADF.

import {
  cardTest,
  commented,
  type Files,
  jsonText,
  type Lines,
  modelSources,
  type Plan,
  type PlanSource,
  paragraphs,
  planCard,
} from '@mca-kit/adapter-kit/starter';
import type { Adf } from '@mca-kit/adf-parser';
import { DEFAULT_MACHINE, tidyName } from '@mca-kit/pos-sim';
import { capitalised, joined } from '@mca-kit/sim';
import { printable } from '../terminal.ts';
import { caveatsOf } from './caveats.ts';
import { driverHeaders, headerStem } from './driver-headers.ts';

export interface NewCard {
  /** Without the ADF itself and the README. */
  readonly files: Files;
  readonly readme: string;
  /** What the card does not do. */
  readonly caveats: readonly string[];
}

export function newCard(adf: Adf, adfFile: string, isVerilog: boolean): NewCard {
  const plan = planCard(adf);
  const sources = modelSources(plan, isVerilog);
  const [model] = Object.keys(sources);
  const files = {
    ...sources,
    'card.test.ts': cardTest(plan),
    'system.json': jsonText({ machine: DEFAULT_MACHINE, slots: { 1: { adf: adfFile, model } } }),
    ...driverHeaders(plan),
  };
  const caveats = caveatsOf(adf, plan);
  return { files, caveats, readme: readme(plan, adfFile, files, caveats) };
}

function readme(plan: Plan, adfFile: string, files: Files, caveats: readonly string[]): string {
  const purposes: Files = {
    'card.ts': 'The model. It is code, and runs with your rights',
    'card.v': 'The design. It is code, and runs with your rights',
    'pins.json': "Which channel signal each port of the design is. Set `delayNs` to your chip's pin-to-pin delay",
    'verify.ts': 'Tells `mca verify` how to provoke and clear each interrupt and request for the channel',
    'card.test.ts': 'Your own tests, on the test bench',
    'system.json': 'A Model 80 with the card in slot 1',
    [`${headerStem(plan)}.h`]: 'For a driver in C: the ID, the POS fields, and a routine that finds the card',
    [`${headerStem(plan)}.inc`]: 'The same for NASM',
  };
  const text = paragraphs(
    `# ${printable(tidyName(plan.adf.name))}`,
    'A Micro Channel adapter with a bus interface and a few registers, to grow into your own card.',
    `\`\`\`sh
mca check .             # is the ADF right?
mca verify .            # does the card do what the ADF says?
mca boot system.json    # does a Model 80 configure it and pass POST? (Ctrl+] quits)
npm install && npm test # your own tests
\`\`\``,
    [
      '| File | What it is |\n| --- | --- |',
      `| \`${adfFile}\` | The Adapter Description File: the ID, the options, and the POS bits that select them |`,
      Object.keys(files).map((file) => `| \`${file}\` | ${purposes[file]} |`),
      "| `kit/` | A copy of mca-kit's library for `npm test` and `npm run typecheck`. Commit it, so that a clone works too |",
    ],
    plan.ports.length > 0 && registerTable(plan),
    pinList(plan),
    caveats.length > 0 && '## What the card does not do',
    caveats.map((caveat) => `- ${capitalised(printable(caveat))}.`),
  );
  return `${text}\n`;
}

function registerTable({ ports, interrupts, dmas }: Plan): Lines {
  const bits = (sources: readonly PlanSource[], state: string): string[] =>
    sources.filter((source) => source.ports).map(({ bit, name }) => `Bit ${bit}: \`${name}\` ${state}`);
  const [pending, asking] = [bits(interrupts, 'is pending'), bits(dmas, 'asks for transfers')];
  const clears = pending.length > 1 ? 'Clears the interrupts whose bits are 1' : 'Clears the interrupt';
  const timer = interrupts.some(({ isTimed }) => isTimed) && 'Starts the timer, for this many microseconds';
  const short = ports.filter(({ firstRegister }) => firstRegister > 0).map(({ name }) => `\`${name}\``);
  return [
    '| Port | Register | Read | Write |\n| --- | --- | --- | --- |',
    '| base + 0 | LATCH | The latch | The latch |',
    `| base + 1 | TIMER | 0 | ${timer || 'Nothing'} |`,
    `| base + 2 | STATUS | ${pending.join('. ') || 0} | ${pending.length > 0 ? clears : 'Nothing'} |`,
    `| base + 3 | CONTROL | ${asking.join('. ') || 0} | ${asking.length > 0 ? 'The same bits. DMA moves the latch, until terminal count' : 'Nothing'} |`,
    '',
    `The registers repeat through each I/O range.${short.length > 0 ? ` In ${joined(short)}, the first port is STATUS.` : ''}`,
  ];
}

function pinList({ interrupts, dmas }: Plan): Lines {
  const pin = ({ name, decoder }: PlanSource, job: string): string =>
    `- The card-side pin \`${name}_in\` ${job} of ${commented(decoder.prompt)}.`;
  return [
    interrupts.filter(({ isTimed }) => !isTimed).map((interrupt) => pin(interrupt, 'raises the interrupt')),
    dmas.filter(({ ports }) => !ports).map((dma) => pin(dma, 'asks for transfers at the level')),
  ];
}
