import { FIRST_POS_PORT, OPTION_BYTES } from '@mca-kit/adf-parser';
import { slotsName } from '@mca-kit/pos-sim';
import { counted, formatHex, KB, MB } from '@mca-kit/sim';

/** `16 KB` where that is exact, otherwise `100 bytes`. */
export function describeSize(bytes: number): string {
  if (bytes % MB === 0) return `${bytes / MB} MB`;
  if (bytes % KB === 0) return `${bytes / KB} KB`;
  return counted(bytes, 'byte');
}

/** `port 102h`; the bytes beyond the four registers have none. */
export function posPort(index: number): string {
  return index >= OPTION_BYTES ? 'subaddressing data' : `port ${formatHex(FIRST_POS_PORT + index)}`;
}

export function describePosByte(index: number): string {
  return `\`pos[${index}]\` is ${posPort(index)}.`;
}

/** `slot 2`, or `slots 2 and 4`. Each is named once. */
export function slotList(slots: readonly number[]): string {
  return slotsName([...new Set(slots)]);
}
