import { formatId, formatPattern } from '@mca-kit/adf-parser';
import { hexDigits } from '@mca-kit/sim';

const HELP_LINE = '     Conflicting assignments are marked, and must be changed before use.\r\n';
const HEADER = 'AdapterId 6A10h\nAdapterName "Card"\nNumBytes 4\n';

/** The name and the resources of choice `n` of each kind of item. */
const KINDS: readonly ((n: number) => [string, string])[] = [
  (n) => [`${hexDigits(0x2000 + 16 * n)}h`, `io ${hexDigits(0x2000 + 16 * n)}h-${hexDigits(0x200f + 16 * n)}h`],
  (n) => [`Level_${(n + 3) % 15}`, `arb ${(n + 3) % 15}`],
  (n) => [
    `Segment ${hexDigits(0xc000 + 0x200 * n)}`,
    `mem 0${hexDigits(0xc0000 + 0x2000 * n)}h-0${hexDigits(0xc1fff + 0x2000 * n)}h`,
  ],
  (n) => [`Port ${n}`, `io ${hexDigits(0x4220 + 8 * n)}h-${hexDigits(0x4227 + 8 * n)}h  int ${3 + (n % 5)}`],
  (n) => [`Burst of ${n} words`, ''],
  (n) => [`Device ${n}`, ''],
];

/** Three to six items of 4 to 15 choices, with comments, help texts and DOS line ends. */
export function realisticAdf(id: number): string {
  const items = KINDS.slice(0, 3 + (id % 4)).map((kind, item) => {
    const shift = 4 * (item % 2);
    const choices = Array.from({ length: 4 + ((id + 5 * item) % 12) }, (_, n) => {
      const [name, resources] = kind(n);
      const pattern = formatPattern({ mask: 0xf << shift, value: n << shift });
      return `  Choice "${name}"  pos[${[1, 2, 4][item >> 1]}]=${pattern}  ${resources}\r\n`;
    });
    return `; Option ${item}\r\nNamedItem\r\n  Prompt "Option ${item}"\r\n${choices.join('')}  Help\r\n    "${HELP_LINE.repeat(5)}"\r\n\r\n`;
  });
  const header = `AdapterId 0${formatId(id)}h\r\nAdapterName "Adapter ${id}"\r\nNumBytes 6\r\n`;
  return `${header}FixedResources pos[0]=0000000${id % 7 === 0 ? '1' : 'X'}b\r\n\r\n${items.join('')}\x1a`;
}

function repeated(start: string, unit: (n: number) => string, end: string = ''): (bytes: number) => string {
  return (bytes) => {
    let text = HEADER + start;
    for (let n = 0; text.length < bytes - 200; n++) text += unit(n);
    return text + end;
  };
}

const ITEM = 'NamedItem Prompt "p"\n';
const HELP = 'Help "h"\n';

/** Files of a given size, each of a shape that would expose one quadratic step. */
export const HOSTILE_TEXTS: Readonly<Record<string, (bytes: number) => string>> = {
  'sound items': repeated('', (n) => `${ITEM}Choice "a" pos[${n}]=XXXXXX0Xb\nChoice "b" pos[${n}]=XXXXXX1Xb\n${HELP}`),
  'items in conflict': repeated(
    '',
    () => `${ITEM}Choice "a" pos[0]=XXXXXX0Xb arb 1\nChoice "b" pos[0]=XXXXXX1Xb arb 3\n${HELP}`,
  ),
  'items with ranges': repeated('', (n) => `${ITEM}Choice "a" pos[1]=XXXXXX0Xb mem ${n + 2e6}-${n + 2e6}\n${HELP}`),
  'equal choices': repeated(ITEM, () => 'Choice "220h" pos[0]=XXXXXX01b io 0230h-023Fh\n', HELP),
  'choices of different bytes': repeated(ITEM, (n) => `Choice "a" pos[${n}]=XXXXXX1Xb\n`, HELP),
  'fixed ranges': repeated('FixedResources io', () => ' 0220-022Fh'),
  'fixed bytes': repeated('FixedResources', (n) => ` pos[${n % 999}]=11111111b`),
  conditions: repeated(`${ITEM}Choice "a"\n`, () => 'If (model eq 1) int 3 Else int 4\n', HELP),
  'one long condition': repeated('FixedResources If (1', () => ' or model', ') int 3'),
  parentheses: repeated('FixedResources If ', () => '('),
  'unknown words': repeated('', () => 'Chioces of int\n'),
  'unknown statements': repeated('FixedResources\n', () => 'frob int 3\n'),
  'lost quotes': repeated(ITEM, () => 'Choice "a pos[0]=XXXXXX0Xb\n'),
  'curly quotes': repeated(ITEM, () => 'Choice “a”\u00a0Help x '),
  'one open string': repeated(`${ITEM}Help "`, () => ' \n'),
  'control characters': repeated(`${ITEM}Choice "`, () => '\x07€', `" ${HELP}`),
  suppressions: repeated('', (n) => `; mca-ignore rule-${n} num-bytes\n`, 'Address 24'),
  'repeated header': repeated('', () => 'NumBytes 1 Begin '),
};
