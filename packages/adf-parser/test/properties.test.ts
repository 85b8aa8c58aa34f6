import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DiagnosticList } from '../src/diagnostic-list.ts';
import {
  applyEdits,
  applyFixes,
  check,
  DecodeError,
  decode,
  encode,
  formatParsed,
  LineMap,
  parse,
} from '../src/index.ts';
import { AdfGrammar } from '../src/syntax/grammar.ts';
import { scan } from '../src/syntax/scanner.ts';
import { dropUnknownText } from '../src/syntax/unknown-text.ts';
import { classifyWords } from '../src/syntax/words.ts';
import { damagedText, soundText, wordSalad } from './arbitrary.ts';
import { HEADER, meaning } from './support.ts';

const RUNS = { seed: 1987, numRuns: 120 };
const anyText = fc.oneof(damagedText, wordSalad);

it('reads or refuses any bytes, and writes back what it read', () => {
  const start = fc.constantFrom('', HEADER, '\xef\xbb\xbf', '\xff\xfe').map((text) => [...Buffer.from(text, 'latin1')]);
  const anyBytes = fc
    .tuple(start, fc.uint8Array({ maxLength: 300, size: 'max' }))
    .map(([head, rest]) => Uint8Array.from([...head, ...rest]));
  fc.assert(
    fc.property(anyBytes, (bytes) => {
      check(parse(String.fromCharCode(...bytes)));
      try {
        const file = decode(bytes);
        check(parse(file.text));
        expect(encode(file.text, file).bytes).toEqual(bytes);
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
      }
    }),
    RUNS,
  );
});

it('gives each token and diagnostic of any text a true place', () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const parsed = parse(text);
      const lines = new LineMap(text);
      const places = [...parsed.tokens, ...check(parsed)].map(({ source }) => source);
      expect(places).toEqual(places.map(({ start, end }) => lines.range(start, end)));
    }),
    RUNS,
  );
});

it('formats a sound file without a change to its model or comments, and only once', () => {
  const comments = (text: string) => parse(text).tokens.flatMap(({ kind, text }) => (kind === 'comment' ? text : []));
  fc.assert(
    fc.property(soundText, (text) => {
      expect(parse(text).diagnostics).toEqual([]);
      const formatted = formatParsed(parse(text))!;
      expect(meaning(formatted)).toEqual(meaning(text));
      expect(comments(formatted)).toEqual(comments(text));
      expect(formatParsed(parse(formatted))).toBe(formatted);
    }),
    RUNS,
  );
});

it('keeps the model through each safe fix, and through all of them', () => {
  fc.assert(
    fc.property(fc.oneof(soundText, damagedText), (text) => {
      const parsed = parse(text);
      const before = meaning(text);
      const fixes = check(parsed).flatMap(({ fix }) => (fix?.safe ? fix : []));
      for (const { edits } of fixes.slice(0, 5)) expect(meaning(applyEdits(text, edits))).toEqual(before);
      expect(meaning(applyFixes(parsed).parsed.text)).toEqual(before);
    }),
    RUNS,
  );
});

it("passes Chevrotain's validation, and decides as Chevrotain's own lookahead does", () => {
  const [ours, theirs] = [new AdfGrammar(), new AdfGrammar(true)];
  fc.assert(
    fc.property(anyText, (text) => {
      const code = scan(text, new DiagnosticList()).filter(({ kind }) => kind !== 'comment');
      classifyWords(code);
      const known = dropUnknownText(code, new DiagnosticList());
      const resultOf = (grammar: AdfGrammar) => {
        const faults = new DiagnosticList();
        return JSON.stringify([grammar.parse(known, faults), faults.inFileOrder()]);
      };
      expect(resultOf(ours)).toBe(resultOf(theirs));
    }),
    RUNS,
  );
});
