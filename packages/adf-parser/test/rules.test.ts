import { describe, expect, it } from 'vitest';
import { applyFixes, check, parse } from '../src/index.ts';
import { HEADER, item, messages, ruleIds } from './support.ts';

const bits = (value: number) => `pos[1]=XXXX${value.toString(2).padStart(4, '0')}b`;
const named = (prompt: string, name: string, resources: string) =>
  ruleIds(item(prompt, `"${name}" ${bits(0)} ${resources}`));
const fixedText = (body: string, unsafe: boolean) =>
  applyFixes(parse(HEADER + body), { unsafe }).parsed.text.slice(HEADER.length);

describe('the habits of shipped files', () => {
  const serial = (byte: number) =>
    ['03f8h-03ffh int 4', '02f8h-02ffh int 3', '3220h-3227h int 3', '3228h-322fh int 3'].map(
      (claim, n) => `"SERIAL_${n + 1}" ${bits(n).replace('[1]', `[${byte}]`)} io ${claim}`,
    );

  it.each([
    ['twin connectors', item('Connector 1', ...serial(1)) + item('Connector 2', ...serial(2))],
    [
      'a shared and a plain level',
      item('Level', `"Shared 7" ${bits(7)} arb SharedArb 7`, `"Level 7" ${bits(7)} arb 7`),
    ],
    [
      'one bit that turns a ROM off',
      item('ROM', `"C8000" ${bits(2)} mem 0c8000h-0cbfffh`, '"Disabled" pos[1]=XXXX1XXXb'),
    ],
    ['one choice with an all-X pattern', item('Interrupt', '"IRQ 9" pos[0]=XXXXXXXXb int 2')],
    ['pos[31] with NumBytes 4', 'FixedResources pos[31]=00000001b'],
    ['one byte in both branches of an If', 'FixedResources If (a) pos[1]=XXXXXXX1b Else pos[1]=XXXXXXX0b'],
    ['one interrupt in two items', item('A', `"On" ${bits(1)} int 3`) + item('B', '"On" pos[2]=XXXXXXX1b int 3')],
    [
      'a level that two items share',
      item('A', `"On" ${bits(1)} arb SharedArb 7`) + item('B', '"On" pos[2]=XXXXXXX1b arb SharedArb 7'),
    ],
    ['tabs and arrows in a string', item('Use\t\x18 and \x19', '"é" pos[0]=XXXXXXXXb')],
    ['small numbers without an h', 'FixedResources pos[0]=XXXXXXXXb io 544-559 mem 1048576-1048577'],
  ])('pass in silence: %s', (_, body) => {
    expect(ruleIds(body)).toEqual([]);
  });

  it('cost one warning however often they recur, and one fix mends them all', () => {
    const body = item('Speed', '"Fast" pos[0]=XXXXXX00b', '"Slow" pos[0]=XXXXXX10b');
    expect(messages(body)).toEqual([
      'pos[0] bit 0 should be X: it is card enable, and a 0 leaves the whole card disabled (and 1 more like it)',
    ]);
    expect(fixedText(body, true)).toBe(body.replaceAll('0b', 'Xb'));
  });

  it('include a planar that claims the board itself', () => {
    const body =
      'FixedResources pos[0]=XXXXXX11b pos[9]=00000001b io 0-1Fh 3F0h-3F7h int 0 6 arb 2 mem 0FFFE0000h-0FFFFFFFFh';
    expect(ruleIds(body, { fileName: 'P6A10.ADF' })).toEqual([]);
    expect(ruleIds(body, { fileName: '@6A10.ADF' })).toHaveLength(5);
  });
});

describe('limits', () => {
  it.each([
    ['name-too-long', 66, (text: string) => `AdapterId 1 AdapterName "${text}" NumBytes 1`],
    ['choice-too-long', 61, (text: string) => HEADER + item('Ports', `"${text}" pos[0]=XXXXXXXXb`)],
    [
      'help-too-long',
      1000,
      (text: string) => `${HEADER}NamedItem Prompt "P" Choice "C" pos[0]=XXXXXXXXb Help "${text}"`,
    ],
  ])('%s allows %d characters', (rule, limit, file) => {
    const found = [limit, limit + 1].map((length) => check(parse(file('x'.repeat(length)))).map((fault) => fault.rule));
    expect(found).toEqual([[], [rule]]);
  });

  it('count FixedResources and the largest choice of each item together', () => {
    const ports = (count: number, base: number) =>
      Array.from({ length: count }, (_, n) => `${base + n}-${base + n}`).join(' ');
    const card = (count: number) =>
      `FixedResources pos[0]=XXXXXXXXb io ${ports(10, 5000)}\n${item('P', `"A" ${bits(0)} io ${ports(5, 6000)}`, `"B" ${bits(1)} io ${ports(count, 7000)}`)}`;
    expect([ruleIds(card(6)), ruleIds(card(7))]).toEqual([[], ['too-many-resources']]);
  });

  it('know which interrupts have a line', () => {
    const levels = Array.from({ length: 17 }, (_, level) => level);
    expect(levels.filter((level) => ruleIds(`FixedResources pos[0]=XXXXXXXXb int ${level}`).length > 0)).toEqual([
      0, 1, 8, 13, 16,
    ]);
  });
});

describe('misleading-name', () => {
  it.each([
    ['Option', 'IRQ 5', 'int 7'],
    ['Option', 'Interrupt level 10', 'int 11'],
    ['Option', 'Level_3', 'arb 1'],
    ['Option', 'DMA 1, IRQ 5', 'int 5 arb 3'],
    ['Interrupt', '5', 'int 7'],
    ['Option', '220h', 'io 230h-23Fh'],
    ['Option', '0x300 to 0x30F', 'io 310h-31Fh'],
    ['Ports', '0280 - 029F', 'io 2A0h-2BFh'],
    ['ROM', 'C800', 'mem 0CC000h-0CFFFFh'],
  ])('finds %s "%s" at odds with %s', (prompt, name, resources) => {
    expect(named(prompt, name, resources)).toEqual(['misleading-name']);
  });

  it.each([
    ['Option', 'IRQ 9', 'int 2'],
    ['Option', 'Level 3', 'int 3'],
    ['Option', 'Level 1, IRQ 5', 'int 5'],
    ['Option', 'INT 13 support, IRQ 11', 'int 11'],
    ['Option', 'DMA 16 bit, level 5', 'arb 5'],
    ['Port', 'ROM at C800h', 'io 330h-333h'],
    ['Port', 'COM2', 'io 2F8h-2FFh int 3'],
    ['Port', '9600 baud', 'io 2F8h-2FFh'],
    ['Emulation', '3270', 'io 2D0h-2DFh'],
    ['Address', '544', 'io 220h-22Fh'],
    ['Address', '128 KB', 'mem 0C0000h-0DFFFFh'],
    ['ROM', 'C800h', 'mem 0C8000h-0CBFFFh'],
    ['Address', 'Fetch 300h', 'io 302h-303h'],
  ])('accepts %s "%s" with %s', (prompt, name, resources) => {
    expect(named(prompt, name, resources)).toEqual([]);
  });
});

describe('self-conflict', () => {
  const levels = (count: number) =>
    Array.from({ length: count }, (_, n) =>
      item(`Channel ${n}`, `"A" pos[${n + 1}]=XXXXXXX0b arb 5`, `"B" pos[${n + 1}]=XXXXXXX1b arb 6`),
    ).join('');

  it('is an error only when no set of choices fits', () => {
    expect([ruleIds(levels(2)), ruleIds(levels(3))]).toEqual([['self-conflict-by-default'], ['self-conflict']]);
  });

  it('blames only the items that take part', () => {
    expect(messages(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 300h-30Fh') + levels(3))).toEqual([
      '"Channel 0", "Channel 1", and "Channel 2" conflict whatever is chosen, here over arbitration level 5, so the card is always disabled',
    ]);
  });
});

describe('fixes of a radix', () => {
  it('need --unsafe when the range changes', () => {
    const body = 'FixedResources pos[0]=XXXXXXXXb io 0220-022fh 0240h-0247';
    expect([fixedText(body, false), fixedText(body, true)]).toEqual([
      body,
      'FixedResources pos[0]=XXXXXXXXb io 0220h-022fh 0240h-0247h',
    ]);
  });

  it('keep the value when decimal was meant', () => {
    expect(fixedText('FixedResources pos[0]=XXXXXXXXb io 544-22Fh', false)).toBe(
      'FixedResources pos[0]=XXXXXXXXb io 0220h-22Fh',
    );
  });
});

describe('suppression', () => {
  it.each([
    ['FixedResources pos[0]=XXXXXXXXb int 8 ; mca-ignore irq-without-line\n13', ['irq-without-line']],
    [
      'FixedResources pos[0]=XXXXXXXXb\n; mca-ignore irq-without-line, processor-level -- why\n; more\nint 8 arb 15',
      [],
    ],
    ['FixedResources pos[0]=XXXXXXXXb int 8\n8\n; MCA-IGNORE-FILE irq-without-line: why\n', []],
    ['FixedResources pos[0]=XXXXXXXXb int 8 ; mca-ignore irq-without-line\n8', ['irq-without-line']],
    [
      '; mca-ignore irq-without-line\nFixedResources pos[0]=XXXXXXXXb\nint 8',
      ['unused-suppression', 'irq-without-line'],
    ],
    ['; mca-ignore\nFixedResources pos[0]=XXXXXXXXb int 8', ['unused-suppression', 'irq-without-line']],
    ['; mca-ignore-file later-keyword missing-program\nSysMem 1024', []],
    ['; mca-ignore bad-number\nFixedResources pos[0]=XXXXXXXXb int 0x5', ['unused-suppression', 'bad-number']],
    ['NamedItem Prompt "P" Choice "C" pos[0]=XXXXXXXXb\n; mca-ignore dos-character\nHelp\n"One\ntwo €"', []],
  ])('%j leaves %j', (body, rules) => {
    expect(ruleIds(body)).toEqual(rules);
  });

  it('suggests the rule that was meant', () => {
    expect(messages('; mca-ignore-file num-byte\n')).toEqual(['there is no rule "num-byte"; did you mean num-bytes?']);
  });

  it('is removed by a safe fix when unused', () => {
    expect(fixedText('  ; mca-ignore num-bytes\r\nAddress 24 ; mca-ignore num-bytes\r\n', false)).toBe(
      'Address 24\r\n',
    );
  });
});

it('asks for the program of each kind, in any case of letters', () => {
  const body = 'FixedResources pos[0]=XXXXXXXXb Exec InitProg 1';
  expect(messages(body, { siblings: [] }).map((message) => message.split(':')[0])).toEqual([
    'C6A10.ADF is missing',
    'I6A10.ADF is missing',
  ]);
  expect(ruleIds(body, { siblings: ['c6a10.adf', 'I6A10.adf'] })).toEqual([]);
});
