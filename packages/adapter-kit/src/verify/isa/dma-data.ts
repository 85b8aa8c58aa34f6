// What a DMA slave does with the data that it is sent, and what it sends. Each run differs from the first in one thing, so
// any difference in the outcome comes from that.
import { contains, formatHex } from '@mca-kit/sim';
import { DMA_BUFFER } from '../../bench/bench-base.ts';
import type { DataPlace } from '../registers.ts';
import { SETTLE_NS } from '../session-base.ts';
import {
  bytesOfChannel,
  fastestTiming,
  isAsking,
  othersChannels,
  provokeUnserved,
  type Request,
  transferOf,
} from './dma-request.ts';
import { type Levels, NEUTRAL_PORT, outputLevels, portLevels } from './levels.ts';
import type { IsaSession } from './session.ts';

/** Enough to make a stereo sample. */
const OWN_DATA: readonly number[] = [0xa55a, 0x693c, 0x0ff1, 0x8247];
/** Each step outlasts the hold of steady data. */
const PAUSE_NS = 1000;
/** What differs after such delays runs by itself. */
const DELAYS_NS: readonly number[] = [370, 1730, 9110];
const LAST_OFFSET = 0xffff;
const PORTS_AS_ADDRESSES = 8;

/** How a run differs from the first. */
interface Change {
  readonly invertsOwn?: boolean;
  readonly invertsOthers?: boolean;
  readonly hasLeastWindow?: boolean;
  /** The other channels' transfers have no command. */
  readonly verifiesOthers?: boolean;
  readonly delayNs?: number;
  /** SA0 to SA15 in the card's own transfers. */
  readonly offset?: number;
}

export function tryDmaData(session: IsaSession, request: Request): void {
  const { ledger } = session;
  const { claim, channel } = request;
  if (!session.pins) return;
  // Memory of the card's own that lies in the buffer takes part in the transfers.
  const buffer = { start: DMA_BUFFER, end: DMA_BUFFER + LAST_OFFSET };
  const places = session.places().filter(({ space, address }) => space === 'io' || !contains(buffer, address));
  const first = run(session, request, places, {});
  if (!first) return;
  const changedBy = (change: Change): [name: string, level: number][] =>
    [...(run(session, request, places, change) ?? [])].filter(([key, value]) => first.get(key) !== value);
  const differenceWith = (change: Change, counts: (name: string) => boolean = () => true): string | undefined => {
    const [name, level] = changedBy(change).find(([key]) => counts(key)) ?? [];
    return name && `${name} ${formatHex(level ?? 0, 2)} and not ${formatHex(first.get(name) ?? 0, 2)}`;
  };
  const isSource = request.direction === 'from-card';

  const foreign = !isSource && differenceWith({ invertsOthers: true });
  if (foreign) {
    const seen = `the data of another channel reach it: ${foreign} (does -DACK${channel} qualify -IOW?)`;
    session.fail('dma-data', claim, `the card to take data only with -DACK${channel}`, seen, 'other');
    return;
  }
  const isSteady = (name: string): boolean =>
    DELAYS_NS.every((delayNs) => !changedBy({ delayNs }).some(([key]) => key === name));
  const counted = differenceWith({ verifiesOthers: true }, isSteady);
  if (counted) {
    const seen = `those of other channels change it: ${counted} (does -DACK${channel} qualify -IOR and -IOW?)`;
    session.fail('dma-data', claim, `the card to heed commands only with -DACK${channel}`, seen, 'other');
    return;
  }
  // An output that shows no data may show the address, and do no harm.
  const showsData = isSource ? [] : changedBy({ invertsOwn: true }).map(([name]) => name);
  const matters = (name: string): boolean => showsData.includes(name) || !name.endsWith(' was');
  const ports = places.filter(({ space }) => space === 'io').slice(0, PORTS_AS_ADDRESSES);
  for (const offset of [...ports.map(({ address }) => address), LAST_OFFSET]) {
    const moved = differenceWith({ offset }, (name) => matters(name) && isSteady(name));
    if (!moved) continue;
    const seen = `${moved}, with ${formatHex(offset, 4)} on SA (that is the memory's address: -DACK alone selects the card)`;
    session.fail('dma-data', claim, 'a transfer to go alike at every address', seen, 'address');
    return;
  }
  if (isSource) {
    ledger.pass('dma-data', "what the card sends depends on neither the address nor another channel's transfers");
    return;
  }
  if (showsData.length === 0) {
    ledger.notTested('dma-data', `no port and no output shows the data of a transfer on channel ${channel}`);
    return;
  }
  const spoiled = differenceWith({ hasLeastWindow: true });
  if (spoiled) {
    const seen = `${spoiled} (it is not valid when -IOW starts, and is gone soon after its end)`;
    session.fail('dma-data', claim, 'the card to take the data as -IOW ends', seen, 'window');
  }
  ledger.pass('dma-data', "the card takes its own channel's data as -IOW ends, and no other's");
}

function run(session: IsaSession, request: Request, places: readonly DataPlace[], change: Change): Levels | undefined {
  const { bench } = session;
  const pins = provokeUnserved(session, request) ? session.pins : undefined;
  if (!pins) return undefined;
  const own = transferOf(request, fastestTiming(session, request));
  const sendOthers = (): void => {
    for (const channel of othersChannels(session)) {
      const value = change.invertsOthers ? 0xffff : 0;
      const transfer = { ...transferOf({ ...request, channel }, 'compatible'), value, isOwn: false };
      pins.probeTransfer(change.verifiesOthers ? { ...transfer, operation: 'verify' } : transfer);
    }
  };
  const address = (DMA_BUFFER + (change.offset ?? 0)) & -bytesOfChannel(request.channel);
  const sent: Levels = new Map();
  if (change.delayNs) bench.advance(change.delayNs);
  sendOthers();
  for (const [index, data] of OWN_DATA.entries()) {
    if (!isAsking(session, request.channel)) break;
    const value = change.invertsOwn ? data ^ 0xfffe : data;
    if (own.operation === 'to-memory')
      sent.set(`transfer ${index + 1} gave`, pins.probeTransfer({ ...own, address }).value);
    else pins.probeTransfer({ ...own, address, value, isSteady: !change.hasLeastWindow });
    bench.advance(PAUSE_NS);
  }
  sendOthers();
  // A buffer or a latch that follows SD in every write forgets the transfers.
  for (const write of [false, true]) session.touch('io', NEUTRAL_PORT, write);
  bench.advance(SETTLE_NS);
  return new Map([...sent, ...outputLevels(pins), ...portLevels(session, places)]);
}
