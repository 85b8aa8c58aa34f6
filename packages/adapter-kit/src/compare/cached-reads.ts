// Dual-ported RAM under the 386XT's cache. The cached run cannot see that the card changed a byte, but the other run can.
import { type CodeLocation, KB, MB } from '@mca-kit/sim';
import type { BusWatcher, CardCycle } from './bus-events.ts';
import { isBlockMove, programLocation, type WatchedRun } from './watched-run.ts';

const CACHE_PORT = 0x460;
const CACHE_ON = 0x01;
const PAGE_BYTES = 4 * KB;
const UNSEEN = -1;
const MAX_CHANGES_KEPT = 4096;

export interface ChangedByte {
  readonly slot: number;
  readonly address: number;
  readonly location: CodeLocation | undefined;
}

export class CachedReads implements BusWatcher {
  /** Bytes that read otherwise than the processor or a master last saw them. */
  readonly changed: ChangedByte[] = [];
  private readonly pages: Map<number, Int16Array> = new Map();
  /** The pages that were read while the cache was on. */
  private readonly cachedPages: Set<number> = new Set();
  private isCacheOn: boolean = false;

  constructor(private readonly run: WatchedRun) {
    if (run.name !== 'ami-386xt') return;
    run.machine.watchPorts((port, _size, value, isWrite) => {
      if (isWrite && port === CACHE_PORT) this.isCacheOn = (value & CACHE_ON) !== 0;
    });
  }

  hasCached(address: number): boolean {
    return this.cachedPages.has(Math.floor(address / PAGE_BYTES));
  }

  cardCycle(cycle: CardCycle): void {
    const { slot, space, write, address } = cycle;
    const { machine } = this.run;
    if (space !== 'memory' || address < MB || (machine.isInRom && !isBlockMove(machine, cycle))) return;
    if (!write && this.isCacheOn) this.cachedPages.add(Math.floor(address / PAGE_BYTES));
    if (!this.note(cycle) || write || this.changed.length >= MAX_CHANGES_KEPT) return;
    this.changed.push({ slot, address, location: programLocation(this.run) });
  }

  /** The cache sees these writes. */
  masterCycle(cycle: CardCycle): void {
    if (cycle.space === 'memory' && cycle.write && this.pages.has(Math.floor(cycle.address / PAGE_BYTES)))
      this.note(cycle);
  }

  dmaTransfer({ toMemory, ...transfer }: { toMemory: boolean } & Omit<CardCycle, 'space' | 'write'>): void {
    this.masterCycle({ ...transfer, space: 'memory', write: toMemory });
  }

  /** Returns whether any byte was known to be another. */
  private note({ address, bytes, data }: CardCycle): boolean {
    const number = Math.floor(address / PAGE_BYTES);
    const page = this.pages.get(number) ?? new Int16Array(PAGE_BYTES).fill(UNSEEN);
    this.pages.set(number, page);
    let differs = false;
    for (let byte = 0; byte < bytes; byte++) {
      const [offset, value] = [(address + byte) % PAGE_BYTES, (data >>> (8 * byte)) & 0xff];
      differs ||= page[offset] !== UNSEEN && page[offset] !== value;
      page[offset] = value;
    }
    return differs;
  }
}
