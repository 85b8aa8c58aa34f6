import { quote } from '@mca-kit/sim';
import { LineMap } from '../source.ts';
import { LOOK_ALIKES, nameCharacter } from '../text/characters.ts';
import { byteOf } from '../text/code-pages.ts';
import { dosLength } from '../text/encode.ts';
import { isDosCodePage, scriptOf } from '../text/encodings.ts';
import { card, file, item } from './examples.ts';
import type { CheckedRule, RuleContext, RuleExample, RuleFinding } from './rule.ts';
import { MAX_STRING_BYTES } from './setup-text.ts';

export const MAX_NAME_CHARACTERS = 66;
const MAX_PROMPT_AND_CHOICE_CHARACTERS = 66;
const MAX_HELP_CHARACTERS = 1000;

const NOT_ASCII = /[^\0-\x9f]/gu;

/** All but NUL, which has its own rule, white space, and the arrows that CP437 has at 10h, 11h, 18h, 19h, 1Eh and 1Fh. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROL = /[\x01-\x08\x0b\x0e\x0f\x12-\x17\x1b-\x1d\x7f-\x9f]/g;

function named(name: string): RuleExample {
  return file('AdapterId 6A10h', `AdapterName "${name}"`, 'NumBytes 4');
}

function helped(help: string): RuleExample {
  return card('NamedItem Prompt "Speed"', '  Choice "Fast" pos[0]=XXXXXX0Xb', `  Help "${help}"`);
}

/** The columns that a string takes on the screen; 0 if it is so long that another rule reports it. */
function widthOf(text: string, { parsed, isPrintableAscii }: RuleContext): number {
  const length = isPrintableAscii ? text.length : dosLength(text, parsed.form?.encoding);
  return length > MAX_STRING_BYTES ? 0 : length;
}

/** Calls `found` for each match in a string. */
function inStrings(
  { parsed, isPrintableAscii }: RuleContext,
  pattern: RegExp,
  found: (character: string, source: RuleFinding['source']) => void,
): void {
  if (isPrintableAscii || parsed.text.search(pattern) < 0) return;
  const lines = new LineMap(parsed.text);
  for (const { kind, text, source } of parsed.tokens) {
    if (kind !== 'string') continue;
    // Curly quotes round a string are the parser's to report.
    for (const { index, 0: character } of text.slice(1, -1).matchAll(pattern)) {
      const start = source.start + 1 + index;
      found(character, lines.range(start, start + character.length));
    }
  }
}

const nameTooLong: CheckedRule = {
  id: 'name-too-long',
  severity: 'warning',
  summary: `The adapter's name is longer than ${MAX_NAME_CHARACTERS} characters.`,
  explanation: 'The name shares a line of the Change Configuration screen with the number of the slot.',
  wrong: named('Example card with two serial ports, one parallel port and a battery-backed clock'),
  right: named('Example serial, parallel and clock card'),
  check(context, report): void {
    const { name, nameSource: source } = context.adf;
    const length = widthOf(name, context);
    if (!source || length <= MAX_NAME_CHARACTERS) return;
    report({
      message: `this name has ${length} characters; the screen has room for ${MAX_NAME_CHARACTERS}`,
      source,
    });
  },
};

const choiceTooLong: CheckedRule = {
  id: 'choice-too-long',
  severity: 'warning',
  summary: `A prompt and a choice together are longer than ${MAX_PROMPT_AND_CHOICE_CHARACTERS} characters.`,
  explanation: 'The prompt and the name of the choice share a line of the Change Configuration screen.',
  wrong: card(
    item('Speed of transfers between card and memory', '"Fast, with no wait states at all" pos[0]=XXXXXX0Xb'),
  ),
  right: card(item('Transfer speed', '"Fast, with no wait states at all" pos[0]=XXXXXX0Xb')),
  check(context, report): void {
    for (const { prompt, promptSource, choices } of context.adf.items) {
      for (const { name, nameSource: source } of choices) {
        const length = widthOf(prompt, context) + widthOf(name, context);
        if (length <= MAX_PROMPT_AND_CHOICE_CHARACTERS) continue;
        const message = `this name and the prompt ${quote(prompt)} have ${length} characters together; the screen has room for ${MAX_PROMPT_AND_CHOICE_CHARACTERS}`;
        report({ message, source, habit: promptSource });
      }
    }
  },
};

const helpTooLong: CheckedRule = {
  id: 'help-too-long',
  severity: 'warning',
  summary: `A help text is longer than ${MAX_HELP_CHARACTERS} characters.`,
  explanation:
    'The manual sets this limit. The spaces that indent the lines of a help text count, and each line end counts as one.',
  wrong: helped(Array(14).fill('Fast suits every machine that has no other bus master in its slots.').join('\n    ')),
  right: helped('Fast suits every machine that has no other bus master in its slots.'),
  check(context, report): void {
    for (const { help, helpSource: source } of context.adf.items) {
      const length = widthOf(help, context);
      if (length <= MAX_HELP_CHARACTERS) continue;
      report({ message: `this help text has ${length} characters; the limit is ${MAX_HELP_CHARACTERS}`, source });
    }
  },
};

const dosCharacter: CheckedRule = {
  id: 'dos-character',
  severity: 'warning',
  summary: 'A string has a character that DOS cannot show.',
  explanation:
    'The Setup program shows the bytes of a string in code page 437 or 850, and neither has this character. Accented letters that they do have are fine in any encoding, because `mca disk` converts the file. For a DOS of another country, give `mca disk` its --code-page.',
  wrong: named('Example card – revision B'),
  right: named('Example card - revision B'),
  check(context, report): void {
    // A file in a DOS code page has only that page's characters.
    const encoding = context.parsed.form?.encoding;
    if (encoding && isDosCodePage(encoding)) return;
    inStrings(context, NOT_ASCII, (character, source) => {
      if ((byteOf(character, 'cp437') ?? byteOf(character, 'cp850')) !== undefined) return;
      const composed = context.parsed.text.slice(source.start - 1, source.end).normalize('NFC');
      if (composed.length === 1 && byteOf(composed, 'cp850') !== undefined) return;
      const plain = LOOK_ALIKES.get(character)?.plain.replace('"', "'");
      const edits = [{ start: source.start, end: source.end, text: plain ?? '' }];
      const fix =
        plain === undefined
          ? undefined
          : { title: plain.trim() ? `Write ${plain}` : 'Use plain spacing', safe: false, edits };
      report({ message: `DOS cannot show the ${nameCharacter(character)}`, source, fix, habit: character });
    });
  },
};

const controlCharacter: CheckedRule = {
  id: 'control-character',
  severity: 'warning',
  summary: 'A string has a control character.',
  explanation:
    'It is invisible in most editors, and on the screen it is a stray symbol or moves the cursor. Tabs, line ends and the arrows of code page 437 are allowed.',
  wrong: named('Example card\x07'),
  right: named('Example card'),
  check(context, report): void {
    inStrings(context, CONTROL, (character, source) => {
      const fix = { title: 'Remove it', safe: false, edits: [{ start: source.start, end: source.end, text: '' }] };
      report({ message: `this string holds the ${nameCharacter(character)}`, source, fix, habit: character });
    });
  },
};

const foreignCodePage: CheckedRule = {
  id: 'foreign-code-page',
  severity: 'warning',
  summary: 'The text does not seem to be in code page 437 or 850.',
  explanation:
    'Nothing in a file names its code page. This one is read as code page 437, which keeps its bytes but shows its words wrongly. Name the right one with --encoding, or in the status bar of the editor. If 437 is right, --encoding cp437 says so.',
  wrong: { ...named('Пример платы'), savedAs: 'cp866' },
  right: { ...named('Carte série'), savedAs: 'cp437' },
  situational: true,
  check({ parsed: { text, form } }, report): void {
    const start = form?.suspected ? text.search(/[^\0-\x7f]/) : -1;
    if (!form?.suspected || start < 0) return;
    const options = form.suspected.map((encoding) => `--encoding ${encoding} (${scriptOf(encoding)})`);
    const advice = options.length > 0 ? `try ${options.join(' or ')}` : 'name the right one with --encoding';
    const message = `this text is read as code page 437, but seems to be in another encoding; ${advice}`;
    const length = /[^"\r\n]*/.exec(text.slice(start))?.[0].length ?? 1;
    report({ message, source: new LineMap(text).range(start, start + length) });
  },
};

export const STRING_RULES: readonly CheckedRule[] = [
  nameTooLong,
  choiceTooLong,
  helpTooLong,
  dosCharacter,
  foreignCodePage,
  controlCharacter,
];
