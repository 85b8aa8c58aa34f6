import { formatHex, quote } from '@mca-kit/sim';
import { FIRST_POS_PORT, MAX_POS_BYTES, OPTION_BYTES } from '../architecture.ts';
import { adfFileName, classifyFileName } from '../file-names.ts';
import { formatId } from '../model/notation.ts';
import { replacing } from '../source.ts';
import { isHex } from '../syntax/literals.ts';
import { file } from './examples.ts';
import type { CheckedRule, RuleExample } from './rule.ts';

const LAST_ID = 0xffff;

/** IBM's own files set this byte whatever their NumBytes. */
const LAST_POS_INDEX = MAX_POS_BYTES - 1;

const RESERVED_IDS: ReadonlyMap<number, string> = new Map([
  [0x0000, 'is what a card answers while it is not ready'],
  [LAST_ID, 'is what an empty slot reads as'],
]);

function withId(id: string, fileName?: string): RuleExample {
  return { ...file(`AdapterId ${id}`, 'AdapterName "Example card"', 'NumBytes 4'), options: { fileName } };
}

const idMismatch: CheckedRule = {
  id: 'id-mismatch',
  severity: 'error',
  summary: 'The ID in the file is not the ID in its name.',
  explanation:
    'The Setup program reads the ID from the card, opens the file of that name and expects the same ID inside. A common cause is a missing h, which makes the ID decimal.',
  wrong: withId('5085', '@5085.ADF'),
  right: withId('5085h', '@5085.ADF'),
  adaptersOnly: true,
  situational: true,
  check({ adf: { id, idSource: source }, options: { fileName = '' }, parsed }, report): void {
    const named = classifyFileName(fileName)?.id;
    if (!source || named === undefined || named === id || id > LAST_ID) return;
    const written = parsed.text.slice(source.start, source.end);
    if (!isHex(written) && Number.parseInt(written, 16) === named) {
      const message = `${written} has no h, so the ID is decimal: ${formatId(id)}h, not the ${formatId(named)}h of the file name`;
      report({
        message,
        source,
        setup: 'refuses',
        fix: { title: `Write ${written}h`, safe: false, edits: [replacing(source, `${written}h`)] },
      });
    } else {
      const advice = `change the ID, or rename the file to ${adfFileName(id)}`;
      report({
        message: `the ID is ${formatId(id)}h, but the file name says ${formatId(named)}h; ${advice}`,
        source,
        setup: 'refuses',
      });
    }
  },
};

const fileName: CheckedRule = {
  id: 'file-name',
  severity: 'warning',
  summary: 'The file is not named @xxxx.ADF.',
  explanation:
    'The Setup program finds the file for a card by its name alone: an @, the four hex digits of the ID, and .ADF.',
  wrong: withId('6A10h', 'card.adf'),
  right: withId('6A10h', '@6A10.ADF'),
  adaptersOnly: true,
  situational: true,
  check({ adf: { id, idSource: source }, options }, report): void {
    if (!source || !options.fileName || classifyFileName(options.fileName) || id > LAST_ID) return;
    report({ message: `the Setup program will look for ${adfFileName(id)}, not ${quote(options.fileName)}`, source });
  },
};

const invalidId: CheckedRule = {
  id: 'invalid-id',
  severity: 'error',
  summary: 'The ID is 0000h, FFFFh or wider than 16 bits.',
  explanation:
    'POST takes FFFFh for an empty slot and 0000h for a card that is not ready, so no card with either ID is ever configured.',
  wrong: withId('0FFFFh'),
  right: withId('6A10h'),
  adaptersOnly: true,
  check({ adf: { id, idSource: source } }, report): void {
    const cause = id > LAST_ID ? 'does not fit in the 16 bits of an ID' : RESERVED_IDS.get(id);
    if (source && cause) report({ message: `${formatId(id)}h ${cause}`, source });
  },
};

const numBytes: CheckedRule = {
  id: 'num-bytes',
  severity: 'warning',
  summary: 'A setting is for a POS byte that NumBytes leaves out.',
  explanation:
    'NumBytes says how many POS bytes, from pos[0] on, are stored for the card and written to it at power-on. A setting beyond them may never reach the card.',
  wrong: file('AdapterId 6A10h', 'AdapterName "Example card"', 'NumBytes 1', 'FixedResources pos[1]=00000001b'),
  right: file('AdapterId 6A10h', 'AdapterName "Example card"', 'NumBytes 2', 'FixedResources pos[1]=00000001b'),
  check({ adf, posSettings, kind }, report): void {
    if (!adf.numBytesSource) return;
    if (adf.numBytes > MAX_POS_BYTES) {
      report({
        message: `CMOS has room for ${MAX_POS_BYTES} POS bytes a card, not ${adf.numBytes}`,
        source: adf.numBytesSource,
      });
    }
    const isExempt = (index: number): boolean =>
      index === LAST_POS_INDEX || (kind === 'planar' && index >= OPTION_BYTES);
    const beyond = posSettings.filter(
      ({ index, mask }) => index >= adf.numBytes && mask !== 0 && !isExempt(index) && index <= MAX_POS_BYTES,
    );
    const needed = beyond.reduce((count, { index }) => Math.max(count, index + 1), 0);
    const edits = [replacing(adf.numBytesSource, String(needed))];
    const fix = needed <= LAST_POS_INDEX ? { title: `Write NumBytes ${needed}`, safe: false, edits } : undefined;
    for (const { index, source } of beyond) {
      const port = index < OPTION_BYTES ? ` (port ${formatHex(FIRST_POS_PORT + index)})` : '';
      const message = `pos[${index}]${port} is beyond NumBytes ${adf.numBytes}, so it may never be written to the card`;
      report({ message, source, fix, habit: index });
    }
  },
};

export const HEADER_RULES: readonly CheckedRule[] = [idMismatch, fileName, invalidId, numBytes];
