// The hazards that a bus's own monitor finds, and waits that only one of the buses allows.
import type { IsaRuleName } from '@mca-kit/isa-bus';
import type { RuleName } from '@mca-kit/mca-bus';
import { type BusFinding, describeAddress } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, DmaTransfer } from './bus-events.ts';
import type { HazardName } from './hazards.ts';
import { programLocation, type WatchedRun } from './watched-run.ts';

const ISA_WAIT_LIMIT_NS = 2500;

type Rule = RuleName | IsaRuleName;

const HAZARD_OF_RULE: Readonly<Record<string, HazardName | undefined>> = {
  'burst-timeout': 'tenure-limit',
  'master-holds-refresh': 'tenure-limit',
  'master-timeout': 'tenure-limit',
  'disabled-card-active': 'no-card-enable',
  'aen-ignored': 'aen-decode',
  'memcs16-block': 'memory-width',
  'dma-width': 'dma-channel-width',
} satisfies Partial<Record<Rule, HazardName>>;

/** Other watchers find these for themselves, on both buses. */
const HAZARD_THAT_COVERS: Readonly<Record<string, HazardName | undefined>> = {
  'early-eoi': 'interrupt-not-cleared',
  'level-irq-held': 'interrupt-not-cleared',
  'irq-conflict': 'interrupt-shared',
  'iochrdy-timeout': 'wait-limit',
  'dma-wrap': 'dma-boundary',
} satisfies Partial<Record<Rule, HazardName>>;

/** The hazard that says the same as a finding. */
export function hazardOfRule(rule: string): HazardName | undefined {
  return HAZARD_OF_RULE[rule] ?? HAZARD_THAT_COVERS[rule];
}

export class MonitorHazards implements BusWatcher {
  constructor(private readonly run: WatchedRun) {}

  finding({ rule, slot, message }: BusFinding): void {
    const name = HAZARD_OF_RULE[rule];
    // The kit's VGA card widens its ROM only beside a user's 16-bit memory, which is reported too.
    if (!name || (name === 'memory-width' && !this.run.cards.some((card) => card.slot === slot))) return;
    this.run.sightings.add({ name, slot, message, location: programLocation(this.run) });
  }

  cardCycle({ slot, space, address, waitNs }: CardCycle): void {
    if (waitNs > ISA_WAIT_LIMIT_NS) this.reportWait(slot, waitNs, `a cycle at ${describeAddress(space, address)}`);
  }

  dmaTransfer({ slot, waitNs }: DmaTransfer): void {
    if (waitNs > ISA_WAIT_LIMIT_NS) this.reportWait(slot, waitNs, 'a DMA transfer');
  }

  private reportWait(slot: number, waitNs: number, what: string): void {
    const message = `the card stretched ${what} by ${(waitNs / 1000).toFixed(2)} us`;
    this.run.sightings.add({ name: 'wait-limit', slot, message, location: programLocation(this.run) });
  }
}
