// Addresses that were meant as hex and are read as decimal.

import { formatHex, hexDigits } from '@mca-kit/sim';
import type { Fix } from '../diagnostic.ts';
import { replacing } from '../source.ts';
import type { Token } from '../syntax/tree.ts';
import { card } from './examples.ts';
import type { CheckedRule } from './rule.ts';
import type { WrittenRange } from './written-ranges.ts';

/** Adds the h. If that would reverse a sound range, decimal was meant, and is respelt as hex. */
function fixOf({ ends, decimals }: WrittenRange): Fix {
  const [start, end] = ends.map((token) =>
    decimals.includes(token) ? Number.parseInt(token.text, 16) : Number(token.value),
  );
  const safe = start > end && Number(ends[0].value) <= Number(ends[1].value);
  const respell = ({ text, value }: Token): string => (safe ? `0${hexDigits(Number(value))}h` : `${text}h`);
  const edits = decimals.map((token) => replacing(token.source, respell(token)));
  return { title: `Write ${edits.map(({ text }) => text).join('-')}`, safe, edits };
}

const mixedRadixRange: CheckedRule = {
  id: 'mixed-radix-range',
  severity: 'warning',
  summary: 'One end of a range is decimal and the other is hex.',
  explanation:
    'A number without an h is decimal, with or without a leading zero. The Setup program accepts 0220-022Fh and reserves DCh to 22Fh, so the card conflicts with others for no visible reason. Adding the h changes what the file claims, so the fix needs --unsafe.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0220-022Fh'),
  right: card('FixedResources pos[0]=0000000Xb io 0220h-022Fh'),
  check({ decimalRanges }, report): void {
    for (const range of decimalRanges) {
      if (!range.isMixed) continue;
      const [{ text, value, source }] = range.decimals;
      const verb = range.decimals[0] === range.ends[0] ? 'starts' : 'ends';
      const message = `${text} has no h, so it is decimal: this range ${verb} at ${formatHex(Number(value))}, not ${formatHex(Number.parseInt(text, 16))}`;
      report({ message, source, fix: fixOf(range) });
    }
  },
};

const decimalAddress: CheckedRule = {
  id: 'decimal-address',
  severity: 'warning',
  summary: 'Both ends of a range look like hex but are decimal.',
  explanation: 'A leading zero does not make a number hex; only an h at its end does.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0300-0307'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-0307h'),
  check({ decimalRanges }, report): void {
    for (const range of decimalRanges) {
      if (range.isMixed || !range.isPadded) continue;
      const [start, end] = range.ends.map(({ value }) => formatHex(Number(value)));
      report({
        message: `these numbers have no h, so they are decimal: this range is ${start}-${end}`,
        source: range.source,
        fix: fixOf(range),
      });
    }
  },
};

export const RADIX_RULES: readonly CheckedRule[] = [mixedRadixRange, decimalAddress];
