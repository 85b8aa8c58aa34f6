import type { Encoding, ParsedAdf, Remark } from '@mca-kit/adf-parser';
import type { IsaMachineName, IsaSwitches } from '@mca-kit/machines';
import type { FittedCard, MachineName, ModelName, System } from '@mca-kit/pos-sim';
import type { SystemFile } from './system-file.ts';

/** An ADF where it was found. */
export interface AdfSource {
  /** As messages name it. A file in an image is `disk.img/@5085.ADF`. */
  readonly path: string;
  /** Without the folder. */
  readonly name?: string;
  /** The path of the image or archive that holds it. */
  readonly image?: string;
  /** May be a getter, since most files of a collection are never asked for. It throws if the file is not text. */
  readonly parsed: ParsedAdf;
  /** @internal What a check has found already, which spares another. */
  readonly findings?: readonly Remark[];
}

/** The resolver opens nothing itself. A method that fails throws a LoadError that names the file and the cause. */
export interface FileAccess {
  /** The path of what a system file names. */
  locate(written: string, systemFile: string): string;
  /** The ADFs that a file, folder or image stands for. An empty list leaves the card without an ADF. */
  adfsAt(path: string): readonly AdfSource[];
  /** Every ADF in a folder or image. Throws at once if there is no such place, and may put off the reading. */
  search(place: string): Iterable<AdfSource>;
  /** The ADFs in the same folder as a file. */
  beside(file: Pick<AdfSource, 'path' | 'image'>): readonly AdfSource[];
}

/** A PS/2, or a board with ISA or EISA slots. Later releases add to it. */
export type AnyMachineName = ModelName | IsaMachineName;

export interface SystemOptions<Name extends AnyMachineName = MachineName> {
  /** Overrides the system file's. */
  readonly machine?: Name;
  /** A planar file, a folder or image that holds one, or the ID of one. It overrides the system's board. */
  readonly planar?: string;
  /** Folders and diskette images, searched in order for the ADF of a slot that gives only an ID. */
  readonly adfPath?: readonly string[];
  /** How the ADFs are saved, in place of a guess. */
  readonly encoding?: Encoding;
}

export interface ListOptions extends SystemOptions<AnyMachineName> {
  /** For a command that runs the machine or uses its CMOS: a planar file in a folder or image counts only if we model its board. */
  readonly modelledOnly?: boolean;
  /** For an editor: takes each fault in place of a throw. What is at fault is left out, and pins are not checked. */
  readonly onFault?: (message: string) => void;
}

export interface ResolveOptions extends ListOptions {
  /** They bring much of the machine with them, so they are asked for only when a slot names one. */
  stockCards(): Promise<Readonly<Record<string, { adfText(setting: { boardMemoryMb: number }): string }>>>;
}

/** Only the ADF has been read. The other paths are as `FileAccess.locate` gave them. */
export interface LoadedCard extends FittedCard {
  /** Absent for a stock card's own ADF, and when the ADF was not found. */
  readonly source?: AdfSource;
  /** A key of STOCK_CARDS. */
  readonly stock?: string;
  /** One TypeScript or JavaScript file, or Verilog files. Empty for an ADF-only card and a stock card. */
  readonly model: readonly string[];
  readonly pinMap?: string;
  readonly image?: string;
  /** Dumps of a real card's ROM chips, for the ESDI card. */
  readonly rom?: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
}

/** What was assumed, or chosen for the user. */
export interface LoadNote {
  /** `same-id`, `board` or `encoding`. More may come. */
  readonly kind: string;
  /** 0 is the system board. */
  readonly slot: number;
  readonly message: string;
  /** @internal The files that were not taken. */
  readonly sources?: readonly AdfSource[];
}

export interface LoadedSystem extends System {
  /** Set if the machine is no PS/2. `machine` is then the Model 80, as whose cards the ADFs are read. */
  readonly isaMachine?: IsaMachineName;
  /** Those of such a board that are not as it is delivered. */
  readonly switches?: IsaSwitches;
  /** Of the system file; absent for a list of ADFs. */
  readonly path?: string;
  /** @internal The system file as it is written. */
  readonly content?: SystemFile;
  readonly cards: readonly LoadedCard[];
  /** Pxxxx.ADF, if the board comes from one. */
  readonly planarSource?: AdfSource;
  /** @internal Its Dxxxx.ADF. */
  readonly boardSource?: AdfSource;
  readonly notes: readonly LoadNote[];
  /** The images of drives A and B. */
  readonly diskettes: readonly string[];
  readonly cmosPath?: string;
  /** @internal By path: the `system.json:3:14` that names each model, pin map and image. */
  readonly places?: ReadonlyMap<string, string>;
  /** @internal Where ADFs are looked for by ID. */
  readonly adfPaths: readonly string[];
}

/** A system that cannot be loaded. Each line of the message is a fault, after `file:line:column: ` if it has a place. */
export class LoadError extends Error {
  override readonly name: string = 'LoadError';
}
