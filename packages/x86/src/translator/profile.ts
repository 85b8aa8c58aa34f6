import { PAGE_FRAME_MASK, PAGE_SIZE } from '../memory/layout.ts';
import type { Slice } from '../state/timing.ts';

/** A long run of the interpreter, such as a repeated string instruction, counts as an arrival for each 128 clocks. */
const CLOCKS_PER_ARRIVAL_SHIFT = 7;
const MAX_HEAT = 0x7fff;
const PATCHES_TOLERATED = 2;
/** Half a second: a program that is loaded over an earlier one is not patching it. */
const PATCH_MEMORY_CLOCKS = 1 << 23;
const MAX_PATCHED_BYTES = 4096;

interface Patches {
  readonly count: number;
  readonly lastClocks: number;
}

/** What the interpreter has seen of each byte of storage, by host address. */
export class Profile {
  /** The host commits only the parts of these that stand for code. */
  private readonly executed: Uint8Array;
  private readonly heat: Int16Array;
  private readonly patches: Map<number, Patches> = new Map();
  /** Where the interpreter last took over, and with what budget. */
  private runHost: number = 0;
  private runBudget: number = 0;

  constructor(
    hostBytes: number,
    private readonly slice: Slice,
  ) {
    this.executed = new Uint8Array(hostBytes);
    this.heat = new Int16Array(hostBytes);
  }

  noteExecuted(host: number): void {
    this.executed[host] = 1;
  }

  hasRun(host: number): boolean {
    return this.executed[host] !== 0;
  }

  /** Control has arrived at code that has no translation. */
  startRun(host: number): void {
    this.runHost = host;
    this.runBudget = this.slice.budget;
  }

  endRun(): void {
    if (this.runHost === 0) return;
    const arrivals = 1 + (Math.max(this.runBudget - this.slice.budget, 0) >> CLOCKS_PER_ARRIVAL_SHIFT);
    this.heat[this.runHost] = Math.min(this.heat[this.runHost] + arrivals, MAX_HEAT);
    this.runHost = 0;
  }

  /** About how often control has arrived here. */
  heatAt(host: number): number {
    return this.heat[host];
  }

  /** How far from `host` lie the other places in its page that are at least half as hot. */
  warmNeighbours(host: number, heat: number): number[] {
    const start = host & PAGE_FRAME_MASK;
    const distances = [];
    for (let other = start; other < start + PAGE_SIZE; other++) {
      if (2 * this.heat[other] >= heat) distances.push(other - host);
    }
    return distances;
  }

  /** Starts the count again; from far below zero if there was nothing here to translate. */
  cool(host: number, wasTranslated: boolean): void {
    this.heat[host] = wasTranslated ? 0 : -MAX_HEAT;
  }

  notePatch(host: number): void {
    if (this.patches.size === MAX_PATCHED_BYTES) this.patches.clear();
    this.patches.set(host, { count: this.recentPatches(host) + 1, lastClocks: this.slice.clocks });
  }

  /** Such a byte is not built into a translation. */
  isOftenPatched(host: number): boolean {
    return this.recentPatches(host) >= PATCHES_TOLERATED;
  }

  private recentPatches(host: number): number {
    const patches = this.patches.get(host);
    return patches && this.slice.clocks - patches.lastClocks < PATCH_MEMORY_CLOCKS ? patches.count : 0;
  }
}
