// What a DMA slave does with the data that it is sent. Every run here has the same edges on every line but SD, so any
// difference between two of them comes from the data.
import { describeAddress, formatHex } from '@mca-kit/sim';
import { type DataPlace, read } from '../registers.ts';
import { SETTLE_NS } from '../session-base.ts';
import { fastestTiming, isAsking, othersChannels, provokeUnserved, type Request, transferOf } from './dma-request.ts';
import type { IsaSession } from './session.ts';

/** Enough to make a stereo sample. */
const OWN_DATA: readonly number[] = [0xa55a, 0x693c, 0x0ff1, 0x8247];
/** The POST code port, which is no card's. */
const NEUTRAL_PORT = 0x80;
/** Each step outlasts the hold of steady data. */
const PAUSE_NS = 1000;

/** How a run differs from the first. */
interface Change {
  readonly invertsOwn?: boolean;
  readonly invertsOthers?: boolean;
  readonly hasLeastWindow?: boolean;
}

/** By the output or the address that gave each. */
type Levels = Map<string, number>;

export function tryDmaData(session: IsaSession, request: Request): void {
  const { ledger } = session;
  const { claim, channel } = request;
  if (!session.pins || request.direction === 'from-card') return;
  const places = session.places();
  const first = run(session, request, places, {});
  if (!first) return;
  const differenceWith = (change: Change): string | undefined => {
    const [name, level] =
      [...(run(session, request, places, change) ?? [])].find(([key, value]) => first.get(key) !== value) ?? [];
    return name && `${name} ${formatHex(level ?? 0, 2)} and not ${formatHex(first.get(name) ?? 0, 2)}`;
  };

  const foreign = differenceWith({ invertsOthers: true });
  if (foreign) {
    const seen = `the data of another channel reach it: ${foreign} (does -DACK${channel} qualify -IOW?)`;
    session.fail('dma-data', claim, `the card to take data only with -DACK${channel}`, seen, 'other');
    return;
  }
  if (!differenceWith({ invertsOwn: true })) {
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
      pins.probeTransfer({ ...transferOf({ ...request, channel }, 'compatible'), value, isOwn: false });
    }
  };
  sendOthers();
  for (const data of OWN_DATA) {
    if (!isAsking(session, request.channel)) break;
    pins.probeTransfer({ ...own, value: change.invertsOwn ? data ^ 0xfffe : data, isSteady: !change.hasLeastWindow });
    bench.advance(PAUSE_NS);
  }
  sendOthers();
  // A buffer or a latch that follows SD in every write forgets the transfers.
  session.touch('io', NEUTRAL_PORT, true);
  bench.advance(SETTLE_NS);
  const sampler = pins.outputSampler();
  const sample = sampler.sample();
  return new Map([
    ...sampler.names.map((name, at): [string, number] => [`${name} was`, (sample[2 * at] | sample[2 * at + 1]) >>> 0]),
    ...places.map((place): [string, number] => [
      `${describeAddress(place.space, place.address)} read`,
      read(bench, place),
    ]),
  ]);
}
