// How an ADF's values are written in messages and reports.
import { binaryDigits, hexDigits } from '@mca-kit/sim';

/** Four upper-case hex digits: `5085`. */
export function formatId(id: number): string {
  return hexDigits(id, 4);
}

/** `XXXXX01Xb` */
export function formatPattern({ mask, value }: { readonly mask: number; readonly value: number }): string {
  let pattern = '';
  for (let bit = 7; bit >= 0; bit--) pattern += (mask >> bit) & 1 ? (value >> bit) & 1 : 'X';
  return `${pattern}b`;
}

/** `bit 3`, `bits 2-1` or `bits 7, 2-0` */
export function formatBits(mask: number): string {
  const runs = [...binaryDigits(mask, 8).matchAll(/1+/g)].map(({ index, 0: run }) =>
    run.length === 1 ? `${7 - index}` : `${7 - index}-${8 - index - run.length}`,
  );
  return `${mask & (mask - 1) ? 'bits' : 'bit'} ${runs.join(', ')}`;
}
