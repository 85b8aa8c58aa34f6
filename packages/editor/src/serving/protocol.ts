import type { EngineReport, PinMapFile } from '@mca-kit/adapter-kit';
import type { Encoding } from '@mca-kit/adf-parser';
import type { Netlist } from '@mca-kit/netlist';
import type { SystemFile } from '@mca-kit/system';

/**
 * What the page and the server of `mca edit` say to each other. Every request carries `Authorization: Bearer <token>`.
 *
 *   GET api/files         a FileListing
 *   GET api/files/<name>  the file's bytes, with its revision as the ETag
 *   PUT api/files/<name>  replaces an ADF or system.json whose revision is If-Match, and answers with the new ETag; 412 if it is not
 */
export interface FileListing {
  /** The same whenever the same files are given, so that a later run finds unsaved work again. */
  readonly key: string;
  readonly files: readonly ServedFile[];
  /** Which card is where, unless one of `files` is a system.json. Its paths are names. */
  readonly system?: SystemFile;
  /** How a system.json among `files` refers to the others. */
  readonly paths?: PathNames;
  /** How the ADFs are saved, if the user said so. */
  readonly encoding?: Encoding;
}

/**
 * A path or ID in a system.json, and the name of the file that it leads to. An ADF in an image is named
 * `<image>/<path inside>`. The first pair for a name has the path by which to write it.
 */
export type PathNames = readonly (readonly [path: string, name: string])[];

/** An `adf-image` is a diskette whose ADFs are to be opened; an `image` is only for the machine. */
export type ServedKind = 'adf' | 'system' | 'adf-image' | 'image';

/** Only these are ever written. */
export function isText(kind: ServedKind): boolean {
  return kind === 'adf' || kind === 'system';
}

export interface ServedFile {
  /** Unique in the listing: the file's name, with as many folders as it takes. */
  readonly name: string;
  readonly kind: ServedKind;
  /** Changes when the content does. */
  readonly revision: string;
}

/** A Verilog card as it stands in the page. The server compiles it from these files and no others. */
export interface DesignRequest {
  readonly model: readonly string[];
  readonly pinMap: string;
  readonly files: readonly (readonly [name: string, base64Url: string])[];
}

export interface CompiledCard {
  readonly netlist: Netlist;
  /** It follows the schema, and fits the netlist's ports. */
  readonly pinMap: PinMapFile;
  readonly report: EngineReport;
}

/** The revision of a file that is gone or cannot be read. */
export const MISSING = 'missing';

/** The largest diskette or fixed-disk image that the page takes. */
export const MAX_IMAGE_FILE_BYTES = 512 * 0x100000;

const SECTOR_BYTES = 512;
const SMALLEST_DISKETTE_BYTES = 160 * 1024;

/** A diskette that boots need not hold a file system, so only name and size can tell. */
export function isImage(name: string, sizeBytes: number): boolean {
  if (/\.(adf|json)$/i.test(name)) return false;
  return (
    /\.(img|ima|dsk|vfd|flp)$/i.test(name) || (sizeBytes >= SMALLEST_DISKETTE_BYTES && sizeBytes % SECTOR_BYTES === 0)
  );
}
