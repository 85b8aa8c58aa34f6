import { type Adf, irqLine } from '@mca-kit/adf-parser';
import { decodePos } from '@mca-kit/pos-sim';
import type { Space } from '@mca-kit/sim';
import type { AdapterCard } from './adapter-card.ts';
import type {
  AdapterContext,
  ArbiterOptions,
  CardOptions,
  Interrupt,
  Region,
  RegionOptions,
  Requester,
} from './api.ts';
import { AudioMixer } from './audio.ts';
import { checkedOptions } from './checked-options.ts';
import { CLAIM_KINDS, claimFinder, isChannelIrq, itemIndex } from './claims.ts';
import { InterruptLatches } from './interrupt.ts';
import { finishRom } from './option-rom.ts';
import { currentValue } from './part.ts';
import { plainRom, readLittleEndian } from './plain-memory.ts';
import { DecodedRegion } from './region.ts';
import { dmaRequester, type LevelDecoder, masterRequester } from './requester.ts';
import { CardTimer } from './timer.ts';

/** The face that a card's author sees: each method adds a part to `card`. */
export function createAdapterContext(card: AdapterCard, adf: Adf, cardOptions: CardOptions): AdapterContext {
  const { authorship } = card;
  const pos = card.registers.options;
  let { choices } = decodePos(adf, pos);
  // The first part, so that every other one finds the choices up to date.
  card.add({ configure: () => ({ choices } = decodePos(adf, pos)) });
  const latches = card.add(new InterruptLatches());
  const mixer = card.add(new AudioMixer());

  function addRegion(space: Space, options: RegionOptions): Region {
    const decodesItself = 'base' in options || options.decode !== undefined;
    const find = decodesItself ? undefined : claimFinder(adf, CLAIM_KINDS[space], options);
    const region = card.add(new DecodedRegion(options, find && (() => find(choices))));
    card.regions[space].push(region);
    authorship.parts.push({ kind: CLAIM_KINDS[space], followsAdf: !decodesItself, hasSize: 'size' in options });
    if (options.waitNs) authorship.own.add('wait');
    return region;
  }

  function levelOf(kind: 'irq' | 'arb', options: ArbiterOptions, dmaWidth?: 8 | 16): LevelDecoder {
    authorship.parts.push({ kind, followsAdf: !('level' in options), hasSize: false, dmaWidth });
    if (options.fairness !== undefined) authorship.own.add('fairness');
    if ('level' in options) return () => currentValue(options.level);
    const find = claimFinder(adf, kind, options);
    return () => find(choices)?.level;
  }

  return {
    get id(): number {
      authorship.noteIdRead();
      return card.id;
    },
    set id(id: number) {
      authorship.noteIdSet(id);
      card.id = id;
    },
    get pos(): readonly number[] {
      return [...pos];
    },
    get enabled(): boolean {
      return card.registers.enabled;
    },
    options: cardOptions,
    get nowNs(): number {
      return card.connector?.nowNs ?? 0;
    },
    choice(prompt): string | undefined {
      const item = itemIndex(adf, prompt);
      authorship.askedItems.add(adf.items[item]);
      return choices[item]?.name;
    },

    ports: (options) => addRegion('io', checkedOptions('ports', options)),
    memory: (options) => addRegion('memory', checkedOptions('memory', options)),
    rom(image, options = {}): Region {
      if (typeof image !== 'function') {
        return addRegion('memory', { ...checkedOptions('rom', options), ...plainRom(finishRom(image)) });
      }
      let rom: Uint8Array | undefined;
      card.add({ configure: () => (rom = undefined) });
      return addRegion('memory', {
        ...checkedOptions('rom', options),
        read(offset, bytes) {
          rom ??= finishRom(image());
          return readLittleEndian(rom, offset, bytes);
        },
      });
    },
    interrupt(options = {}): Interrupt {
      const level = levelOf('irq', checkedOptions('interrupt', options));
      return latches.add(() => {
        const wanted = level();
        // A level that the connector does not carry reaches nothing.
        return wanted !== undefined && isChannelIrq(wanted) ? irqLine(wanted) : undefined;
      });
    },
    dma(options): Requester {
      if (checkedOptions('dma', options).waitNs) authorship.own.add('wait');
      return card.add(dmaRequester(options, levelOf('arb', options, options.width ?? 8)));
    },
    busMaster(options): Requester {
      authorship.own.add('bus-master');
      return card.add(masterRequester(checkedOptions('busMaster', options), levelOf('arb', options)));
    },
    timer: (callback) => card.add(new CardTimer(callback)),
    audio: () => mixer.add(),
    pin: (name, onDriven) => card.pins.add(name, onDriven),
    channelCheck(status): void {
      if (card.connector) card.registers.raiseChannelCheck(card.connector.channelCheck, status);
    },

    posReadback(index, read): void {
      authorship.own.add('readback');
      card.readbacks.set(index, read);
    },
    subaddresses(space): void {
      card.registers.subaddressSpace = space;
    },
    onReset: (callback) => void card.resetCallbacks.push(callback),
    onConfigure: (callback) => void card.configureCallbacks.push(callback),
    onEnd: (callback) => void card.endCallbacks.push(callback),
  };
}
