// What a search says of a file that it does not open, but that may be an ADF or hold some.
import { otherContainer } from '@mca-kit/diskette';

/** `@5085.AD_`, `@5085.ADF.txt` or `@5085`. */
const NEARLY_ADF_NAME = /(^|[\\/])[@_][0-9a-f]{4}(\.ad_|\.adf\.[^\\/]+)?$/i;

/** Nothing for a file that has nothing to do with ADFs, such as a README. */
export function whyPassedOver(path: string, start: Uint8Array): string | undefined {
  const other = otherContainer(start);
  if (other && (other.kind !== 'program' || /\.exe$/i.test(path))) return other.cause;
  if (/\.tg0$/i.test(path)) return "it is a TG0 diskette image; write it to a diskette with IBM's LDF";
  return NEARLY_ADF_NAME.test(path) ? 'its name does not end in .ADF' : undefined;
}
