// No program reaches for a card that is disabled, so a card that is live from reset has to be tried.
import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { ADAPTER_SETUP_PORT, BOARD_SETUP_PORT, CARD_SETUP, type Channel, POS_BASE, POS2 } from '@mca-kit/mca-bus';
import { describeAddress, slotsIn } from '@mca-kit/sim';
import type { Sighting } from './hazards.ts';
import type { WatchedCard } from './watched-run.ts';

const BOARD_OUT_OF_SETUP = 0xff;

/** Disables the card for good, and reads the start of each of its ranges. */
export function tryDisabled(channel: Channel, { slot, claims }: WatchedCard): Sighting | undefined {
  channel.writeIo(BOARD_SETUP_PORT, BOARD_OUT_OF_SETUP);
  channel.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (slot - 1));
  channel.writeIo(POS_BASE + POS2, channel.readIo(POS_BASE + POS2) & ~CARD_ENABLE);
  channel.writeIo(ADAPTER_SETUP_PORT, 0);
  for (const { kind, start } of claims) {
    if (kind === 'io') channel.readIo(start);
    else if (kind === 'mem') channel.readMemory(start);
    else continue;
    if (![...slotsIn(channel.lastCycle.selectedSlots)].includes(slot)) continue;
    const place = describeAddress(kind === 'io' ? 'io' : 'memory', start);
    return {
      name: 'no-card-enable',
      slot,
      message: `the card was disabled after the run, and still answered ${place}`,
    };
  }
  return undefined;
}
