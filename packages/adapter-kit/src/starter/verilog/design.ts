// Writes card.v: an 8-bit slave in Verilog-2001, with no delays, no level latches and no clock but the timer's.
import { formatId } from '@mca-kit/adf-parser';
import {
  type Dma,
  LEVEL_OFF,
  type Plan,
  type PlannedIrq,
  type PlanPart,
  type PlanSource,
  plannedClaims,
} from '../plan.ts';
import { aligned, commented, indented, type Lines, lines, paragraphs } from '../text.ts';
import { addressBits, addressDecoder, posDecoders, posName, sized, vector } from './decoders.ts';
import { BURST_ARBITER, SINGLE_ARBITER } from './local-arbiter.ts';
import { bursts, irqLines, portDeclarations } from './ports.ts';

export function verilogDesign(plan: Plan): string {
  const { adf, ports, interrupts, dmas } = plan;
  const body = paragraphs(
    [
      `localparam [15:0] ID = 16'h${formatId(adf.id)};`,
      ports.length > 0 && 'localparam [1:0] LATCH = 0, TIMER = 1, STATUS = 2, CONTROL = 3;',
    ],
    posDeclarations(plan),
    ...posDecoders(plan),
    selection(plan),
    cycleLatches(plan),
    posWrites(plan),
    latch(plan),
    ...interrupts.map((interrupt) => pendingLatch(plan, interrupt)),
    interruptLines(plan),
    ...dmas.map(requester),
    arbitrationLines(plan),
    readData(plan),
  );
  const text = paragraphs(
    [
      `// ${commented(adf.name)}. The card decodes its own POS bits; change them here and in the ADF alike.`,
      '// Names that end in _n are active low, and pins.json says which channel signal each port is.',
      'module card (',
      portDeclarations(plan),
      ');',
      indented(body),
      'endmodule',
    ],
    dmas.some(({ fairness }) => !fairness) && SINGLE_ARBITER,
    bursts(plan) && BURST_ARBITER,
  );
  return `${text}\n`;
}

function anyOf(parts: readonly PlanPart[], suffix: string): string {
  const terms = parts.map(({ name }) => `${name}_${suffix}`);
  return terms
    .map((term, at) => (at > 0 && at % 6 === 0 ? `\n    ${term}` : ` ${term}`))
    .join(' ||')
    .trim();
}

/** A chain of `?:`, one condition to a line. */
function choose(target: string, rows: readonly (readonly [string, string])[], otherwise: string): Lines {
  const chain = aligned(rows.map(([condition, value]) => [`    ${condition}`, `? ${value} :`]));
  return rows.length > 0 ? [`${target} =`, chain, `    ${otherwise};`] : `${target} = ${otherwise};`;
}

/** Registers that a channel reset clears, and that change as a cycle ends. */
function atCycleEnd(reset: Lines, steps: Lines): Lines {
  return [
    'always @(posedge cmd_n or posedge chreset)',
    indented('if (chreset) begin', indented(reset), 'end else begin', indented(steps), 'end'),
  ];
}

function optionNames({ optionBytes }: Plan): string[] {
  return Array.from({ length: optionBytes }, (_, index) => posName(index));
}

function subaddressedBytes({ subaddressed }: Plan): { name: string; subaddress: number; atReset: number }[] {
  return [...subaddressed].map(([index, atReset]) => ({ name: posName(index), subaddress: index - 3, atReset }));
}

function posDeclarations(plan: Plan): Lines {
  return [
    "// The option bytes, named by their ports: pos2 is port 102h, which is the ADF's pos[0].",
    `reg [7:0] ${optionNames(plan).join(', ')};`,
    plan.subaddressed.size > 0 && [
      '// pos[4] and on are subaddresses 1 and on, through port 103h. A reset gives them the first choices.',
      'reg [15:0] subaddress;',
      subaddressedBytes(plan).map(({ name }) => `reg [7:0] ${name};`),
    ],
    'wire enabled = pos2[0];',
  ];
}

function selection(plan: Plan): Lines {
  const { ports, memories, dmas } = plan;
  if (ports.length + memories.length + dmas.length === 0) return undefined;
  const isWide = addressBits(plan) === 32;
  const selectors = [
    ports.length > 0 && 'ports_hit',
    memories.length > 0 && 'memory_hit',
    dmas.length > 0 && 'dma_hit',
  ];
  const notDma = dmas.length > 0 ? ' && !dma_hit' : '';
  return paragraphs(
    dmas.length > 0 && [
      '// A DMA slave has no address: it is selected in the I/O cycles of its grant.',
      `wire ${dmas.map(({ name }) => `${name}_granted`).join(', ')};`,
      `wire dma_hit = !m_io && ${dmas.length > 1 ? `(${anyOf(dmas, 'granted')})` : anyOf(dmas, 'granted')};`,
    ],
    ports.length > 0 && [
      '// All sixteen bits of a port address are decoded.',
      'wire [15:0] port = a[15:0];',
      `wire io_cycle = enabled && cd_setup_n && !m_io${notDma};`,
      ports.map((part) => addressDecoder(plan, part)),
      `wire ports_hit = ${anyOf(ports, 'hit')};`,
    ],
    memories.length > 0 && [
      '// MADE 24 says that the address is in the first 16 MB. A refresh cycle is no access.',
      isWide ? "wire [31:0] address = {made24 ? 8'h00 : a[31:24], a[23:0]};" : 'wire [23:0] address = a;',
      `wire memory_cycle = enabled && m_io && refresh_n${isWide ? '' : ' && made24'};`,
      memories.map((part) => addressDecoder(plan, part)),
      `wire memory_hit = ${anyOf(memories, 'hit')};`,
    ],
    [
      '// Feedback comes straight from the address: it must not wait for status, nor be latched.',
      `assign cd_sfdbk_n = !(${selectors.filter(Boolean).join(' || ')});`,
    ],
  );
}

function cycleLatches(plan: Plan): Lines {
  const { ports, memories, dmas } = plan;
  const having = (content: string): PlanPart[] => memories.filter((part) => part.content === content);
  const [rams, roms, blanks] = ['ram', 'rom', 'blank-rom'].map(having);
  const top = addressBits(plan) - 1;
  const shifted = ports.flatMap((part): [string, string][] => {
    const isAligned = plannedClaims(part).every(({ start }) => start % 4 === 0);
    const terms = `${isAligned ? '' : ` - ${part.name}_base[1:0]`}${part.firstRegister ? ' + STATUS' : ''}`;
    return terms ? [[`${part.name}_hit`, `a[1:0]${terms}`]] : [];
  });
  const romStarts = roms.map(({ name }) => `${name}_hit && address[${top}:3] == ${name}_base[${top}:3]`);
  const all: (false | [name: string, value: string, bits?: number])[] = [
    ['reading', 's0_n && !s1_n'],
    ['writing', '!s0_n && s1_n'],
    ['in_setup', '!cd_setup_n && !m_io'],
    ports.length > 0 && ['in_ports', 'ports_hit'],
    memories.length > 0 && ['in_memory', 'memory_hit'],
    rams.length > 0 && ['in_ram', anyOf(rams, 'hit')],
    roms.length > 0 && ['in_rom_start', romStarts.join(' ||\n    ')],
    blanks.length > 0 && ['in_blank_rom', anyOf(blanks, 'hit')],
    dmas.length > 0 && ['in_dma', 'dma_hit'],
    ['offset', 'a[2:0]', 3],
    ports.length > 0 && ['port_register', shifted.length > 0 ? 'register_hit' : 'a[1:0]', 2],
  ];
  const kept = all.filter((entry) => entry !== false);
  return paragraphs(
    shifted.length > 0 && [
      '// The four registers repeat through a range, from the one at its first port.',
      choose('wire [1:0] register_hit', shifted, 'a[1:0]'),
    ],
    [
      "// The next cycle's address and status may come during -CMD, so keep these. -ADL falls 40 ns before -CMD (T4).",
      aligned(kept.map(([name, , bits = 1]) => ['reg', vector(bits), `${name};`])),
      'always @(negedge adl_n or posedge chreset)',
      indented(
        'if (chreset) begin',
        `  {${kept.map(([name]) => name).join(', ')}} <= 0;`,
        'end else begin',
        indented(aligned(kept.map(([name, value]) => [name, `<= ${value};`]))),
        'end',
      ),
    ],
  );
}

function posWrites(plan: Plan): Lines {
  const hasSubaddress = plan.subaddressed.size > 0;
  const isDirect = (register: number): string =>
    hasSubaddress && (register === 3 || register === 4) ? ' && subaddress == 0' : '';
  const subaddressed = subaddressedBytes(plan);
  return [
    '// Written data has no setup time before -CMD falls (T17), so every register takes it as -CMD rises.',
    'wire write_pos = writing && in_setup;',
    atCycleEnd(
      [
        optionNames(plan).map((name) => `${name} <= 0;`),
        hasSubaddress && 'subaddress <= 0;',
        subaddressed.map(({ name, atReset }) => `${name} <= ${sized(8, atReset)};`),
      ],
      [
        optionNames(plan).map((name, at) => `if (write_pos && offset == ${at + 2}${isDirect(at + 2)}) ${name} <= d;`),
        hasSubaddress && [
          'if (write_pos && offset == 6) subaddress[7:0] <= d;',
          'if (write_pos && offset == 7) subaddress[15:8] <= d;',
          "if (write_pos && offset == 3 && subaddress != 0) subaddress <= subaddress + 16'd1;",
        ],
        subaddressed.map(
          ({ name, subaddress }) => `if (write_pos && offset == 3 && subaddress == ${subaddress}) ${name} <= d;`,
        ),
      ],
    ),
  ];
}

/** The cycles that reach the latch. */
function latchUsers({ ports, memories, dmas }: Plan): string[] {
  const hasRam = memories.some(({ content }) => content === 'ram');
  const users = [
    ports.length > 0 && 'in_ports && port_register == LATCH',
    hasRam && 'in_ram',
    dmas.length > 0 && 'in_dma',
  ];
  return users.filter((user) => user !== false);
}

function latch(plan: Plan): Lines {
  const users = latchUsers(plan);
  return (
    users.length > 0 && [
      '// The latch stands in for your own data path.',
      plan.ports.length > 0 && 'wire write_port = writing && in_ports;',
      `wire in_latch = ${users.join(' || ')};`,
      'reg [7:0] latch;',
      atCycleEnd('latch <= 0;', 'if (writing && in_latch) latch <= d;'),
    ]
  );
}

function pendingLatch({ interrupts }: Plan, { name, bit, ports, isTimed }: PlannedIrq): Lines {
  if (!ports) return ['// The chip behind this pin holds it until it is served.', `wire ${name}_pending = ${name}_in;`];
  const isShared = interrupts.filter((other) => other.ports).length > 1;
  return paragraphs(
    [
      '// The interrupt pending latch. Its source and the channel have different clocks, so each flips a bit of its own.',
      `reg  ${name}_fired, ${name}_served;`,
      `wire ${name}_pending = ${name}_fired != ${name}_served;`,
      atCycleEnd(
        `${name}_served <= 0;`,
        `if (write_port && port_register == STATUS${isShared ? ` && d[${bit}]` : ''}) ${name}_served <= ${name}_fired;`,
      ),
      !isTimed && [
        `always @(posedge ${name}_in or posedge chreset)`,
        `  if (chreset) ${name}_fired <= 0;`,
        `  else ${name}_fired <= !${name}_served;`,
      ],
    ],
    isTimed && timer(name),
  );
}

function timer(interrupt: string): Lines {
  return `// The timer. OSC has 14.318 periods in a microsecond, which is close to 229/16.
reg [7:0] delay_us;
reg       started;
${lines(atCycleEnd('{delay_us, started} <= 0;', 'if (write_port && port_register == TIMER) {delay_us, started} <= {d, !started};'))}

reg [2:0] start_seen;
reg [7:0] us_left, sixteenths;
reg       running;
always @(posedge osc or posedge chreset)
  if (chreset) begin
    {start_seen, us_left, sixteenths, running, ${interrupt}_fired} <= 0;
  end else begin
    start_seen <= {start_seen[1:0], started};
    if (start_seen[2] != start_seen[1]) begin
      {running, us_left, sixteenths} <= {1'b1, delay_us, 8'd0};
    end else if (running && us_left == 0) begin
      {running, ${interrupt}_fired} <= {1'b0, !${interrupt}_served};
    end else if (running && sixteenths >= 229 - 16) begin
      {us_left, sixteenths} <= {us_left - 8'd1, sixteenths - 8'd213};
    end else if (running) begin
      sixteenths <= sixteenths + 8'd16;
    end
  end`;
}

function interruptLines(plan: Plan): Lines {
  const drivers = irqLines(plan).map((line) => {
    const sources = plan.interrupts.filter((part) => plannedClaims(part).some(({ start }) => start === line));
    const wanted = sources.map(({ name }) => `${name}_pending && ${name}_level == ${line}`).join(' || ');
    return [`assign irq${line}_n`, `= enabled && ${sources.length > 1 ? `(${wanted})` : wanted}`, "? 1'b0 : 1'bz;"];
  });
  return drivers.length > 0 && ['// Interrupt lines are shared: pull one low, or leave it alone.', aligned(drivers)];
}

function requester({ name, bit, ports, fairness }: Dma): Lines {
  const counted = `${name}_granted && !tc_n`;
  const request = ports
    ? [
        `// Bit ${bit} of CONTROL asks for transfers, until -TC.`,
        `reg ${name}_request;`,
        atCycleEnd(`${name}_request <= 0;`, [
          `if (write_port && port_register == CONTROL) ${name}_request <= d[${bit}];`,
          `if (${counted}) ${name}_request <= 0;`,
        ]),
      ]
    : [
        '// The pin asks for transfers, until -TC. It must fall before it can ask again.',
        `wire ${name}_idle = chreset || !${name}_in;`,
        `reg  ${name}_done;`,
        `always @(posedge cmd_n or posedge ${name}_idle)`,
        `  if (${name}_idle) ${name}_done <= 0;`,
        `  else if (${counted}) ${name}_done <= 1;`,
        `wire ${name}_request = ${name}_in && !${name}_done;`,
      ];
  return paragraphs(request, [
    `wire [3:0] ${name}_pull_arb;`,
    `wire       ${name}_pull_preempt${fairness ? `, ${name}_pull_burst` : ''};`,
    `${fairness ? 'burst' : 'local'}_arbiter ${name}_arbiter (`,
    `    .enabled(enabled), .request(${name}_request && ${name}_level != ${LEVEL_OFF}), .level(${name}_level),`,
    '    .arb_gnt(arb_gnt), .arb(arb),',
    fairness && `    .fair(${name}_fair), .preempt_n(preempt_n), .m_io(m_io), .status(!s0_n || !s1_n), .tc_n(tc_n),`,
    fairness && `    .pull_burst(${name}_pull_burst),`,
    `    .pull_arb(${name}_pull_arb), .pull_preempt(${name}_pull_preempt), .granted(${name}_granted)`,
    ');',
  ]);
}

function arbitrationLines(plan: Plan): Lines {
  const { dmas } = plan;
  const bursting = dmas.filter(({ fairness }) => fairness);
  const drivers = [
    ...[3, 2, 1, 0].map((bit) => [`arb[${bit}]`, anyOf(dmas, `pull_arb[${bit}]`)]),
    ['preempt_n', anyOf(dmas, dmas.length > 1 ? 'preempts' : 'pull_preempt')],
    ...(bursts(plan) ? [['burst_n', anyOf(bursting, 'pull_burst')]] : []),
  ];
  return (
    dmas.length > 0 && [
      dmas.length > 1 && [
        "// The card lets go of -PREEMPT at each grant (T42), so its other requests wait until that one's is over.",
        dmas.map(({ name }) => {
          const others = dmas.filter((other) => other.name !== name);
          return `wire ${name}_preempts = ${name}_pull_preempt && !(${anyOf(others, 'granted')});`;
        }),
        '',
      ],
      '// The arbitration lines have open-collector drivers.',
      aligned(drivers.map(([line, pulled]) => [`assign ${line}`, `= ${pulled}`, "? 1'b0 : 1'bz;"])),
    ]
  );
}

/** A byte with each source's signal at its bit. */
function byteOf(sources: readonly PlanSource[], suffix: string): string {
  const count = Math.max(0, ...sources.map(({ bit }) => bit)) + 1;
  const bits = Array.from({ length: count }, (_, at) => sources.find(({ bit }) => bit === at));
  const terms = bits.map((source) => (source ? `${source.name}_${suffix}` : "1'b0")).reverse();
  return `{${[...(count < 8 ? [`${8 - count}'b0`] : []), ...terms].join(', ')}}`;
}

function readData(plan: Plan): Lines {
  type Choices = [string, string][];
  const { ports, memories } = plan;
  const only = (isNeeded: boolean, ...rows: Choices): Choices => (isNeeded ? rows : []);
  const [interrupts, dmas] = [plan.interrupts, plan.dmas].map((all: readonly PlanSource[]) =>
    all.filter((one) => one.ports),
  );
  const hasRom = memories.some(({ content }) => content === 'rom');
  const pos: Choices = [
    ['offset == 0', 'ID[7:0]'],
    ['offset == 1', 'ID[15:8]'],
    ...subaddressedBytes(plan).map(({ name, subaddress }): [string, string] => [
      `offset == 3 && subaddress == ${subaddress}`,
      name,
    ]),
    ...only(
      plan.subaddressed.size > 0,
      ['(offset == 3 || offset == 4) && subaddress != 0', "8'hFF"],
      ['offset == 6', 'subaddress[7:0]'],
      ['offset == 7', 'subaddress[15:8]'],
    ),
    ...optionNames(plan).map((name, at): [string, string] => [
      `offset == ${at + 2}`,
      at === 3 ? `{1'b1, ${name}[6:0]}` : name,
    ]),
  ];
  const data: Choices = [
    ['in_setup', 'pos_data'],
    ...only(latchUsers(plan).length > 0, ['in_latch', 'latch']),
    ...only(interrupts.length > 0, ['in_ports && port_register == STATUS', byteOf(interrupts, 'pending')]),
    ...only(dmas.length > 0, ['in_ports && port_register == CONTROL', byteOf(dmas, 'request')]),
    ...only(hasRom, ['in_rom_start', 'ROM[63 - 8 * offset -: 8]']),
    ...only(
      memories.some(({ content }) => content === 'blank-rom'),
      ['in_blank_rom', "8'hFF"],
    ),
  ];
  const selected = [
    'in_setup',
    ports.length > 0 && 'in_ports',
    memories.length > 0 && 'in_memory',
    plan.dmas.length > 0 && 'in_dma',
  ];
  return paragraphs(
    hasRom && [
      '// An option ROM of 512 bytes: the signature, the length, a far return and the checksum. The rest is 0.',
      "localparam [63:0] ROM = 64'h55_AA_01_CB_35_00_00_00;",
    ],
    ['// Bit 7 of port 105h reads 1: this card raises no channel check.', choose('wire [7:0] pos_data', pos, "8'hFF")],
    choose('wire [7:0] read_data', data, "8'h00"),
    [
      '// An 8-bit slave drives D7-D0 alone, and only during -CMD of its own read.',
      `wire driving = !cmd_n && reading && (${selected.filter(Boolean).join(' || ')});`,
      "assign d = driving ? read_data : 8'bz;",
    ],
  );
}
