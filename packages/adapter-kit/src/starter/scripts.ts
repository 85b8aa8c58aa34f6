// Writes verify.ts and card.test.ts, which serve the card in either language.
import { formatId } from '@mca-kit/adf-parser';
import {
  type Dma,
  isAlwaysClaimed,
  type Plan,
  type PlannedIrq,
  type PlanPart,
  type Ports,
  REGISTERS,
  startsAsWritten,
} from './plan.ts';
import { codeLiteral, indented, type Lines, lines, paragraphs } from './text.ts';
import { registerConstants } from './typescript-model.ts';

const PULSE = `function pulse(bench: Bench, pin: string): void {
  bench.setPin(pin, 1);
  bench.advance(100);
  bench.setPin(pin, 0);
}`;

/** Nothing for a card that has no interrupt and no level. */
export function verifyScript(plan: Plan): string | undefined {
  const { interrupts, dmas } = plan;
  if (interrupts.length + dmas.length === 0) return undefined;
  const body = lines(
    section('interrupt', interrupts, (interrupt) => interruptSteps(plan, interrupt)),
    section('arbitration', dmas, (dma) => [dmaSteps(plan, dma), "terminalCount: 'stops',"]),
  );
  const pulses = interrupts.some(({ ports, isTimed }) => ports && !isTimed);
  const text = paragraphs(
    [
      '// What `mca verify` cannot learn from the ADF: how to make the card ask for service, and how to serve it.',
      `import { ${pulses ? 'type Bench, ' : ''}defineScript } from 'mca-kit';`,
    ],
    registerConstants(body),
    pulses && PULSE,
    ['export default defineScript({', indented(body), '});'],
  );
  return `${text}\n`;
}

function section<T extends PlanPart>(name: string, parts: readonly T[], steps: (part: T) => Lines): Lines {
  if (parts.length === 1) return [`${name}: {`, indented(steps(parts[0])), '},'];
  const entries = parts.map((part) => [
    '{',
    indented(
      claimFields(part).map((field) => `${field},`),
      steps(part),
    ),
    '},',
  ]);
  return parts.length > 0 && [`${name}: [`, indented(entries), '],'];
}

function claimFields({ decoder, index }: PlanPart): string[] {
  return [`item: ${codeLiteral(decoder.prompt)}`, ...(index > 0 ? [`index: ${index}`] : [])];
}

function port(plan: Plan, ports: Ports, register: keyof typeof REGISTERS): string {
  const base = `bench.ioBase(${plan.ports.length > 1 ? `{ ${claimFields(ports).join(', ')} }` : ''})`;
  if (REGISTERS[register] === ports.firstRegister) return base;
  return `${base} + ${register}${ports.firstRegister ? ' - STATUS' : ''}`;
}

function pinSteps({ name }: PlanPart): Lines {
  return [`provoke: (bench) => bench.setPin('${name}_in', 1),`, `clear: (bench) => bench.setPin('${name}_in', 0),`];
}

function interruptSteps(plan: Plan, interrupt: PlannedIrq): Lines {
  const { name, bit, ports, isTimed } = interrupt;
  if (!ports) return pinSteps(interrupt);
  const status = port(plan, ports, 'STATUS');
  return [
    `provoke: (bench) => ${isTimed ? `bench.writeIo(${port(plan, ports, 'TIMER')}, 10)` : `pulse(bench, '${name}_in')`},`,
    `pending: (bench) => (bench.readIo(${status}) & ${1 << bit}) !== 0,`,
    `clear: (bench) => bench.writeIo(${status}, ${1 << bit}),`,
  ];
}

function dmaSteps(plan: Plan, dma: Dma): Lines {
  if (!dma.ports) return pinSteps(dma);
  const control = port(plan, dma.ports, 'CONTROL');
  return [
    `provoke: (bench) => bench.writeIo(${control}, ${1 << dma.bit}),`,
    `clear: (bench) => bench.writeIo(${control}, 0),`,
  ];
}

export function cardTest(plan: Plan): string {
  const latch = plan.ports.find((ports) => ports.firstRegister === 0 && startsAsWritten(ports) && isUsable(ports));
  const timed = plan.interrupts.find((interrupt) => interrupt.isTimed && isUsable(interrupt));
  const id = formatId(plan.adf.id).toLowerCase();
  const tests = [
    latch &&
      test('the latch keeps a byte', [
        `bench.writeIo(${port(plan, latch, 'LATCH')}, 0x5a);`,
        `expect(bench.readIo(${port(plan, latch, 'LATCH')})).toBe(0x5a);`,
      ]),
    timed?.ports && isUsable(timed.ports)
      ? test('the timer interrupts until it is served', [
          `bench.writeIo(${port(plan, timed.ports, 'TIMER')}, 100);`,
          'bench.advance(90_000);',
          'expect(bench.activeIrqs).toEqual([]);',
          'bench.waitForIrq(20_000);',
          `bench.writeIo(${port(plan, timed.ports, 'STATUS')}, 1);`,
          'expect(bench.activeIrqs).toEqual([]);',
        ])
      : test('setup cycles read the ID', [`expect(bench.readSetup(0) | (bench.readSetup(1) << 8)).toBe(0x${id});`]),
  ];
  const text = paragraphs(
    "import { openBench } from 'mca-kit';\nimport { expect, onTestFinished, test } from 'vitest';",
    registerConstants(lines(tests)),
    `/** Name choices by their prompts, as in { 'I/O Address': '310h' }. Any other item gets its first. */
async function configuredCard(choices: Record<string, string> = {}) {
  const bench = await openBench(new URL('.', import.meta.url));
  onTestFinished(() => bench.close());
  bench.configure(choices);
  return bench;
}`,
    ...tests,
  );
  return `${text}\n`;
}

/** Whatever choice the bench takes first, the part is there. */
function isUsable(part: PlanPart): boolean {
  return isAlwaysClaimed(part) && part.decoder.choices.every(({ claims }) => claims.length > 0);
}

function test(title: string, steps: Lines): Lines {
  return [`test('${title}', async () => {`, indented('const bench = await configuredCard();', steps), '});'];
}
