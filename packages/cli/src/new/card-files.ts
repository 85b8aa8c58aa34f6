// The files that every new card has. Whatever its language, the model is the same small device: a latch and a timer.
import { formatId } from '@mca-kit/adf-parser';

/** Text by file name. */
export type Files = Readonly<Record<string, string>>;

/** The part of a new card that depends on its language. */
export interface ModelTemplate {
  /** What system.json names as the slot's model. */
  readonly model: string;
  files(id: number): Files;
  /** What each of those files is, for the README. */
  readonly purposes: Files;
}

const SCRIPT: string = `// What \`mca verify\` cannot learn from the ADF: how to make the card interrupt, and how to serve it.
import { defineScript } from 'mca-kit';

const TIMER = 1;
const STATUS = 2;

export default defineScript({
  interrupt: {
    provoke: (bench) => bench.writeIo(bench.ioBase() + TIMER, 10),
    pending: (bench) => (bench.readIo(bench.ioBase() + STATUS) & 1) === 1,
    clear: (bench) => bench.writeIo(bench.ioBase() + STATUS, 0),
  },
});
`;

const TEST: string = `import { openBench } from 'mca-kit';
import { expect, onTestFinished, test } from 'vitest';

async function configuredCard(choices: Record<string, string>) {
  const bench = await openBench(new URL('.', import.meta.url));
  onTestFinished(() => bench.close());
  bench.configure(choices);
  return bench;
}

test('the latch keeps a byte', async () => {
  const bench = await configuredCard({ 'I/O Address': '310h' });
  bench.writeIo(0x310, 0x5a);
  expect(bench.readIo(0x310)).toBe(0x5a);
});

test('the timer interrupts until it is served', async () => {
  const bench = await configuredCard({ 'I/O Address': '300h', Interrupt: 'IRQ 11' });
  bench.writeIo(0x301, 100);
  bench.advance(90_000);
  expect(bench.activeIrqs).toEqual([]);
  expect(bench.waitForIrq(20_000)).toBe(11);
  bench.writeIo(0x302, 0);
  expect(bench.activeIrqs).toEqual([]);
});
`;

function adfText(id: number, name: string): string {
  return `AdapterId ${formatId(id).replace(/^[A-F]/, '0$&')}h
AdapterName "${name}"
NumBytes 1

NamedItem Prompt "I/O Address"
  Choice "300h" pos[0]=XXXXX00Xb io 0300h-0303h
  Choice "310h" pos[0]=XXXXX01Xb io 0310h-0313h
  Choice "320h" pos[0]=XXXXX10Xb io 0320h-0323h
  Choice "330h" pos[0]=XXXXX11Xb io 0330h-0333h
  Help "The card's four ports start at this address."

NamedItem Prompt "Interrupt"
  Choice "IRQ 10" pos[0]=XXX00XXXb int 10
  Choice "IRQ 11" pos[0]=XXX01XXXb int 11
  Choice "IRQ 5"  pos[0]=XXX10XXXb int 5
  Choice "IRQ 7"  pos[0]=XXX11XXXb int 7
  Help "The card raises this interrupt when its timer runs out."
`;
}

function readme(name: string, adf: string, { purposes }: ModelTemplate): string {
  const files = {
    [adf]: 'The Adapter Description File: the ID, the options, and the POS bits that select them',
    ...purposes,
    'verify.ts': 'Tells `mca verify` how to provoke and clear the interrupt',
    'card.test.ts': 'Your own tests, on the test bench',
    'system.json': 'A Model 80 with the card in slot 1',
    'kit/': "A copy of mca-kit's library for `npm test` and `npm run typecheck`. Commit it, so that a clone works too",
  };
  const rows = Object.entries(files).map(([file, purpose]) => `| \`${file}\` | ${purpose} |`);
  return `# ${name}

A Micro Channel adapter with a latch and a timer, to grow into your own card.

\`\`\`sh
mca check .             # is the ADF right?
mca verify .            # does the card do what the ADF says?
mca boot system.json    # does a Model 80 configure it and pass POST? (Ctrl+] quits)
npm install && npm test # your own tests
\`\`\`

| File | What it is |
| --- | --- |
${rows.join('\n')}

| Port | Read | Write |
| --- | --- | --- |
| base + 0 | The latch | The latch |
| base + 1 | 0 | Starts the timer, for this many microseconds |
| base + 2 | Bit 0: interrupt pending | Clears the interrupt |
| base + 3 | 0 | Nothing |
`;
}

export function cardFiles(id: number, name: string, template: ModelTemplate): Files {
  const adf = `@${formatId(id)}.adf`;
  const system = { machine: '8580-071', slots: { 1: { adf, model: template.model } } };
  return {
    [adf]: adfText(id, name),
    ...template.files(id),
    'verify.ts': SCRIPT,
    'card.test.ts': TEST,
    'system.json': jsonText(system),
    'README.md': readme(name, adf, template),
  };
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
