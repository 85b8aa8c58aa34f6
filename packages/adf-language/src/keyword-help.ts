import type { Keyword } from '@mca-kit/adf-parser';

export interface KeywordHelp {
  readonly meaning: string;
  readonly example: string;
  /** What completion inserts, in the snippet syntax of LSP. Without one it inserts the keyword. */
  readonly snippet?: string;
}

/** A tab stop with its default text. */
function stop(index: number, text: string): string {
  return `\${${index}:${text}}`;
}

function choiceSnippet(first: number): string {
  return `Choice "${stop(first, 'Name')}" pos[${stop(first + 1, '0')}]=${stop(first + 2, 'XXXXXX0X')}b`;
}

const ITEM_SNIPPET = `NamedItem\n\tPrompt "${stop(1, 'Option')}"\n\t${choiceSnippet(2)} $0\n\tHelp "${stop(5, 'What it does.')}"`;

export const HEADER_SNIPPET = `AdapterId ${stop(1, '6A00')}h\nAdapterName "${stop(2, 'Name')}"\nNumBytes ${stop(3, '1')}\n`;

export const KEYWORD_HELP: Record<Keyword, KeywordHelp> = {
  AdapterId: {
    meaning: 'The ID that the card gives at ports 100h and 101h. Set Configuration finds this file by it: `@xxxx.ADF`.',
    example: 'AdapterId 6A10h',
    snippet: `AdapterId ${stop(1, '6A00')}h`,
  },
  AdapterName: {
    meaning: 'What the configuration screens call the card, in at most 66 characters.',
    example: 'AdapterName "Sound Card"',
    snippet: 'AdapterName "$1"',
  },
  NumBytes: {
    meaning: 'How many POS bytes, from port 102h upwards, are kept in CMOS and written to the card by POST.',
    example: 'NumBytes 2',
    snippet: `NumBytes ${stop(1, '1')}`,
  },
  FixedResources: {
    meaning: 'Bits that are always set and resources that are always claimed. If they clash, the card is disabled.',
    example: 'FixedResources pos[0]=XXXXXX0Xb io 0388h-0389h',
    snippet: `FixedResources\n\tpos[${stop(1, '0')}]=${stop(2, 'XXXXXXXX')}b $0`,
  },
  NamedItem: {
    meaning: 'One field of Change Configuration: a prompt, its choices and a help text.',
    example: 'NamedItem\n  Prompt "Interrupt"\n  Choice "IRQ 5" pos[0]=XXXXXX0Xb int 5\n  Help "The level to use."',
    snippet: ITEM_SNIPPET,
  },
  Prompt: {
    meaning: 'The label of the field. It shares 66 characters with the name of each choice.',
    example: 'Prompt "I/O Address"',
    snippet: 'Prompt "$1"',
  },
  Choice: {
    meaning:
      'One value of the field, with the bits that select it and the resources that it claims. ' +
      'Automatic configuration takes the first that fits, so put the best first.',
    example: 'Choice "220h" pos[0]=XXXXXX0Xb io 0220h-022Fh',
    snippet: `${choiceSnippet(1)} $0`,
  },
  Help: {
    meaning: 'What F1 shows for this field, in at most 1000 characters. It ends the item.',
    example: 'Help "The ports that the card uses."',
    snippet: 'Help "$1"',
  },
  pos: {
    meaning: 'Sets bits of a POS byte; `pos[0]` is port 102h. Bit 7 comes first, and `X` leaves a bit to others.',
    example: 'pos[0]=XXXX101Xb',
    snippet: `pos[${stop(1, '0')}]=${stop(2, 'XXXXXXXX')}b`,
  },
  io: {
    meaning: 'Claims I/O ports, both ends included. A number without `h` is decimal.',
    example: 'io 0220h-022Fh 0388h-0389h',
    snippet: `io ${stop(1, '0300')}h-${stop(2, '030F')}h`,
  },
  int: {
    meaning: 'Claims interrupt levels. Cards may share a level, and 2 is the line that the bus calls IRQ 9.',
    example: 'int 5',
    snippet: `int ${stop(1, '5')}`,
  },
  arb: {
    meaning: 'Claims arbitration levels for DMA or a bus master. The lowest wins, and each has one owner.',
    example: 'arb 5',
    snippet: `arb ${stop(1, '5')}`,
  },
  mem: {
    meaning: 'Claims memory addresses, both ends included. Adapter ROMs belong between C0000h and DFFFFh.',
    example: 'mem 0C8000h-0CBFFFh',
    snippet: `mem ${stop(1, '0C8000')}h-${stop(2, '0CBFFF')}h`,
  },
  SysMem: {
    meaning: 'The card holds system memory, which a program sets up: the block size, then the address width.',
    example: 'SysMem 1024 32',
    snippet: `SysMem ${stop(1, '1024')} ${stop(2, '32')}`,
  },
  InitProg: {
    meaning: 'The program `Ixxxx.ADF` runs before the system boots. The number, 0 to 127, orders such programs.',
    example: 'InitProg 64',
  },
  Address: {
    meaning: 'How many address lines the card uses: 24 or 32.',
    example: 'Address 24',
    snippet: `Address ${stop(1, '24')}`,
  },
  Begin: {
    meaning: 'Opens the items of one device. `End` closes them, and groups do not nest.',
    example: 'Begin Device 04h 01h 00h NoDMA',
    snippet: 'Begin\n\t$0\nEnd',
  },
  Device: {
    meaning: 'Describes the device of a group. The first number seems to be its class.',
    example: 'Begin Device 04h 01h 00h',
  },
  NoDMA: {
    meaning: "The group's arbitration level needs no DMA channel. This is inferred from shipped files.",
    example: 'Begin Device 04h NoDMA',
  },
  DynArbAlloc: {
    meaning: "The group's arbitration level is obtained at run time. This is inferred from shipped files.",
    example: 'Begin Device 04h DynArbAlloc',
  },
  End: { meaning: 'Closes the group that `Begin` opened.', example: 'End' },
  ADPItem: {
    meaning: 'A field whose values come from the program `Cxxxx.ADF`, which knows it by this number.',
    example: 'ADPItem 1 Prompt "Memory" Exec Help "Set by the program."',
    snippet: `ADPItem ${stop(1, '1')}\n\tPrompt "$2"\n\tExec\n\tHelp "$3"`,
  },
  Exec: {
    meaning: 'The program `Cxxxx.ADF` supplies the value, and may claim memory that this text does not show.',
    example: 'FixedResources Exec',
  },
  SharedArb: {
    meaning: 'Lets other `SharedArb` claims hold the same arbitration level.',
    example: 'arb SharedArb 7',
  },
  vpd: {
    meaning: "Stands first in a system board's fixed resources. It is taken to mean vital product data.",
    example: 'vpd(1)',
    snippet: `vpd(${stop(1, '1')})`,
  },
  If: {
    meaning: 'Keeps choices or a setting only on machines where the condition holds. Operators apply left to right.',
    example: 'If (submodel eq 1) { Choice "Fast" pos[0]=XXXXXX1Xb }',
    snippet: `If (${stop(1, 'submodel eq 1')}) {\n\t$0\n}`,
  },
  Else: {
    meaning: 'What applies where the condition of the `If` does not hold.',
    example: 'Else { Choice "Slow" pos[0]=XXXXXX0Xb }',
    snippet: 'Else {\n\t$0\n}',
  },
  PlanarID: {
    meaning: 'Opens a board file, `Dxxxx.ADF`, with the ID of the system board.',
    example: 'PlanarID 0FEFFh',
  },
  numslots: { meaning: 'How many slots the system board has.', example: 'numslots 8' },
  rom2ram: { meaning: 'The system board can run its ROM from a copy in RAM.', example: 'rom2ram' },
  split640: { meaning: 'The system board splits its first megabyte at 640 KB.', example: 'split640' },
  DefSym: {
    meaning: "Defines a symbol for the `If` conditions of adapters' files.",
    example: 'DefSym "I_Data_Parity" = 1',
    snippet: `DefSym "$1" = ${stop(2, '1')}`,
  },
};
