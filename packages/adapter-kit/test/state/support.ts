import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@mca-kit/adf-parser';
import { DisketteMedium } from '@mca-kit/chips';
import type { Card, Observer } from '@mca-kit/mca-bus';
import { readStateFile } from '@mca-kit/pc';
import { type FittedCard, MACHINES, type ModelName } from '@mca-kit/pos-sim';
import type { Machine } from '@mca-kit/ps2';
import { loadCards, loadSystem } from 'mca-kit/system';
import type { TestContext } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { assemble } from '../../../../test/support/nasm.ts';
import { type Adapter, FixedDisk, STOCK_CARDS } from '../../src/index.ts';
import { VirtualSystem, type VirtualSystemOptions } from '../../src/system/index.ts';

export type Options = Partial<VirtualSystemOptions>;
/** Makes the same system anew, with new cards. */
export type Maker = (options?: Options) => VirtualSystem | Promise<VirtualSystem>;

export const DISK_BYTES = 2 ** 20;
/** tour.asm says why. */
export const TOUR_OUTPUT = '20100 20100 20100 7A314 00BB8 0005A ok';

export function systemOf(cards: [adfText: string, adapter: Adapter][], options: Options = {}, model?: ModelName) {
  const fitted: FittedCard[] = [];
  const models: Record<number, Card> = {};
  for (const [index, [text, adapter]] of cards.entries()) {
    const adf = parse(text).model;
    fitted.push({ slot: index + 1, id: adf.id, adf });
    models[index + 1] = adapter.create(adf);
  }
  const system = { machine: MACHINES[model ?? '8580-071'], cards: fitted, coprocessor: true, memoryMb: 2 };
  return new VirtualSystem({ system, cards: models, ...options });
}

/** The memory, ESDI and Dual Async cards. */
export function stockSystem(
  options: Options = {},
  model?: ModelName,
  disk = new FixedDisk(new Uint8Array(DISK_BYTES)),
) {
  const stock = ['memory', 'esdi', 'dual-async'].map((name) => STOCK_CARDS[name]);
  return systemOf(
    stock.map((card) => [card.adfText({}), card.adapter({ disk })]),
    options,
    model,
  );
}

export function tourImage(context: TestContext) {
  return assemble(context, readFileSync(new URL('tour.asm', import.meta.url), 'utf8'));
}

export function disketteOf(image: Uint8Array) {
  return new DisketteMedium(image.slice());
}

/** The system in a folder, which may be one of the examples. */
export async function folderMaker(folder: string, image?: Uint8Array) {
  const system = await loadSystem(folder);
  return async (options: Options = {}) =>
    new VirtualSystem({ system, cards: await loadCards(system), diskettes: [image && disketteOf(image)], ...options });
}

export function exampleMaker(context: TestContext, name: string) {
  const folder = join(ROOT, 'examples', name);
  const included = (text: string): string =>
    text.replace(/%include "(.*)"/g, (_, file) => included(readFileSync(join(folder, '../common', file), 'utf8')));
  return folderMaker(folder, assemble(context, included(readFileSync(join(folder, 'guest.asm'), 'utf8'))));
}

/** Numbers from 0 up to 1. */
export function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A digest of all that happens on the channel, with its times. It can follow one machine after another. */
export class ChannelDigest {
  events = 0;
  digest = 0;
  /** When DMA and bus masters had cycles. */
  readonly transferSeconds: number[] = [];

  follow({ channel }: Machine) {
    let isFollowing = false;
    const add = (...values: number[]) => {
      // An observer is first told of the lines that are active already.
      if (!isFollowing) return;
      this.events++;
      for (const value of values) this.digest = (Math.imul(this.digest, 1000003) + (value % 2 ** 32)) | 0;
    };
    const observer: Observer = {
      cycle: ({ startTicks, durationTicks, address, data, bytes, write, master, startNs }) => {
        add(startTicks, durationTicks, address, data, bytes, Number(write), master.level);
        if (master.slot > 0) this.transferSeconds.push(startNs / 1e9);
      },
      arbitration: ({ startTicks, grantTicks, level }) => add(startTicks, grantTicks, level),
      line: ({ atTicks, slot, active }) => add(atTicks, slot, Number(active)),
    };
    channel.observe(observer);
    isFollowing = true;
  }
}

/** Every value in a state, by its path. */
export function valuesIn(state: Uint8Array) {
  const values = new Map<string, unknown>();
  const walk = (value: unknown, path: string) => {
    if (ArrayBuffer.isView(value)) values.set(path, Buffer.from(value.buffer, value.byteOffset, value.byteLength));
    else if (typeof value !== 'object' || value === null) values.set(path, value);
    else for (const [key, item] of Object.entries(value)) walk(item, `${path}/${key}`);
  };
  walk(readStateFile(state), '');
  return values;
}

/** The paths in the first state at which the second has another value. */
export function differences(one: Uint8Array, other: Uint8Array) {
  const others = valuesIn(other);
  const isSame = (value: unknown, path: string) =>
    others.has(path) &&
    (value instanceof Buffer ? value.equals(others.get(path) as Buffer) : Object.is(value, others.get(path)));
  return [...valuesIn(one)].filter(([path, value]) => !isSame(value, path)).map(([path]) => path);
}

export function runToHalt(system: VirtualSystem) {
  system.run(30, () => system.machine.haltedForGood);
  return system;
}
