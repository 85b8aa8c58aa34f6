import type { Adapter } from '../adapter/api.ts';
import type { VerifyScript } from '../verify/script.ts';
import type { FixedDisk } from './esdi/fixed-disk.ts';

/** What a stock card may need to know of the system that holds it. */
export interface StockSetting {
  /** The memory on the system board; 2 unless given. */
  readonly boardMemoryMb?: number;
  /** @internal The drive of a disk adapter. */
  readonly disk?: FixedDisk;
  /** The ESDI card's ROM, in place of ours. The card shows its first 16 KB. */
  readonly rom?: Uint8Array;
}

/** A card that comes with the kit. A slot names it with `"card": NAME`. */
export interface StockCard {
  /** The text of its ADF. */
  adfText(setting: StockSetting): string;
  adapter(setting: StockSetting): Adapter;
  /** @internal */
  readonly script?: VerifyScript;
}
