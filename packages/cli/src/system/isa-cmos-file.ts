// The saved CMOS of an ISA or EISA board: JSON, with the clock chip's bytes and any configuration RAM as rows of hex.
import { existsSync } from 'node:fs';
import { CONFIGURATION_RAM_BYTES } from '@mca-kit/at';
import type { IsaMachineName } from '@mca-kit/machines';
import { CmosError, fromHexRows, toHexRows } from '@mca-kit/pos-sim';
import { attempted, messageOf } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { FileChangedError, readFile, writeFileAtomically } from '../files.ts';
import { keepSpareCopy } from '../spare-copy.ts';
import { FIRST_RAM_BYTE, MAX_CMOS_FILE_BYTES } from './cmos-file.ts';

const FORMAT = 'mca-kit AT CMOS';
const VERSION = 1;

/** What a board's battery keeps. */
export interface IsaCmos {
  readonly cmos: Uint8Array;
  readonly configurationRam?: Uint8Array;
}

/** Throws a UsageError for any other file, and for another board's. */
export function readIsaCmos(path: string, machine: IsaMachineName): IsaCmos {
  const text = new TextDecoder().decode(readFile(path, MAX_CMOS_FILE_BYTES));
  const saved = attempted(() => JSON.parse(text));
  try {
    if (saved?.format !== FORMAT) throw new CmosError(`it is not one that mca saved for an ISA board`);
    if (saved.version !== VERSION)
      throw new CmosError(`it has format version ${saved.version}; this mca-kit reads version ${VERSION}`);
    if (saved.machine !== machine) throw new CmosError(`it is from the ${saved.machine}, and not the ${machine}`);
    const cmos = fromHexRows(saved.rtc, 'rtc', saved.rtc?.length > 4 ? 128 : 64);
    if (saved.configurationRam === undefined) return { cmos };
    return { cmos, configurationRam: fromHexRows(saved.configurationRam, 'configurationRam', CONFIGURATION_RAM_BYTES) };
  } catch (error) {
    if (!(error instanceof CmosError)) throw error;
    throw new UsageError(`cannot read the CMOS in ${path}: ${error.message}. Give each machine a file of its own.`);
  }
}

/** If another program has changed the file, or the write fails, the CMOS goes to a spare file, which the UsageError names. */
export function updateIsaCmos(
  path: string,
  machine: IsaMachineName,
  { inFile, now }: { readonly inFile: IsaCmos | undefined; readonly now: IsaCmos },
): void {
  if (ramOf(now) === ramOf(inFile)) return;
  const rows = { rtc: toHexRows(now.cmos), configurationRam: configurationRowsOf(now) };
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, machine, ...rows }, null, 2)}\n`;
  try {
    if (ramOf(existsSync(path) ? readIsaCmos(path, machine) : undefined) !== ramOf(inFile))
      throw new FileChangedError(path);
    writeFileAtomically(path, text);
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\.$/, '')}. ${keepSpareCopy("This run's CMOS", path, text)}`);
  }
}

/** All but the time, for comparing. */
function ramOf(saved: IsaCmos | undefined): string | undefined {
  return saved && `${saved.cmos.subarray(FIRST_RAM_BYTE)} ${configurationRowsOf(saved)}`;
}

/** RAM that is blank is left out of the file. */
function configurationRowsOf({ configurationRam }: IsaCmos): string[] | undefined {
  return configurationRam?.some(Boolean) ? toHexRows(configurationRam) : undefined;
}
