// Seeded random Verilog with no races: many small modules under one top, so that each tool starts once.

export function seeded(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export const DATA_INPUTS = { a: 1, b: 3, c: 8, d: 16, e: 32, f: 45, g: 70, h: 2 };
export const EDGE_INPUTS = ['clk', 'clk2', 'rst', 'set_n'];

const UNARY = ['~', '!', '-', '&', '|', '^', '~&', '~|', '~^'];
const BINARY = '& | ^ ~^ && || == != === !== < <= > >= + - * / %'.split(' ');
const SHIFTS = ['<<', '>>', '>>>', '<<<'];
const WIDTHS = [1, 2, 5, 8, 16, 31, 32, 33, 48, 64, 70];

export function randomDesign(seed: number, modules: number): string {
  const below = seeded(seed);
  const pick = <T>(list: readonly T[]) => list[below(list.length)];
  const digits = (width: number, levels: string) => Array.from({ length: width }, () => pick([...levels])).join('');

  function operand(names: Record<string, number>): string {
    const [name, width] = pick(Object.entries(names));
    const low = below(width);
    const size = pick(WIDTHS);
    if (width === 1) return name;
    return pick([
      name,
      name,
      `$signed(${name})`,
      `${name}[${low + below(width - low)}:${low}]`,
      `${name}[${pick(['b', 'h', 'c[5:0]'])}]`,
      width > 8 ? `${name}[${pick(['b', 'c[5:0]'])} +: 5]` : name,
      `${size}'${pick(['', 's'])}b${digits(size, '01')}`,
    ]);
  }

  function expression(names: Record<string, number>, depth = 2): string {
    if (depth === 0) return operand(names);
    const inner = () => expression(names, depth - 1);
    return pick([
      () => operand(names),
      () => `(${pick(UNARY)} ${inner()})`,
      () => `(${inner()} ${pick(BINARY)} ${inner()})`,
      () => `(${inner()} ${pick(BINARY)} ${inner()})`,
      () => `($signed(${inner()}) ${pick(BINARY)} $signed(${inner()}))`,
      () => `(${inner()} ${pick(SHIFTS)} ${pick(['b', 'c[5:0]', 'c', '3', '33'])})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${operand(names)}, {2{${operand(names)}}}}`,
    ])();
  }

  function statement(target: (value: string) => string, names: Record<string, number>, depth = 2): string {
    const inner = () => statement(target, names, depth - 1);
    const keyword = pick(['case', 'casez', 'casex']);
    const item = () => `3'b${digits(3, { case: '01', casez: '0011?', casex: '0011x' }[keyword] as string)}`;
    if (depth === 0) return target(expression(names, 1));
    return pick([
      () => target(expression(names)),
      () => `begin if (${expression(names, 1)}) ${inner()} end`,
      () => `if (${expression(names, 1)}) ${inner()} else ${inner()}`,
      () => `begin ${inner()} ${inner()} end`,
      () =>
        `${keyword} (b) ${item()}: ${inner()} ${item()}, ${item()}: ${inner()} ${pick(['', `default: ${inner()}`])} endcase`,
    ])();
  }

  function body(width: number): string {
    const range = `[${width - 1}:0]`;
    const withQ = { ...DATA_INPUTS, q: width };
    const assigning = (name: string, sign: string) => (value: string) =>
      `${name}${width > 2 && below(3) === 0 ? pick([`[${width - 2}:1]`, name === 'q' ? pick(['[b]', '[h +: 2]']) : '']) : ''} ${sign} ${value};`;
    const register = `reg ${range} q ${pick(['', `= ${width}'b${digits(width, '01')}`])}; assign y = q;`;
    const edge = `${pick(['posedge', 'negedge'])} ${pick(['clk', 'clk2', 'osc'])}`;
    const next = () => statement(assigning('q', '<='), withQ);
    return pick([
      () => `assign y = ${expression(DATA_INPUTS, 3)};`,
      () => `wire ${range} w = ${expression(DATA_INPUTS)}; assign y = ${expression({ ...DATA_INPUTS, w: width })};`,
      () => `reg ${range} q; assign y = q; always @* begin q = g; ${statement(assigning('q', '='), withQ)} end`,
      () => `${register} always @* if (${pick(['clk', '!clk2'])}) q = g ^ ${expression(DATA_INPUTS)};`,
      () => `${register} always @(${edge}) ${next()}`,
      () => `${register} always @(${edge} or posedge rst) if (rst) q <= 5; else ${next()}`,
      () => `${register} always @(${edge} or posedge rst or negedge set_n)
        if (rst) q <= 0; else if (!set_n) q <= ~0; else ${next()}`,
      () => `${register} wire gated = clk & !clk2; always @(posedge gated) ${next()}`,
      () => `${register} reg half = 0; always @(${edge}) half <= !half; always @(posedge half) ${next()}`,
      () => `${register} reg ${range} t;
        always @(${edge}) begin t = ${expression(withQ)}; ${statement(assigning('q', '<='), { ...withQ, t: width })} end`,
      () => `reg ${range} m [1:6]; initial m[2] = 3; assign y = m[c[2:0]];
        always @(${edge}) ${statement(assigning('m[b]', '<='), DATA_INPUTS)}`,
      () => [0, 1, 2].map((bit) => `assign y = b[${bit}] ? ${expression(DATA_INPUTS, 1)} : ${width}'bz;`).join(' '),
      () => `function ${range} mix(input [7:0] x, input [2:0] n); integer i; begin
          mix = x; for (i = 0; i < 3; i = i + 1) if (n[i]) mix = ${expression({ mix: width, x: 8 }, 1)
            .replace(/\[(b|h|c\[5:0\])/g, '[n')
            .replace(/ (b|c\[5:0\]|c)\)/g, ' n)')}; end
        endfunction assign y = mix(c, b);`,
    ])();
  }

  const names = [...Object.keys(DATA_INPUTS), ...EDGE_INPUTS, 'osc'];
  const inputs = names.map((name) => `input ${DATA_INPUTS[name] > 1 ? `[${DATA_INPUTS[name] - 1}:0] ` : ''}${name}`);
  const widths = Array.from({ length: modules }, () => pick(WIDTHS.slice(1)));
  return [
    ...widths.map((width, at) => `module m${at} (${inputs}, output [${width - 1}:0] y);\n  ${body(width)}\nendmodule`),
    `module top (${inputs}, ${widths.map((width, at) => `output [${width - 1}:0] y${at}`)});`,
    ...widths.map((_, at) => `  m${at} u${at} (${names}, y${at});`),
    'endmodule',
  ].join('\n');
}
