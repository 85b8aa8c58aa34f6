// Our own file for a saved CMOS: JSON, with both memories as rows of hex, so that two states can be compared by eye.
import { hexDigits } from '@mca-kit/sim';
import { CmosError, type CmosImage, EXTENSION_BYTES, RTC_BYTES } from './image.ts';

const FORMAT = 'mca-kit CMOS';
const VERSION = 1;
const ROW_BYTES = 16;

export function toHexRows(bytes: Uint8Array): string[] {
  return Array.from({ length: bytes.length / ROW_BYTES }, (_, row) =>
    Array.from(bytes.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES), (byte) => hexDigits(byte, 2)).join(' '),
  );
}

export function fromHexRows(rows: unknown, name: string, size: number): Uint8Array {
  if (!Array.isArray(rows)) throw new CmosError(`it has no "${name}", a list of rows of hex bytes`);
  const bytes = rows.flatMap((row: unknown, index) => {
    const words = typeof row === 'string' ? row.trim().split(/\s+/) : [''];
    if (words.every((word) => /^[0-9a-f]{2}$/i.test(word))) return words.map((word) => Number.parseInt(word, 16));
    throw new CmosError(`row ${index + 1} of its "${name}" is not bytes of two hex digits each`);
  });
  if (bytes.length !== size) throw new CmosError(`its "${name}" holds ${bytes.length} bytes; it needs ${size}`);
  return Uint8Array.from(bytes);
}

export function formatStateFile({ rtc, extension }: CmosImage): string {
  const state = { format: FORMAT, version: VERSION, rtc: toHexRows(rtc), extension: toHexRows(extension) };
  return `${JSON.stringify(state, null, 2)}\n`;
}

/** Throws a CmosError for text that is cut short, of another kind, or of a newer version. */
export function parseStateFile(text: string): CmosImage {
  let state: Record<string, unknown> | null;
  try {
    state = JSON.parse(text);
  } catch {
    throw new CmosError(
      text.includes(FORMAT) ? 'it is a state file that is truncated or damaged' : 'it is not a state file',
    );
  }
  if (state?.format !== FORMAT) throw new CmosError(`it is not a state file: its "format" is not "${FORMAT}"`);
  if (state.version !== VERSION) {
    throw new CmosError(
      typeof state.version === 'number' && state.version > VERSION
        ? `it has format version ${state.version}, from a newer mca-kit; this one reads version ${VERSION}`
        : `its "version" is not ${VERSION}`,
    );
  }
  return {
    rtc: fromHexRows(state.rtc, 'rtc', RTC_BYTES),
    extension: fromHexRows(state.extension, 'extension', EXTENSION_BYTES),
  };
}
