// Files on which IBM's Set Configuration program of 1989 was run, each with what it did.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  applyFixes,
  check,
  DecodeError,
  type Dialect,
  decode,
  formatParsed,
  leavesModelWhole,
  mendForSetup,
  parse,
  setupStop,
  toDosForm,
} from '../src/index.ts';
import { readAsSetup } from './setup-reader.ts';

interface Recorded {
  name: string;
  file: string;
  latin1: string;
  accepted?: boolean;
}

function records(name: string): Recorded[] {
  const text = readFileSync(new URL(`../../../test/fixtures/ibm-setup/${name}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const SYNTAX = records('syntax-open');
const HANGS = records('hangs');
const ALL = [...SYNTAX, ...HANGS];
const named = (name: string) => ALL.find((record) => record.name === name)!;

function parsed({ latin1 }: Pick<Recorded, 'latin1'>) {
  const file = decode(Buffer.from(latin1, 'latin1'));
  return parse(file.text, file);
}

function errors(record: Recorded, dialect: Dialect) {
  const found = check(parsed(record), { dialect, fileName: record.file });
  return [...new Set(found.filter(({ severity }) => severity === 'error').map(({ rule }) => rule))];
}

/** The program reads these, and no author meant them. */
const MISTAKES: Record<string, string> = {
  sevenBits: 'bad-bit-pattern',
  nineBits: 'bad-bit-pattern',
  oneBit: 'bad-bit-pattern',
  fourBits: 'bad-bit-pattern',
  sixteenBits: 'bad-bit-pattern',
  patternDigit2: 'bad-bit-pattern',
  reversed: 'reversed-range',
  reversedOverBoard: 'reversed-range',
  missingHEndingInD: 'reversed-range',
  io17bit: 'address-too-high',
  ioAbove64KWraps: 'address-too-high',
  int16: 'level-out-of-range',
  int256: 'level-out-of-range',
  arb16: 'level-out-of-range',
  arb18: 'level-out-of-range',
  arb255: 'level-out-of-range',
  arb258: 'level-out-of-range',
  byteFFBetween: 'pasted-character',
};

/** Later programs take the keywords, and `mca disk` converts the rest. */
const NO_ERROR_BY_DEFAULT = 'beginEnd vcheck sharedArb address32 bom crOnly loneCr crCrLf lfCr'.split(' ');

describe('a file that the program reads', () => {
  it.each(SYNTAX.filter(({ accepted }) => accepted))('$name', (record) => {
    const expected = record.name in MISTAKES ? [MISTAKES[record.name]] : [];
    expect(errors(record, '1989')).toEqual(expected);
    expect(errors(record, 'latest')).toEqual(expected);
    expect(setupStop(parsed(record), record.file)).toBeUndefined();
    expect(parsed(record).diagnostics.every(leavesModelWhole)).toBe(true);
  });
});

describe('a file that the program refuses', () => {
  it.each(SYNTAX.filter(({ accepted, latin1 }) => !accepted && latin1))('$name', (record) => {
    expect(setupStop(parsed(record), record.file)?.setup).toBe('refuses');
    expect(errors(record, '1989')).not.toEqual([]);
    expect(errors(record, '1987')).not.toEqual([]);
    expect(errors(record, 'latest').length === 0).toBe(NO_ERROR_BY_DEFAULT.includes(record.name));
  });

  it('emptyFile', () => {
    expect(() => parsed(named('emptyFile'))).toThrow(DecodeError);
  });
});

describe('a file on which the program hangs', () => {
  it.each(HANGS)('$name', (record) => {
    expect(setupStop(parsed(record), record.file)).toMatchObject({
      setup: 'hangs',
      message: expect.stringContaining('hangs'),
    });
    expect(errors(record, 'latest')).toHaveLength(1);
  });
});

it('has a second reader that gives every recorded verdict', () => {
  const verdicts = ALL.filter(({ name }) => name !== 'wrongId').map(({ name, latin1, accepted }) => ({
    name,
    ours: readAsSetup(latin1),
    ibm: accepted === undefined ? 'hangs' : accepted ? 'reads' : 'refuses',
  }));
  expect(verdicts.filter(({ ours, ibm }) => ours !== ibm)).toEqual([]);
});

it.each([
  ['sevenBits', 0x0c, 0x04],
  ['nineBits', 0x03, 0x01],
  ['oneBit', 0x80, 0x80],
  ['sixteenBits', 0xf0, 0xa0],
  ['patternDigit2', 0x04, 0x00],
])('reads the pattern of %s from the left', (name, mask, value) => {
  expect(parsed(named(name)).model.items[0].choices[0].pos).toMatchObject([{ mask, value }]);
});

it('ends the model at a byte FFh between statements', () => {
  expect(parsed(named('byteFFBetween')).model.items).toEqual([]);
  expect(formatParsed(parsed(named('byteFFBetween')))).toBeUndefined();
});

const PLAIN = `letterFirstHex fixedNoPos choiceNoPos resBeforePos posAfterRes ioTwice formFeed orderIntIo orderMemArb
  fixedOrder number257Digits intTwice arbTwice memTwice ioTwiceAdjacent orderInSecondChoice intLetterFirst fixedEmpty
  rangeEndLetterFirst formFeedAtEnd loneCr crCrLf lfCr commentAtEndNoNewline stringNul`;

it.each(PLAIN.split(/\s+/))('mends %s', (name) => {
  expect(readAsSetup(mendForSetup(parsed(named(name))).parsed.text)).toBe('reads');
});

it.each(['missingHLetter', 'zeroX', 'commaList', 'noB'])('fixes %s into a file that the program reads', (name) => {
  expect(readAsSetup(applyFixes(parsed(named(name))).parsed.text)).toBe('reads');
});

it.each(['commentCtrlZ', 'stringCtrlZ'])(
  'names the Ctrl-Z of %s, and offers no fix that would hide the rest',
  (name) => {
    expect(setupStop(parsed(named(name)))).toMatchObject({
      message: expect.stringContaining('Ctrl-Z'),
      fix: undefined,
    });
  },
);

it.each(['bom', 'crOnly', 'loneCr', 'crCrLf', 'lfCr', 'loneCrInComment', 'loneCrInString'])(
  'gives %s a DOS form that the program reads',
  (name) => {
    const { bytes } = toDosForm(decode(Buffer.from(named(name).latin1, 'latin1')));
    expect(readAsSetup(Buffer.from(bytes).toString('latin1'))).toBe('reads');
  },
);
