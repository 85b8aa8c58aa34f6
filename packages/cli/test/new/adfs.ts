// ADFs to write cards for: one for each habit of shipped files, and generated ones that mix the habits.
import fc from 'fast-check';

const adf = (body: string, numBytes = 4) => `AdapterId 6A10h AdapterName "Card */ \\" NumBytes ${numBytes}\n${body}\n`;
const item = (prompt: string, ...choices: string[]) =>
  `NamedItem Prompt "${prompt}"\n${choices.map((choice) => `  Choice ${choice}\n`).join('')}  Help "."\n`;
const hex = (value: number) => `0${value.toString(16)}h`;
const range = (start: number, size: number) => `${hex(start)}-${hex(start + size - 1)}`;

const PORTS = item('Ports', '"A" pos[0]=XXXXXX0Xb io 0300h-0307h', '"B" pos[0]=XXXXXX1Xb io 0310h-0317h');
const LEVELS = item('Level', '"5" pos[1]=XXXX0101b arb 5', '"0" pos[1]=XXXX0000b arb 0', '"E" pos[1]=XXXX1110b arb 14');
const FAIRNESS = item('Fairness', '"On" pos[1]=XXX1XXXXb', '"Off" pos[1]=XXX0XXXXb');

export const HABITS: Record<string, string> = {
  'no items': adf('FixedResources pos[0]=0000000Xb pos[1]=11000XXXb pos[2]=XXXXXXXXb pos[3]=XX100000b'),
  'SysMem alone': adf('SysMem 1024 32'),
  'a disk adapter': adf(
    `FixedResources pos[0]=XXXXXXX1b pos[3]=1XXXXXXXb int 14\nBegin Device 3 2 0 NoDMA\n${PORTS}${LEVELS}${FAIRNESS}${item(
      'ROM',
      '"C8" pos[2]=XXXX0010b mem 0C8000h-0CBFFFh',
      '"D0" pos[2]=XXXX0100b mem 0D0000h-0D1FFFh',
      '"Off" pos[2]=XXXX1XXXb',
    )}End`,
  ),
  'two devices with the same prompts': adf(
    [0, 1]
      .map((at) => {
        const port = item(
          'Port',
          `"None" pos[${at}]=XXXX0XXXb`,
          `"1" pos[${at}]=XXXX10XXb io ${range(0x3220 + 8 * at, 8)} int 3`,
          `"2" pos[${at}]=XXXX11XXb io ${range(0x4220 + 8 * at, 8)} int 2`,
        );
        const level = item('Level', `"A" pos[${at}]=X0XXXXXXb arb ${at + 5}`, `"B" pos[${at}]=X1XXXXXXb arb ${at + 8}`);
        return `Begin Device 1\n${port}${level}End`;
      })
      .join('\n'),
  ),
  'a shared and a plain level with the same bits': adf(
    item(
      'Level',
      '"Shared" pos[0]=XXX0111Xb arb SharedArb 7',
      '"Own" pos[0]=XXX0111Xb arb 7',
      '"None" pos[0]=XXX1111Xb',
    ),
  ),
  'three levels that burst': adf(`FixedResources pos[0]=XXXXXXXXb io 0300h-0303h arb 9 4 6\n${FAIRNESS}`),
  'an interrupt and no port': adf(item('IRQ', '"2" pos[0]=XXXXXX0Xb int 2', '"15" pos[0]=XXXXXX1Xb int 15')),
  'short and unaligned ranges': adf(
    `FixedResources pos[0]=XXXXXXXXb io 0389h-038Ah int 5 7 arb 1\n${item(
      'More',
      '"A" pos[0]=XXXXXX0Xb io 0201h-0201h mem 0C8001h-0C8FFEh',
      '"B" pos[0]=XXXXXX1Xb io 0FFF3h-0FFFFh 0333h-0335h',
    )}`,
  ),
  'forty ranges': adf(
    `FixedResources pos[0]=XXXXXXXXb io ${Array.from({ length: 40 }, (_, at) => range(0x2e8 + 0x400 * at, 2)).join(' ')}`,
  ),
  'memory above 16 MB': adf(
    `Address 32\n${item('Aperture', '"Low" pos[2]=00XXXXXXb mem 0E00000h-0EFFFFFh', '"High" pos[2]=01XXXXXXb mem 0FC000000h-0FC3FFFFFh')}`,
  ),
  'a ROM where POST does not look': adf(item('BIOS', '"A" pos[1]=XXXXXXX0b mem 0F00000h-0F03FFFh')),
  'an adapter program': adf(
    `${item('Ports', '"Automatic" Exec', '"A" pos[0]=XXXXXX0Xb io 0300h-0303h')}ADPItem 1 Prompt "Size" Exec Help "."`,
  ),
  If: adf(
    `FixedResources pos[0]=XXXXXXXXb If (submodel eq 99) int 3 Else int 4
NamedItem Prompt "Ports" If (model eq 1) { Choice "Old" pos[0]=XXXXX00Xb io 0200h-0207h Choice "Odd" pos[0]=XXXXX11Xb io 0220h-0227h }
Else { Choice "New" pos[0]=XXXXX00Xb io 0210h-0217h } Help "."
NamedItem Prompt "Elsewhere" If (model eq 1) { Choice "A" pos[1]=XXXXXXX0b io 0400h-0407h } Help "."`,
  ),
  'two items that write one bit': adf(
    item('Ports', '"A" pos[0]=XXXX001Xb io 0300h-0303h', '"B" pos[0]=XXXX110Xb io 0310h-0313h') +
      item('IRQ', '"3" pos[0]=XX001XXXb int 3', '"4" pos[0]=XX011XXXb int 4'),
  ),
  'a choice that overrides FixedResources, and one within another': adf(
    `FixedResources pos[1]=XXXXX100b\n${item(
      'Ports',
      '"Usual" pos[1]=XXXXXXXXb io 0300h-0303h',
      '"Moved" pos[1]=XXXXX0XXb io 0310h-0313h',
      '"Far" pos[1]=XXXXX0X1b io 0320h-0323h',
    )}`,
  ),
  'choices that write card enable and the channel check bits': adf(
    item('Card', '"Disabled" pos[0]=XXXXXXX0b', '"Enabled" pos[0]=XXXXXXX1b io 0300h-0303h') +
      item('IRQ', '"3" pos[3]=00XXXXXXb int 3', '"4" pos[3]=10XXXXXXb int 4', '"5" pos[3]=11XXXXXXb int 5'),
  ),
  subaddressing: adf(
    PORTS +
      item('IRQ', '"3" pos[5]=XXXXXX10b int 3', '"4" pos[5]=XXXXXX01b int 4') +
      item('Mode', '"A" pos[31]=XXXXXXX1b'),
    6,
  ),
  'names that are no identifiers': adf(
    ['', 'case', 'Case', 'CASE!', '16-bit', '日本語', 'ID', "it's ??/", 'a\n\tb `c` $(d) \\', 'H', 'Find routine']
      .map((name, at) =>
        item(
          name,
          ...['mask', 'POS'].map((choice, bit) => {
            const pattern = [...'XXXXXXXX'].with(at % 8, String(bit)).join('');
            return `"${at % 2 ? name : choice}" pos[${1 + (at >> 3)}]=${pattern}b${at % 3 ? '' : ` io ${range(0x500 + 16 * at + 4 * bit, 4)}`}`;
          }),
        ),
      )
      .join(''),
  ),
};

const IRQS = [2, 3, 4, 5, 6, 7, 10, 11, 12, 14, 15];
/** Every bit of pos[0] to pos[3] but card enable. */
const FREE_BITS = Array.from({ length: 31 }, (_, at) => at + 1);
const PROMPTS = ['I/O Address', 'I/O address', 'ROM', 'RAM', 'Fairness', 'module', '2nd', 'Größe', ''];

const claims = fc.record({
  io: fc.array(fc.tuple(fc.constantFrom(0, 0, 0, 1, 2, 7), fc.constantFrom(1, 2, 3, 4, 8, 13)), { maxLength: 2 }),
  mem: fc.option(
    fc.tuple(fc.constantFrom(0xc0000, 0xe00000, 0x80000000), fc.constantFrom(0x100, 0x200, 0x7ff, 0x800)),
    {
      freq: 2,
    },
  ),
  irqs: fc.constantFrom(0, 0, 1, 1, 2),
  hasLevel: fc.constantFrom(false, false, true),
});

/** No two claims collide, and every choice has bits of its own, so a right card exists for each. */
export const soundAdfs: fc.Arbitrary<string> = fc
  .record({
    bits: fc.shuffledSubarray(FREE_BITS, { minLength: 12 }),
    irqs: fc.shuffledSubarray(IRQS, { minLength: IRQS.length }),
    levels: fc.shuffledSubarray([0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14], { minLength: 14 }),
    numBytes: fc.constantFrom(4, 6),
    fixed: claims,
    items: fc.array(
      fc.record({
        prompt: fc.constantFrom(...PROMPTS),
        isDevice: fc.boolean(),
        choices: fc.array(fc.option(claims, { freq: 3 }), { minLength: 1, maxLength: 3 }),
      }),
      { maxLength: 4 },
    ),
  })
  .map(({ bits, irqs, levels, numBytes, fixed, items }) => {
    const left = { bits: [...bits], irqs: [...irqs], levels: [...levels] };
    let places = 0;
    const resources = ({ io, mem, irqs, hasLevel }) => {
      const parts = {
        io: io.map(([skew, size]) => range(0x1000 + 0x20 * places++ + skew, size)),
        int: left.irqs.splice(0, irqs),
        arb: left.levels.splice(0, hasLevel ? 1 : 0),
        mem: mem ? [range(mem[0] + 0x800 * places++, mem[1])] : [],
      };
      return Object.entries(parts).flatMap(([keyword, values]) => (values.length > 0 ? [keyword, ...values] : []));
    };
    const patterns = (field: number[], value: number) =>
      [...new Set(field.map((bit) => bit >> 3))].map((index) => {
        const places = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => field.indexOf(8 * index + bit));
        return `pos[${index}]=${places.map((at) => (at < 0 ? 'X' : (value >> at) & 1)).join('')}b`;
      });
    const texts = items.map(({ prompt, isDevice, choices }) => {
      const field = left.bits.splice(0, 2);
      const rows = choices.map((claimed, at) => {
        const settings = [...patterns(field, 3 - at), ...(claimed && prompt !== 'Fairness' ? resources(claimed) : [])];
        return `"${['On', 'Off', 'On'][at]}" ${settings.join(' ')}`;
      });
      return isDevice ? `Begin Device 1\n${item(prompt, ...rows)}End\n` : item(prompt, ...rows);
    });
    return adf(`FixedResources ${['pos[0]=XXXXXXX1b', ...resources(fixed)].join(' ')}\n${texts.join('')}`, numBytes);
  });
