// The two raw files that 86Box and PCem keep: NAME.nvr for the clock chip, and NAME_sec.nvr for the extension.
import { CmosError, type CmosImage, EXTENSION_BYTES, RTC_BYTES } from './image.ts';

const UNUSED_BYTE = 0xff;

/**
 * What the machine has, and the most that an emulator allots. A new file gets the larger size: both emulators read
 * only as much as they need, but 86Box stops with an error if the extension file of its Model 80 is shorter.
 */
const RAW_SIZES: Readonly<Record<keyof CmosImage, readonly [own: number, allotted: number]>> = {
  rtc: [RTC_BYTES, 128],
  extension: [EXTENSION_BYTES, 8192],
};

/** `m80.nvr` gives `m80_sec.nvr`. */
export function extensionFileName(rtcFileName: string): string {
  return rtcFileName.replace(/(\.[^./\\]*)?$/, '_sec$1');
}

/** Throws a CmosError for a file of the wrong size. */
export function fromRawFile(part: keyof CmosImage, bytes: Uint8Array): Uint8Array {
  const sizes = RAW_SIZES[part];
  if (sizes.includes(bytes.length)) return Uint8Array.from(bytes.subarray(0, sizes[0]));
  throw new CmosError(`it has ${bytes.length} bytes`);
}

/** The file's new content. Where an older one is given, its size and the bytes beyond ours stay; a wrong size throws. */
export function toRawFile(cmos: CmosImage, part: keyof CmosImage, older?: Uint8Array): Uint8Array {
  if (older) fromRawFile(part, older);
  const bytes = older ? Uint8Array.from(older) : new Uint8Array(RAW_SIZES[part][1]).fill(UNUSED_BYTE);
  bytes.set(cmos[part]);
  return bytes;
}
