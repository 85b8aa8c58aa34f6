import { type CardVerdict, type Tone, textReport } from '@mca-kit/adapter-kit/report';
import { paint, type Style, safeText } from '../terminal.ts';

const STYLES: Record<Tone, Style> = { good: 'green', bad: 'red', caution: 'yellow', faint: 'dim', strong: 'bold' };

/** Sentences are broken only on a terminal, so that a log can be searched for them. */
export function terminalReport(cards: readonly CardVerdict[], strict: boolean): string {
  const width = (process.stdout.isTTY && process.stdout.columns) || undefined;
  return textReport(cards, { strict, width })
    .map((line) => line.map(({ text, tone }) => (tone ? paint(STYLES[tone], safeText(text)) : safeText(text))).join(''))
    .join('\n');
}
