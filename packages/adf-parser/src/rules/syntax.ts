// The parser applies these rules; here they are explained.
import { MAX_NESTING_DEPTH } from '../limits.ts';
import { SYNTAX_SEVERITIES, type SyntaxRuleId } from '../syntax/faults.ts';
import { card, file, item } from './examples.ts';
import type { Rule } from './rule.ts';

const PORTS = 'FixedResources pos[0]=0000000Xb io 0300h-030Fh';

function nestedIf(depth: number): string {
  return `FixedResources pos[0]=0000000Xb If ${'('.repeat(depth)}submodel eq 1${')'.repeat(depth)} int 5`;
}

const PAGES: Record<SyntaxRuleId, Omit<Rule, 'id' | 'severity'>> = {
  'unreadable-file': {
    summary: 'The file is empty, binary or too large.',
    explanation:
      'An ADF is a text file of at most 1 MB. Amiga disk images share the extension .adf, and a failed download may leave a web page or nothing at all. The machine-code files of a Reference Diskette (Cxxxx.ADF, Ixxxx.ADF, Sxxxx.ADF and POSTEXT.ADF) are passed over and never reported.',
    wrong: file(),
    right: card(),
  },
  syntax: {
    summary: 'A statement lacks a part, or has one too many.',
    explanation:
      'The Setup program cannot read a file that breaks the grammar. The message says what the statement needs.',
    wrong: card('FixedResources pos[0]=0000000Xb io 0300h'),
    right: card('FixedResources pos[0]=0000000Xb io 0300h-0300h'),
  },
  'unknown-text': {
    summary: 'The language has no such word or character.',
    explanation:
      'Most often this is a comment without its semicolon, or a double quote inside a string. The text up to the next statement is skipped, and the rest of the file is still checked.',
    wrong: card('Revision B of the board', PORTS),
    right: card('; Revision B of the board', PORTS),
  },
  'misspelt-keyword': {
    summary: 'A word is nearly a keyword.',
    explanation:
      'The file is checked as if the keyword stood there. The fix is safe when a long keyword has a letter or two wrong; for a short one, or another word such as irq for int, it is a guess and needs --unsafe.',
    wrong: card('FixedResorces pos[0]=0000000Xb io 0300h-030Fh'),
    right: card(PORTS),
  },
  'unsupported-keyword': {
    summary: 'A statement of later Setup programs is skipped.',
    explanation:
      'IBM added VCheck, Input items, and statements for lock enable and programmed I/O, but their syntax is not on record. Such a statement may well be right. It is not checked, the configurator ignores it, and the formatter leaves its file alone. It is an error with --dialect 1987 or 1989.',
    wrong: card('VCheck', PORTS),
    right: card(PORTS),
  },
  'pasted-character': {
    summary: 'A curly quote, a dash or a space is not the plain one.',
    explanation:
      'Web pages and word processors replace quotes, hyphens and spaces with characters that look alike. The Setup program knows only the ASCII ones. In a DOS code page the non-breaking space is the byte FFh, which it takes for the end of the file.',
    wrong: card('FixedResources pos[0]=0000000Xb io 0300h–030Fh'),
    right: card(PORTS),
  },
  'unclosed-string': {
    summary: 'A string lacks one of its quotes.',
    explanation:
      'A string may span lines, so to the Setup program it runs on to the next quote, and everything after that is inside out. If no quote follows, or a Ctrl-Z ends the text first, the program hangs. The file is checked as if the string ended before the next statement.',
    wrong: card(item('Speed', '"Fast pos[0]=XXXXXX0Xb', '"Slow" pos[0]=XXXXXX1Xb')),
    right: card(item('Speed', '"Fast" pos[0]=XXXXXX0Xb', '"Slow" pos[0]=XXXXXX1Xb')),
  },
  'bad-number': {
    summary: 'A number is neither decimal nor hex.',
    explanation: 'A number is decimal (15 or 15d), or hex with an h at its end (0Fh). There is no 0x prefix.',
    wrong: card('FixedResources pos[0]=0000000Xb io 0x0300-0x030F'),
    right: card(PORTS),
  },
  'bad-bit-pattern': {
    summary: 'A POS setting is not eight bits and a b.',
    explanation:
      "A pattern names all eight bits, bit 7 first: 1 sets a bit, 0 clears it and X leaves it to other settings. IBM's Setup program reads a short or long pattern from the left without a word, so the bits go to the wrong places.",
    wrong: card('FixedResources pos[0]=000000Xb io 0300h-030Fh'),
    right: card(PORTS),
  },
  'missing-part': {
    summary: 'A part that the file or an item must have is absent.',
    explanation:
      'Every file has AdapterId, AdapterName and NumBytes. Every NamedItem has a Prompt, at least one Choice, and a Help. Every Begin has an End.',
    wrong: file('AdapterId 6A10h', 'AdapterName "Example card"', PORTS),
    right: card(PORTS),
  },
  'misplaced-part': {
    summary: 'The parts are out of order, or one is given twice.',
    explanation:
      'The grammar fixes the order: AdapterId, AdapterName, NumBytes, FixedResources, then the items; in an item the Prompt, the choices, then the Help.',
    wrong: file('AdapterName "Example card"', 'AdapterId 6A10h', 'NumBytes 4'),
    right: card(),
  },
  'unusual-order': {
    summary: 'A later statement stands where no known file has it.',
    explanation:
      'Shipped files have SysMem, InitProg, Address and FixedResources before their items and groups. Whether later Setup programs take them elsewhere is not known. It is an error with --dialect 1987 or 1989.',
    wrong: card(item('Speed', '"Fast" pos[0]=XXXXXX0Xb'), 'Address 24'),
    right: card('Address 24', item('Speed', '"Fast" pos[0]=XXXXXX0Xb')),
  },
  'nesting-too-deep': {
    summary: `If statements, braces and parentheses nest more than ${MAX_NESTING_DEPTH} deep.`,
    explanation: 'This is a limit of mca-kit, far beyond any real file. The text after the place is not read.',
    wrong: card(nestedIf(MAX_NESTING_DEPTH + 1)),
    right: card(nestedIf(1)),
  },
};

export const SYNTAX_RULES: readonly Rule[] = (Object.keys(PAGES) as SyntaxRuleId[]).map((id) => ({
  id,
  severity: SYNTAX_SEVERITIES[id],
  ...PAGES[id],
}));
