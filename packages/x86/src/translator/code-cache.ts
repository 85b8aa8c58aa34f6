import { PAGE_OFFSET_MASK, PAGE_SHIFT, PAGE_SIZE, STORAGE_START } from '../memory/layout.ts';
import type { PhysicalMemory } from '../memory/physical-memory.ts';
import { type Context, isSameContext } from './context.ts';
import { MAX_MODES } from './forms/form-interpreters.ts';
import { Links } from './links.ts';
import type { Profile } from './profile.ts';
import type { CodeRegion } from './region.ts';
import type { WasmFunction } from './wasm/module.ts';

/** A block at which translated code can be entered. */
export interface Entry {
  readonly address: number;
  /** What the TLB must hold for the address. */
  readonly mapping: number;
  /** For `Links`. */
  readonly target: number;
  readonly translation: Translation;
}

export interface Translation {
  readonly context: Context;
  readonly isMerged: boolean;
  readonly firstTarget: number;
  /** The host addresses of its entries. */
  readonly hosts: readonly number[];
  /** The host addresses of the bytes that it was made from. */
  readonly sources: Int32Array;
}

/** One page of storage. Several entries start at a byte that runs in several contexts. */
interface CodePage {
  readonly entries: (readonly Entry[])[];
  readonly translations: Set<Translation>;
}

/** Beyond either of these the cache starts afresh, which keeps memory flat over long runs. */
const MAX_TRANSLATIONS = 1024;
const MAX_SOURCE_BYTES = 160 * 1024;
const NO_ENTRIES: readonly Entry[] = [];

/** Translations by host address. It marks the bytes that they came from, so that a write to one is noticed. */
export class CodeCache {
  readonly links: Links;
  /** Changes whenever a translation is dropped. */
  generation: number = 0;
  private readonly pages: (CodePage | undefined)[];
  private sourceBytes: number = 0;

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly profile: Profile,
  ) {
    this.links = new Links(memory.wasm, MAX_TRANSLATIONS, 2 * MAX_MODES);
    this.pages = new Array<CodePage | undefined>((STORAGE_START + memory.markDistance) >> PAGE_SHIFT).fill(undefined);
  }

  private entriesAt(host: number): readonly Entry[] {
    return this.pages[host >> PAGE_SHIFT]?.entries[host & PAGE_OFFSET_MASK] ?? NO_ENTRIES;
  }

  find(host: number, context: Context, address: number, mapping: number): Entry | undefined {
    for (const entry of this.entriesAt(host)) {
      const isSamePlace = entry.address === address && entry.mapping === mapping;
      if (isSamePlace && isSameContext(entry.translation.context, context)) return entry;
    }
    return undefined;
  }

  /** The addresses of the entries in the page that holds `host`. */
  addressesNear(host: number, context: Context): number[] {
    const entries = this.pages[host >> PAGE_SHIFT]?.entries.flat() ?? [];
    return entries.filter((entry) => isSameContext(entry.translation.context, context)).map(({ address }) => address);
  }

  /** The new entries take the place of older ones, since their region was found with more knowledge. */
  add({ context, isMerged, blocks }: CodeRegion, run: WasmFunction): void {
    const isFull = this.links.isFull || this.sourceBytes > MAX_SOURCE_BYTES;
    if (isFull) this.drop(this.pages.flatMap((page) => [...(page?.translations ?? [])]));
    const translation: Translation = {
      context,
      isMerged,
      firstTarget: this.links.add(run),
      hosts: blocks.map(([first]) => first.host),
      sources: Int32Array.from(blocks.flat().flatMap((step) => step.sources)),
    };
    for (const index of pagesOf(translation)) this.pageAt(index).translations.add(translation);
    this.mark(translation);
    this.sourceBytes += translation.sources.length;

    const replaced = new Set<Translation>();
    for (const [block, [{ host, address, pages }]] of blocks.entries()) {
      const entry = { address, mapping: pages[0].mapping, target: translation.firstTarget + block, translation };
      const old = this.find(host, context, address, entry.mapping);
      if (old) replaced.add(old.translation);
      this.setEntries(host, [entry, ...this.entriesAt(host).filter((other) => other !== old)]);
    }
    if (replaced.size > 0) this.drop([...replaced].filter((old) => !this.isReachable(old)));
  }

  /** Drops what was made from the byte at `host`. */
  invalidate(host: number): void {
    const { translations } = this.pageAt(host >> PAGE_SHIFT);
    this.drop([...translations].filter(({ sources }) => sources.includes(host)));
  }

  private drop(translations: readonly Translation[]): void {
    const dropped = new Set(translations);
    for (const translation of dropped) {
      this.sourceBytes -= translation.sources.length;
      this.links.remove(translation.firstTarget);
      for (const host of translation.hosts) {
        const others = this.entriesAt(host).filter((entry) => entry.translation !== translation);
        this.setEntries(host, others);
      }
    }
    for (const index of new Set([...dropped].flatMap(pagesOf))) this.dropFromPage(index, dropped);
    this.links.clear();
    this.generation = (this.generation + 1) | 0;
  }

  private dropFromPage(index: number, dropped: ReadonlySet<Translation>): void {
    const { translations } = this.pageAt(index);
    const marks = (index << PAGE_SHIFT) + this.memory.markDistance;
    this.memory.bytes.fill(0, marks, marks + PAGE_SIZE);
    for (const translation of translations) {
      if (dropped.has(translation)) translations.delete(translation);
      else this.mark(translation);
    }
    if (translations.size === 0) this.pages[index] = undefined;
  }

  private mark({ sources }: Translation): void {
    for (const host of sources) this.memory.bytes[host + this.memory.markDistance] = 1;
  }

  private isReachable(translation: Translation): boolean {
    return translation.hosts.some((host) => this.entriesAt(host).some((entry) => entry.translation === translation));
  }

  private setEntries(host: number, entries: readonly Entry[]): void {
    this.pageAt(host >> PAGE_SHIFT).entries[host & PAGE_OFFSET_MASK] = entries;
    this.profile.noteEntry(host, entries.length > 0);
  }

  private pageAt(index: number): CodePage {
    this.pages[index] ??= { entries: new Array<readonly Entry[]>(PAGE_SIZE).fill(NO_ENTRIES), translations: new Set() };
    return this.pages[index];
  }
}

function pagesOf({ sources }: Translation): number[] {
  return [...new Set(sources.map((host) => host >> PAGE_SHIFT))];
}
