// From a system file to a system whose ADFs are read.

import { classifyFileName, type DecodedFile, DecodeError, decode, formatId, parse } from '@mca-kit/adf-parser';
import { ISA_MACHINES, isIsaMachineName } from '@mca-kit/machines';
import {
  BOARD_SLOT,
  type MachineDescription,
  machineName,
  NO_CARD,
  SystemError,
  validateSystem,
} from '@mca-kit/pos-sim';
import { joined } from '@mca-kit/sim';
import { chooseBoard, planarsAt, unusedPlanarNotes } from './choose-board.ts';
import { AdfLibrary, type CardFromAdf, cardFromAdf } from './library.ts';
import { boardNote, type ChosenBoard, noteUnknownSymbols } from './planar.ts';
import { type JsonPath, parseId, parseSystemFile, type SlotEntry, type SystemFile } from './system-file.ts';
import {
  type FileAccess,
  LoadError,
  type LoadedCard,
  type LoadedSystem,
  type LoadNote,
  type ResolveOptions,
} from './types.ts';

const NAMES_LISTED = 8;

/** Throws a LoadError. Pinned choices are checked, so that configuring the result cannot throw. */
export async function resolveSystem(
  bytes: Uint8Array,
  path: string,
  files: FileAccess,
  options: ResolveOptions,
): Promise<LoadedSystem> {
  const { text, encoding } = decodeJson(bytes, path);
  try {
    const document = await parseSystemFile(text, path);
    const placeOf = (at: JsonPath): string => document.place(document.locate(at));
    return await new Resolver(document.value as SystemFile, path, files, options, placeOf).resolve();
  } catch (error) {
    // A guessed code page does no harm in a description, but it may be why a name or a path is wrong.
    if (!(error instanceof LoadError) || encoding.startsWith('utf') || !/\P{ASCII}/u.test(text)) throw error;
    throw new LoadError(`${error.message}\n${path} is not in UTF-8, and was read as ${encoding}. Save it as UTF-8.`);
  }
}

/** The same for a system that has no text, such as the editor's slots. */
export function resolveContent(content: SystemFile, files: FileAccess, options: ResolveOptions): Promise<LoadedSystem> {
  return new Resolver(content, '', files, options).resolve();
}

function decodeJson(bytes: Uint8Array, path: string): DecodedFile {
  try {
    return decode(bytes);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const cause = error.message
      .replace(/an (Adapter Description File|ADF)/, 'JSON')
      .replace(/, or name its code page.*/, '');
    throw new LoadError(`cannot read ${path}: ${cause}`);
  }
}

class Resolver {
  private readonly adfPaths: readonly string[];
  private readonly library: AdfLibrary;
  private readonly places: Map<string, string> = new Map();

  constructor(
    private readonly content: SystemFile,
    private readonly path: string,
    private readonly files: FileAccess,
    private readonly options: ResolveOptions,
    private readonly placeOf?: (at: JsonPath) => string,
  ) {
    const [given, own] = [options.adfPath ?? [], (content.adfPath ?? []).map((entry) => files.locate(entry, path))];
    const ownPlaces = own.map((place, index) => this.blaming(['adfPath', String(index)], () => files.search(place)));
    this.adfPaths = [...given, ...own];
    this.library = new AdfLibrary([...given.map((place) => files.search(place)), ...ownPlaces], files, path);
  }

  async resolve(): Promise<LoadedSystem> {
    const { memory, coprocessor, setup, board: entry = {}, slots = {}, diskettes = [], cmos } = this.content;
    const board = this.board();
    const { machine } = board;
    const isa = board.isaMachine && ISA_MACHINES[board.isaMachine];
    const { memorySizesMb, defaultMemoryMb } = isa ?? machine;
    if (memory !== undefined && !memorySizesMb.includes(memory)) {
      const sizes = joined(memorySizesMb, 'or');
      const cause = `the board of the ${isa?.name ?? machineName(machine)} holds ${sizes} MB, not ${memory}; for more, give a slot "card": "memory"`;
      this.report(this.error(['memory'], cause));
    }
    const cards: LoadedCard[] = [];
    for (const [slot, card] of Object.entries(slots)) {
      try {
        cards.push(await this.card(slot, card, machine, memory ?? defaultMemoryMb));
      } catch (error) {
        this.report(error);
      }
    }
    const isDefault = !board.planarSource && !(this.options.machine ?? this.content.machine);
    const isSetAside = (entry.adf ?? entry.id) !== undefined && !board.planarSource;
    const adfs = cards.map(({ adf }) => adf);
    return this.validated({
      ...board,
      notes: [
        ...board.notes,
        ...this.unusedFieldNotes(board),
        ...(isDefault && !isSetAside ? unusedPlanarNotes(this.library.planarsSeen(), board) : []),
        ...noteUnknownSymbols(machine, adfs),
        ...this.library.notes,
      ],
      path: this.path,
      content: this.content,
      cards,
      boardChoices: isSetAside ? undefined : entry.choices,
      memoryMb: memory,
      ...(isa && entry.switches && { switches: entry.switches }),
      coprocessor,
      setup,
      disketteDrives: diskettes.length > 1 ? 2 : 1,
      diskettes: diskettes.map((image, index) => this.named(['diskettes', String(index)], image)),
      places: this.places,
      adfPaths: this.adfPaths,
      cmosPath: cmos && this.ownsCmos(board) ? this.files.locate(cmos, this.path) : undefined,
    });
  }

  /** A file may serve several machines, so each takes the fields that it has. Its own machine says which it lacks. */
  private unusedFieldNotes({ machine, isaMachine }: ChosenBoard): LoadNote[] {
    const { setup, board: { choices, switches = {} } = {}, machine: own } = this.content;
    const name = isaMachine ?? machine.name;
    const channelFields = Object.entries({ setup, 'board.choices': choices }).filter(
      ([, value]) => isaMachine && value,
    );
    const known = isaMachine ? ISA_MACHINES[isaMachine].switches : {};
    const lacking = Object.keys(switches).filter((each) => !Object.hasOwn(known, each) && (own ?? name) === name);
    return [
      ...channelFields.map(([field]) => `"${field}" is only for Micro Channel, and does nothing on the ${name}.`),
      ...lacking.map((each) => `The ${name} has no switch "${each}", so that does nothing.`),
    ].map(boardNote);
  }

  /** The PS/2s share one layout of the CMOS, but each other board has its own. */
  private ownsCmos({ isaMachine }: ChosenBoard): boolean {
    const { machine: own = '' } = this.content;
    return isaMachine ? own === isaMachine : !isIsaMachineName(own);
  }

  private board(): ChosenBoard {
    const { files, options } = this;
    const { adf, id, slots, symbols } = this.content.board ?? {};
    const machine = options.machine ?? this.content.machine;
    try {
      const unfounded = !(adf ?? id ?? options.planar) && (slots ? 'slots' : symbols && 'symbols');
      if (unfounded)
        throw this.error(['board', unfounded], `"${unfounded}" needs the board's planar file: give "adf" or "id"`);
      const offered = adf ? this.blaming(['board', 'adf'], () => planarsAt(files.locate(adf, this.path), files)) : [];
      const offer = {
        offered,
        id: id === undefined ? undefined : parseId(id),
        library: this.library.all.bind(this.library),
      };
      const hints = { machine, slots, symbols, onFault: options.onFault };
      const choose = (): ChosenBoard => chooseBoard(offer, files, { ...options, modelledOnly: false }, hints);
      return options.planar ? choose() : this.blaming(['board', id === undefined ? 'adf' : 'id'], choose);
    } catch (error) {
      this.report(error);
      return chooseBoard({ offered: [], library: () => [] }, files, {}, { machine });
    }
  }

  private async card(
    slot: string,
    entry: SlotEntry,
    machine: MachineDescription,
    boardMemoryMb: number,
  ): Promise<LoadedCard> {
    const count = machine.slots.length;
    if (Number(slot) > count) {
      throw this.error(
        ['slots', slot],
        `there is no slot ${slot}: the ${machineName(machine)} has slots 1 to ${count}`,
      );
    }
    if (entry.card && entry.model) {
      throw this.error(['slots', slot, 'model'], `slot ${slot} has a stock "card", so it takes no "model"`);
    }
    if (entry.rom && entry.card !== 'esdi') {
      throw this.error(['slots', slot, 'rom'], 'only "card": "esdi" takes a "rom"; a model supplies its own');
    }
    return {
      ...(await this.described(slot, entry, boardMemoryMb)),
      slot: Number(slot),
      choices: entry.choices,
      needs: entry.needs,
      stock: entry.card,
      model: [entry.model ?? []].flat().map((file) => this.named(['slots', slot, 'model'], file)),
      pinMap: entry.pins && this.named(['slots', slot, 'pins'], entry.pins),
      image: entry.image && this.named(['slots', slot, 'image'], entry.image),
      ...(entry.rom && { rom: [entry.rom].flat().map((file) => this.named(['slots', slot, 'rom'], file)) }),
      options: entry.options ?? {},
    };
  }

  /** The slot's own ADF, or else its stock card's, or else the one that its ID names. All that it gives must agree. */
  private async described(slot: string, entry: SlotEntry, boardMemoryMb: number): Promise<CardFromAdf> {
    const at = (field: string): JsonPath => ['slots', slot, field];
    const { adf: path } = entry;
    const id = entry.id === undefined ? undefined : parseId(entry.id);
    if (id === NO_CARD) throw this.error(at('id'), 'FFFF is what an empty slot reads as; no card has that ID');
    const stock = entry.card ? await this.stockCard(entry.card, at('card'), boardMemoryMb) : undefined;
    if (stock && id !== undefined && id !== stock.id) {
      throw this.error(at('id'), `the ${entry.card} card has ID ${formatId(stock.id)}, not ${formatId(id)}`);
    }
    const own = path && this.blaming(at('adf'), () => this.cardAt(path, stock?.id ?? id));
    const card = own || stock || this.blaming(at('id'), () => this.cardById(id ?? 0, Number(slot)));
    const expected = stock?.id ?? id ?? card.id;
    if (card.id === expected) return card;
    const cause = `slot ${slot} is to hold card ${formatId(expected)}, but ${card.file} describes card ${formatId(card.id)}`;
    throw this.error(at(id === undefined ? 'adf' : 'id'), cause);
  }

  private cardAt(written: string, id: number | undefined): CardFromAdf {
    const path = this.files.locate(written, this.path);
    const found = this.files.adfsAt(path);
    if (found.length === 0) return { id: id ?? classifyFileName(path.replace(/^.*\//, ''))?.id ?? 0, file: path };
    if (found.length === 1) return cardFromAdf(found[0]);
    const listed = found.slice(0, NAMES_LISTED).map((source) => `\n  ${source.path}`);
    throw new LoadError(`${path} holds ${found.length} ADFs; name one of them, such as${listed.join('')}`);
  }

  private cardById(id: number, slot: number): CardFromAdf {
    const found = this.library.find(id, slot);
    return found ? cardFromAdf(found) : { id };
  }

  private async stockCard(name: string, at: JsonPath, boardMemoryMb: number): Promise<CardFromAdf> {
    const cards = await this.options.stockCards();
    if (!Object.hasOwn(cards, name)) throw this.error(at, `the stock cards are ${joined(Object.keys(cards))}`);
    const adf = parse(cards[name].adfText({ boardMemoryMb })).model;
    return { id: adf.id, adf };
  }

  private validated(system: LoadedSystem): LoadedSystem {
    try {
      if (!this.options.onFault) validateSystem(system.isaMachine ? { ...system, memoryMb: undefined } : system);
      return system;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      const owner = error.slot === BOARD_SLOT ? ['board'] : ['slots', String(error.slot)];
      throw this.error([...owner, 'choices', error.prompt ?? ''], error.message);
    }
  }

  /** A file that only some commands open. */
  private named(at: JsonPath, written: string): string {
    const path = this.files.locate(written, this.path);
    if (this.placeOf) this.places.set(path, this.placeOf(at));
    return path;
  }

  private blaming<T>(at: JsonPath, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof LoadError ? this.error(at, error.message) : error;
    }
  }

  private report(error: unknown): void {
    if (!(error instanceof LoadError && this.options.onFault)) throw error;
    this.options.onFault(error.message);
  }

  private error(at: JsonPath, cause: string): LoadError {
    return new LoadError(this.placeOf ? `${this.placeOf(at)}: ${cause}` : cause);
  }
}
