import { EXTENSION } from '@mca-kit/machines';

export const RTC_BYTES = 64;
export const EXTENSION_BYTES: number = EXTENSION.bytes;

/** The two battery-backed memories. */
export interface CmosImage {
  /** The 64 bytes behind ports 70h and 71h, the clock included. */
  readonly rtc: Uint8Array;
  /** The 2 KB behind ports 74h to 76h. */
  readonly extension: Uint8Array;
}

/** The bytes are not a saved CMOS. The message is a cause that can follow a file name. */
export class CmosError extends Error {}

/** A CMOS after a battery change: all zeros. */
export function blankCmos(): CmosImage {
  return { rtc: new Uint8Array(RTC_BYTES), extension: new Uint8Array(EXTENSION_BYTES) };
}

export function copyCmos({ rtc, extension }: CmosImage): CmosImage {
  return { rtc: Uint8Array.from(rtc), extension: Uint8Array.from(extension) };
}
