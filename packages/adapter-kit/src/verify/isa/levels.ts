// What can be seen of a design's state. A design does the same in two runs that have the same edges, so a trial can change
// one thing and compare.
import { describeAddress } from '@mca-kit/sim';
import type { IsaVerilogCard } from '../../verilog/isa-design.ts';
import { type DataPlace, read } from '../registers.ts';
import type { IsaSession } from './session.ts';

/** The POST code port, which is no card's. */
export const NEUTRAL_PORT = 0x80;

/** By the words that go before each in a message, such as "port 0300h read". */
export type Levels = Map<string, number>;

/** The card-side outputs, and the IRQ and DRQ pins. */
export function outputLevels(card: IsaVerilogCard): Levels {
  const sampler = card.outputSampler();
  const sample = sampler.sample();
  return new Map(sampler.names.map((name, at) => [`${name} was`, (sample[2 * at] | sample[2 * at + 1]) >>> 0]));
}

export function portLevels({ bench }: IsaSession, places: readonly DataPlace[]): Levels {
  return new Map(places.map((place) => [`${describeAddress(place.space, place.address)} read`, read(bench, place)]));
}
