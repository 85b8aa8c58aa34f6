// `mca-kit`: writing and testing cards.
import { defineAdapter, defineChips, defineScript, textRom } from '@mca-kit/adapter-kit';
import { openBench, provideKit } from '@mca-kit/adapter-kit/node';

export {
  type Adapter,
  type AdapterContext,
  type ArbiterOptions,
  type ArbitrationStimulus,
  type AudioOutput,
  type Bench,
  type BusMasterOptions,
  type CardModel,
  type CardOptions,
  type ChipBoard,
  type ChipPin,
  type ChipPinOptions,
  type Chips,
  type Choices,
  type ClaimSelector as Claim,
  type Configurable,
  type DataPort,
  type DmaOptions,
  type DmaRun,
  defineAdapter,
  defineChips,
  defineScript,
  type Engine,
  type Interrupt,
  type InterruptOptions,
  type InterruptStimulus,
  type Pin,
  type Placement,
  type Region,
  type RegionOptions,
  type Requester,
  type Stimulus,
  type Timer,
  textRom,
  type VerifyScript,
} from '@mca-kit/adapter-kit';
export { type BenchOptions, type OpenBench, openBench } from '@mca-kit/adapter-kit/node';
export type { SubaddressSpace, Width } from '@mca-kit/mca-bus';
export type { MasterPort, Size } from '@mca-kit/sim';

provideKit({
  'mca-kit': async () => ({ defineAdapter, defineChips, defineScript, openBench, textRom }),
  'mca-kit/adf': () => import('./adf.ts'),
  'mca-kit/bus': () => import('./bus.ts'),
  'mca-kit/config': () => import('./config.ts'),
  'mca-kit/machine': () => import('./machine.ts'),
  'mca-kit/isa': () => import('./isa.ts'),
});
