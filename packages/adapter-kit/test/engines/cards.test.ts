// Whole cards: both engines show the channel the same edges, and give the same verdicts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parse } from '@mca-kit/adf-parser';
import { build } from 'esbuild';
import { verify } from 'mca-kit/system';
import { expect, it, onTestFinished, vi } from 'vitest';
import { mca, ROOT } from '../../../../test/support/mca.ts';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { CardBench } from '../../src/bench/card-bench.ts';
import { loadVerilogModel } from '../../src/node/verilog/index.ts';
import { VerilogModel } from '../../src/verilog/model.ts';

const FILES = {
  'verilog-card': ['@5A60.adf', 'card.v', 'pins.json', 'verify.ts'],
  'sound-timer': ['@5A70.adf', 'card.v', 'pins.json', 'verify.ts', 'chips.ts'],
};

const textOf = (example: string, name: string) => readFileSync(join(ROOT, 'examples', example, name), 'utf8');

/** With a short sweep, and one piece of text replaced wherever it is. */
function edited(example: string, before = '', after = '') {
  const files = FILES[example].map((name) => [name, textOf(example, name).replace('"version": 1', '"sweepPorts": 50')]);
  expect(files.some(([, text]) => text.includes(before))).toBe(true);
  return scratch(Object.fromEntries(files.map(([name, text]) => [name, text.replace(before, after)])));
}

/** Sums up the outputs' edges in one number for each thousand. */
async function verifyOn(engine, folder: string) {
  const { run } = VerilogModel.prototype;
  const digests: number[] = [];
  let edges = 0;
  VerilogModel.prototype.run = function (inputs, untilTicks, outputs) {
    const first = outputs.length;
    run.call(this, inputs, untilTicks, outputs);
    for (let at = first; at < outputs.length; at++) {
      const fields = [outputs.ticks[at] * 500, outputs.pin[at], outputs.value[at], outputs.unknown[at]];
      const place = Math.floor(edges++ / 1000);
      digests[place] = fields.reduce((sum, field) => Math.imul(sum ^ field, 0x01000193), digests[place] ?? 1);
    }
  };
  const { checks } = await verify(folder, { engine }).finally(() => {
    VerilogModel.prototype.run = run;
  });
  const faults = checks.filter(({ status }) => status === 'fail' || status === 'warn');
  return { edges, digests, faults: faults.map(({ id, message }) => `${id}: ${message}`) };
}

it.for([
  ['verilog-card', '', '', undefined],
  ['sound-timer', '', '', undefined],
  ['verilog-card', 'a[15:1] == base[15:1]', 'a[13:1] == base[13:1]', /^io-decode/m],
  ['verilog-card', '{irq_11, !irq_11}', '{!irq_11, irq_11}', /^irq-level/m],
  ['verilog-card', 'if (offset == 2) pos2', 'if (a[2:0] == 2) pos2', /./],
  ['verilog-card', '{pos2, sum, running, pending} <= 0', '{sum, running, pending} <= 0', /./],
  ['sound-timer', '"toCard": "to_card"', '"toCard": "!to_card"', /^id/m],
] as const)('%s with "%s" as "%s"', async ([example, before, after, fault], context) => {
  needsProgram(context, 'iverilog');
  const folder = edited(example, before, after);
  const [netlist, icarus] = [await verifyOn('netlist', folder), await verifyOn('icarus', folder)];
  expect(netlist.faults).toEqual(icarus.faults);
  expect(netlist.faults.join('\n')).toMatch(fault ?? /^$/);
  expect([netlist.edges, netlist.digests]).toEqual([icarus.edges, icarus.digests]);
  expect(netlist.edges).toBeGreaterThan(fault ? 0 : 1000);
});

it('runs a card from a netlist and a pin map that came as JSON, with no API of Node', async () => {
  const { netlist } = await loadVerilogModel([join(ROOT, 'examples/verilog-card/card.v')]);
  const contents = `
    import { parse } from '@mca-kit/adf-parser';
    import { CardBench } from './bench/card-bench.ts';
    import { netlistAdapter } from './verilog/card.ts';
    import { completePinMap } from './verilog/pin-map.ts';
    const map = completePinMap(JSON.parse(given.pins), (_, cause) => new Error(cause));
    const adf = parse(given.adf).model;
    const bench = new CardBench(adf, netlistAdapter(JSON.parse(given.netlist), map).create(adf));
    bench.configure();
    bench.dmaToCard([40, 2], { start: () => bench.writeIo(0x340, 1) });
    given.sum = bench.readIo(0x340);`;
  // For a browser, the bundler refuses Node's modules, and a new context has none of its globals.
  const stdin = { contents, resolveDir: join(ROOT, 'packages/adapter-kit/src') };
  const define = { 'import.meta.url': '"file:///page.js"' };
  const { outputFiles } = await build({ stdin, define, bundle: true, platform: 'browser', write: false });
  const [pins, adf] = ['pins.json', '@5A60.adf'].map((name) => textOf('verilog-card', name));
  const given = { pins, adf, netlist: JSON.stringify(netlist), sum: undefined };
  runInNewContext(outputFiles[0].text, { given, TextDecoder, TextEncoder });
  expect(given.sum).toBe(42);
});

it.for([
  [
    'the design drives the local bus between cycles, while the buffer does',
    {
      'ld = cmd_n': 'ld = cmd_n ? 0 : cmd_n',
      'buffer_n = cmd_n || !(in_setup || selected) || reading == writing':
        'buffer_n = !cmd_n && (!(in_setup || selected) || reading == writing)',
      'to_card  = !reading': 'to_card = !reading || cmd_n',
    },
    /^protocol: .*two drivers held ld high and low at once/,
  ],
  [
    'the chip drives the local bus while the buffer does',
    { 'at_chip && reading)': 'at_chip && reading || !cmd_n && writing && in_setup && offset != 2)' },
    /^protocol: .*two drivers held ld high and low at once/m,
  ],
  [
    'the buffer stays shut while the chip is written',
    { '!(in_setup || selected)': '!(in_setup || selected && reading)' },
    /^chip-timing: .*0 ns on ld \(it was floating or unknown\)/m,
  ],
] as const)('fails a card where %s', async ([, edits, fault]) => {
  const folder = edited('sound-timer');
  const design = Object.entries(edits).reduce(
    (text, [before, after]) => text.replace(before, after),
    textOf('sound-timer', 'card.v'),
  );
  writeFileSync(join(folder, 'card.v'), design);
  expect((await verifyOn('netlist', folder)).faults.join('\n')).toMatch(fault);
});

it('says what was not tested when a design has delays and there is no Icarus', () => {
  const cwd = edited('verilog-card', 'assign selected_led =', 'assign #5 selected_led =');
  const env = { PATH: scratch() };
  const { status, stdout, stderr } = mca(['verify', '.', '--strict', '--format', 'json'], { cwd, env });
  const message = expect.stringMatching(
    /^card.v:\d+: not tested: the design ran without a # delay.*apt install iverilog/,
  );
  const { checks, cards } = JSON.parse(stdout);
  expect([status, stderr, checks.find(({ id }) => id === 'engine')]).toMatchObject([
    1,
    message,
    { status: 'warn', message },
  ]);
  expect(JSON.stringify(cards[0].families)).not.toContain('"fit"');
  expect(mca(['boot', '.', '--engine', 'icarus'], { cwd, env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('iverilog is not on the PATH'),
  });
});

it("blames a chip's mistake on its line", async () => {
  await expect(
    verify(edited('sound-timer', "pin('chip_a0')", "pin('chip_a1')")).then(JSON.stringify, String),
  ).resolves.toMatch(/chips.ts:15: sound_card has no port .*chip_a1/);
});

it.for(['netlist', 'icarus'] as const)('runs VHDL on %s', async (engine, context) => {
  needsProgram(context, 'ghdl');
  if (engine === 'icarus') needsProgram(context, 'iverilog');
  const pins = { RESET: 'CHRESET', setup_n: '-CD SETUP', s0_n: '-S0', s1_n: '-S1', cmd_n: '-CMD', adl_n: '-ADL' };
  const files = {
    'pins.json': JSON.stringify({ parameters: { ID: 0x5a60 }, pins: { ...pins, a0: 'A', a: 'A', d: 'D' } }),
    'card.vhd': `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
      entity Card is
        generic (ID : natural := 0);
        port (RESET, setup_n, s0_n, s1_n, cmd_n, adl_n, a0 : in std_logic; a : in std_logic_vector(2 downto 1);
          d : inout std_logic_vector(7 downto 0));
      end;
      architecture rtl of Card is
        constant NUMBER : std_logic_vector(39 downto 0) := x"A5C300" & std_logic_vector(to_unsigned(ID, 16));
        signal offset : std_logic_vector(2 downto 0);
        signal reading, writing : std_logic;
        signal pos2, shown, halved, row : std_logic_vector(7 downto 0);
        signal turned : unsigned(39 downto 0);
      begin
        process (adl_n) begin
          if falling_edge(adl_n) then offset <= a & a0; reading <= setup_n nor s1_n; writing <= setup_n nor s0_n; end if;
        end process;
        process (cmd_n, RESET) begin
          if RESET = '1' then pos2 <= x"00"; elsif rising_edge(cmd_n) and writing = '1' and offset = "010" then pos2 <= d; end if;
        end process;
        halved <= std_logic_vector(shift_right(signed(pos2), to_integer(unsigned(offset(0 downto 0)))));
        turned <= unsigned(NUMBER) xor resize(unsigned(pos2), 40);
        row <= std_logic_vector(turned(39 downto 32));
        with offset select shown <= NUMBER(7 downto 0) when "000", NUMBER(15 downto 8) when "001", pos2 when "010",
          halved when "011", row when "100", x"7E" when others;
        d <= shown when reading = '1' and cmd_n = '0' else (others => 'Z') after 5 ns;
      end;`,
  };
  const folder = scratch(files);
  const unassigned = scratch({ ...files, 'card.vhd': files['card.vhd'].replace(/row <= .*/, '') });
  await expect(loadVerilogModel([join(unassigned, 'card.vhd')])).rejects.toThrow(
    /card.vhd:11: GHDL gives row no value/,
  );
  const warnings = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const adapter = await loadVerilogModel([join(folder, 'card.vhd')], undefined, engine);
  expect(warnings.mock.calls).toEqual([
    [expect.stringMatching(/card.vhd:25: not tested: the design ran without a VHDL delay/)],
  ]);
  warnings.mockRestore();
  const adf = parse(textOf('verilog-card', '@5A60.adf')).model;
  const bench = new CardBench(adf, adapter.create(adf));
  onTestFinished(() => bench.card.close?.());
  bench.writeSetup(2, 0x84);
  expect([0, 1, 2, 3, 4, 6].map((register) => bench.readSetup(register))).toEqual([0x60, 0x5a, 0x84, 0xc2, 0xa5, 0x7e]);
});
