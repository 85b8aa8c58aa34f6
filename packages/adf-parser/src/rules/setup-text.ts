// Characters, comments and strings that the Setup program refuses, or hangs on.
import type { ParsedAdf } from '../parse.ts';
import { FILE_START, LineMap, lineEndOf, replacing, type SourceRange } from '../source.ts';
import { afterText, matchesInCode } from '../syntax/between-tokens.ts';
import { endOfText } from '../syntax/scanner.ts';
import type { Token } from '../syntax/tree.ts';
import { dosLength, savedLength } from '../text/encode.ts';
import { card, file, item } from './examples.ts';
import type { CheckedRule, RuleExample } from './rule.ts';

export const MAX_STRING_BYTES = 1024;

/** No character takes more for each of its UTF-16 units. */
const MAX_BYTES_PER_UNIT = 3;

const LONE_CR = /\r(?!\n)/g;
const SOUND: RuleExample = card(item('Speed', '"Fast" pos[0]=XXXXXX0Xb'));

function placesOf(parsed: ParsedAdf, offsets: readonly number[]): SourceRange[] {
  const lines = offsets.length > 0 ? new LineMap(parsed.text) : undefined;
  return lines ? offsets.map((offset) => lines.range(offset, offset + 1)) : [];
}

const byteOrderMark: CheckedRule = {
  id: 'byte-order-mark',
  severity: 'warning',
  summary: 'The file starts with a byte order mark, or is saved as UTF-16.',
  explanation:
    "IBM's Setup program refuses such a file. `mca disk` converts it, so this matters only if you copy the file to a diskette in another way. It is an error with --dialect 1987 or 1989.",
  wrong: { text: `\ufeff${SOUND.text}` },
  right: SOUND,
  situational: true,
  check({ parsed: { text, form } }, report): void {
    const isUtf16 = form?.encoding.startsWith('utf-16');
    if (!isUtf16 && !form?.bom && !text.startsWith('\ufeff')) return;
    const cause = isUtf16 ? 'is saved as UTF-16' : 'starts with a byte order mark';
    const message = `the file ${cause}, which the Setup program refuses; mca disk converts it`;
    report({ message, source: FILE_START, setup: 'refuses' });
  },
};

const loneCr: CheckedRule = {
  id: 'lone-cr',
  severity: 'warning',
  summary: 'A line ends in CR without LF.',
  explanation:
    "IBM's Setup program takes CR LF or LF as a line end. It refuses any other CR outside strings and comments, and a CR does not end a comment. `mca disk` converts the line ends, so this matters only if you copy the file to a diskette in another way. It is an error with --dialect 1987 or 1989.",
  wrong: card('FixedResources\r  pos[0]=0000000Xb'),
  right: card('FixedResources', '  pos[0]=0000000Xb'),
  situational: true,
  check({ parsed }, report): void {
    const { text, tokens } = parsed;
    if (text.search(LONE_CR) < 0) return;
    const lineEnd = lineEndOf(text);
    const comments = tokens.filter(({ kind }) => kind === 'comment').map(({ source }) => source);
    // The CRs that close a comment are still a part of it, unless they are the file's line ends.
    const inComment = new Set<number>();
    for (const source of lineEnd === '\r' ? [] : comments) {
      for (let offset = source.end; text[offset] === '\r'; offset++) inComment.add(offset);
      if (source.endLine === source.line || text[source.start] !== ';') continue;
      const message = 'a CR without LF does not end this comment, so the Setup program passes over the text after it';
      report({ message, source, habit: 'comment' });
    }
    const offsets = matchesInCode(parsed, LONE_CR).filter((offset) => !inComment.has(offset));
    const hangs = comments[0]?.end === offsets[0] && !text.includes('\n', offsets[0]);
    for (const source of placesOf(parsed, offsets)) {
      const { start } = source;
      const isSpare = text[start - 1] === '\n' || text.startsWith('\r\n', start + 1);
      const edits = [replacing(source, isSpare ? '' : lineEnd)];
      report({
        message: `this line ends in CR without LF, which the Setup program ${hangs ? 'hangs on' : 'refuses'}; mca disk converts it`,
        source,
        // A file of such lines keeps them, as it keeps its encoding.
        fix: lineEnd === '\r' ? undefined : { title: 'Mend the line ends', safe: true, edits },
        setup: hangs ? 'hangs' : 'refuses',
        habit: true,
      });
    }
  },
};

const formFeed: CheckedRule = {
  id: 'form-feed',
  severity: 'error',
  summary: 'A form feed stands outside strings and comments.',
  explanation:
    "Listings made for a printer have one between their pages. IBM's Setup program refuses the file, and the card stays disabled.",
  wrong: card('\f'),
  right: card(),
  check({ parsed }, report): void {
    if (!parsed.text.includes('\f')) return;
    for (const source of placesOf(parsed, matchesInCode(parsed, /\f/g))) {
      const fix = { title: 'Write a space', safe: true, edits: [replacing(source, ' ')] };
      const message = 'this line has a form feed (Ctrl-L), which the Setup program refuses';
      report({ message, source, fix, setup: 'refuses', habit: true });
    }
  },
};

const unendedComment: CheckedRule = {
  id: 'unended-comment',
  severity: 'error',
  summary: 'The text ends in a comment that has no line end.',
  explanation:
    "IBM's Setup program looks for the end of the line for ever, and the machine must be restarted. A Ctrl-Z ends the text, so one in a comment does the same.",
  wrong: { text: `${SOUND.text}; The end` },
  right: { text: `${SOUND.text}; The end\n` },
  check({ parsed }, report): void {
    const { text, tokens } = parsed;
    const last = tokens.at(-1);
    if (last?.kind !== 'comment' || !last.text.startsWith(';')) return;
    const { source } = last;
    const [line, ...afterCtrlZ] = afterText(parsed, source.end).split('\x1a');
    if (line.includes('\n')) return;
    const lineEnd = lineEndOf(text);
    if (line.includes(lineEnd)) return;
    const hidesText = /[!-~]/.test(afterCtrlZ.join(''));
    const cause = hidesText ? 'a Ctrl-Z ends the text inside this comment' : 'this last comment has no line end';
    const fix = {
      title: 'End the line',
      safe: true,
      edits: [{ start: source.end, end: endOfText(text), text: lineEnd }],
    };
    const message = `${cause}, so the Setup program hangs`;
    // Whether the text after the Ctrl-Z is meant to count is for the author to say.
    report({ message, source, fix: hidesText ? undefined : fix, setup: 'hangs' });
  },
};

const nulInString: CheckedRule = {
  id: 'nul-in-string',
  severity: 'error',
  summary: 'A string holds a NUL byte.',
  explanation: "IBM's Setup program never finds the end of the string, and the machine must be restarted.",
  wrong: file('AdapterId 6A10h', 'AdapterName "Example card\0"', 'NumBytes 4'),
  right: card(),
  check({ parsed }, report): void {
    if (!parsed.text.includes('\0')) return;
    const offsets = parsed.tokens.flatMap(({ kind, text, source }) =>
      kind === 'string' ? [...text.matchAll(/\0/g)].map(({ index }) => source.start + index) : [],
    );
    for (const source of placesOf(parsed, offsets)) {
      const fix = { title: 'Remove the NUL', safe: true, edits: [replacing(source, '')] };
      const message = 'this string holds a NUL byte, on which the Setup program hangs';
      report({ message, source, fix, setup: 'hangs', habit: true });
    }
  },
};

function withHelp(lines: number): RuleExample {
  const help = Array(lines).fill('Fast suits every machine that has no other bus master in its slots.');
  return card('NamedItem Prompt "Speed"', '  Choice "Fast" pos[0]=XXXXXX0Xb', `  Help "${help.join('\n    ')}"`);
}

function mayBeTooLong({ kind, text }: Token): boolean {
  return kind === 'string' && text.length * MAX_BYTES_PER_UNIT > MAX_STRING_BYTES;
}

const stringTooLong: CheckedRule = {
  id: 'string-too-long',
  severity: 'error',
  summary: `A string is longer than ${MAX_STRING_BYTES} bytes.`,
  explanation:
    "IBM's Setup program refuses the file, and the card stays disabled. The spaces that indent the lines of a string count, each line end counts as one, and an East Asian character as two. A string that is too long only while it is saved as UTF-8 gets a warning, since `mca disk` converts it.",
  wrong: withHelp(15),
  right: withHelp(1),
  check({ parsed: { tokens, form } }, report): void {
    for (const token of tokens.filter(mayBeTooLong)) {
      const { source } = token;
      const value = String(token.value);
      const [length, saved] = [dosLength(value, form?.encoding), savedLength(value, form?.encoding)];
      const limit = `the Setup program refuses more than ${MAX_STRING_BYTES}`;
      if (length > MAX_STRING_BYTES) {
        report({ message: `this string has ${length} bytes; ${limit}`, source, setup: 'refuses' });
      } else if (saved > MAX_STRING_BYTES) {
        const message = `as UTF-8 this string has ${saved} bytes; ${limit}, but mca disk converts it`;
        report({ message, source, setup: 'refuses', severity: 'warning' });
      }
    }
  },
};

export const SETUP_TEXT_RULES: readonly CheckedRule[] = [
  stringTooLong,
  unendedComment,
  nulInString,
  formFeed,
  byteOrderMark,
  loneCr,
];
