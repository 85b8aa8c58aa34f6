// The saved CMOS of an ISA or EISA board: JSON, with the clock chip's bytes as rows of hex.
import { existsSync } from 'node:fs';
import type { IsaMachineName } from '@mca-kit/machines';
import { CmosError, fromHexRows, toHexRows } from '@mca-kit/pos-sim';
import { attempted, messageOf } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { FileChangedError, readFile, writeFileAtomically } from '../files.ts';
import { keepSpareCopy } from '../spare-copy.ts';
import { FIRST_RAM_BYTE, MAX_CMOS_FILE_BYTES } from './cmos-file.ts';

const FORMAT = 'mca-kit AT CMOS';
const VERSION = 1;

/** Throws a UsageError for any other file, and for another board's. */
export function readIsaCmos(path: string, machine: IsaMachineName): Uint8Array {
  const text = new TextDecoder().decode(readFile(path, MAX_CMOS_FILE_BYTES));
  const saved = attempted(() => JSON.parse(text));
  try {
    if (saved?.format !== FORMAT) throw new CmosError(`it is not one that mca saved for an ISA board`);
    if (saved.version !== VERSION)
      throw new CmosError(`it has format version ${saved.version}; this mca-kit reads version ${VERSION}`);
    if (saved.machine !== machine) throw new CmosError(`it is from the ${saved.machine}, and not the ${machine}`);
    return fromHexRows(saved.rtc, 'rtc', saved.rtc?.length > 4 ? 128 : 64);
  } catch (error) {
    if (!(error instanceof CmosError)) throw error;
    throw new UsageError(`cannot read the CMOS in ${path}: ${error.message}. Give each machine a file of its own.`);
  }
}

/** If another program has changed the file, or the write fails, the CMOS goes to a spare file, which the UsageError names. */
export function updateIsaCmos(
  path: string,
  machine: IsaMachineName,
  { inFile, now }: { readonly inFile: Uint8Array | undefined; readonly now: Uint8Array },
): void {
  const ramOf = (bytes: Uint8Array | undefined): string | undefined => bytes?.subarray(FIRST_RAM_BYTE).join();
  if (ramOf(now) === ramOf(inFile)) return;
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, machine, rtc: toHexRows(now) }, null, 2)}\n`;
  try {
    if (ramOf(existsSync(path) ? readIsaCmos(path, machine) : undefined) !== ramOf(inFile))
      throw new FileChangedError(path);
    writeFileAtomically(path, text);
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\.$/, '')}. ${keepSpareCopy("This run's CMOS", path, text)}`);
  }
}
