import type { CompiledCard } from '@mca-kit/adapter-kit';
import type { DesignFile } from '@mca-kit/adapter-kit/report';
import type { Encoding } from '@mca-kit/adf-parser';
import type { SystemFile } from '@mca-kit/system';

/**
 * What the page and the server of `mca edit` say to each other. Every request carries `Authorization: Bearer <token>`.
 *
 *   GET  api/files         a FileListing
 *   GET  api/files/<name>  the file's bytes, with its revision as the ETag
 *   PUT  api/files/<name>  replaces a text whose revision is If-Match, and answers with the new ETag; 412 if it is not.
 *                          With `If-None-Match: *` it creates a file in the served folder; 409 if the name is taken
 *   POST api/rename        { name, to } gives a file another name in its own folder, and answers with a FileListing
 *   POST api/cards         { folder?, files } writes a new card folder, and answers with its FileListing
 *   POST api/netlist       a DesignRequest, answered with a CompiledCard; 422 with `file:line: cause`
 *
 * `?card=<folder>` turns the routes for files to one of the card folders in the listing's `gallery`.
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
  /** The model beside the one ADF of a folder, if no system.json was given. */
  readonly card?: { readonly adf: string; readonly model: readonly string[]; readonly pins?: string };
  /** What looked like a design in the served folder at the start, and was no card's model. A path starts at that folder. */
  readonly designFiles?: readonly DesignFile[];
  /** Present if a folder takes new files. `home` is the name of the one that takes new card folders. */
  readonly folder?: { readonly home: string; readonly isHomeEmpty: boolean };
  readonly gallery?: readonly GalleryEntry[];
  /** The command line named a folder of card folders. `files` has the ADFs of them all. */
  readonly isGallery?: boolean;
}

export interface GalleryEntry {
  /** Of its folder. */
  readonly name: string;
  /** From its system.json. */
  readonly description?: string;
  /** Why it cannot be opened. */
  readonly fault?: string;
}

export type PackedFiles = readonly (readonly [name: string, base64Url: string])[];

/**
 * A path or ID in a system.json, and the name of the file that it leads to. An ADF in an image is named
 * `<image>/<path inside>`. The first pair for a name has the path by which to write it.
 */
export type PathNames = readonly (readonly [path: string, name: string])[];

/** An `adf-image` is a diskette whose ADFs are to be opened; an `image` is only for the machine. A model has `source` and `data` files. */
export type ServedKind = 'adf' | 'system' | 'adf-image' | 'image' | 'source' | 'data';

/** Only these are ever written. */
export function isText(kind: ServedKind): boolean {
  return kind === 'adf' || kind === 'system' || kind === 'source';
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
  readonly files: PackedFiles;
}

export type { CompiledCard };

/** In an exported site, the list of its cards, and the name of the meta element which says that there is one. */
export const SITE_INDEX = 'cards.json';
export const SITE_MARK = 'mca-kit-export';
/** The list of the kit's examples, in every site. */
export const EXAMPLES_INDEX = 'examples.json';

export function snapshotPath(index: string, name: string): string {
  return `${index.replace('.json', '')}/${name || 'card'}.json`;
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
