// What a saved state holds of the Micro Channel, and of the cards in its slots.
import {
  anotherSystem,
  eachOf,
  formatRange,
  joined,
  Layout,
  type LineDriver,
  type Saved,
  type SharedLine,
  StateError,
  type View,
} from '@mca-kit/sim';
import type { ArbitrationBus } from '../arbitration/contest.ts';
import type { ControlPoint } from '../arbitration/control-point.ts';
import type { Request, Requests } from '../arbitration/requests.ts';
import type { CardSaving } from '../card.ts';
import type { Channel } from '../channel.ts';
import type { Master } from '../cycles/cycle.ts';
import type { InterruptWatch } from '../monitor/interrupt-watch.ts';
import type { PosRegisters } from '../pos-registers.ts';
import type { Slot } from '../slot.ts';

/** Names a driver or an arbiter: its slot, and how many of that slot's come before it. */
interface Place {
  readonly slot: number;
  readonly index: number;
}

function placeOf<T extends { readonly slot: number }>(item: T, all: readonly T[]): Place {
  return { slot: item.slot, index: all.filter(({ slot }) => slot === item.slot).indexOf(item) };
}

function itemAt<T extends { readonly slot: number }>({ slot, index }: Place, all: readonly T[]): T | undefined {
  return all.filter((item) => item.slot === slot)[index];
}

function requestAt(place: Place, { list }: Requests): Request {
  const request = list.filter(({ contender }) => contender.slot === place.slot)[place.index];
  if (!request) throw anotherSystem(`more arbiters in slot ${place.slot}`, 'fewer');
  return request;
}

function placeOfRequest(request: Request | undefined, { list }: Requests): Place | undefined {
  return (
    request &&
    placeOf(
      request.contender,
      list.map(({ contender }) => contender),
    )
  );
}

/** The line's driver is restored with the line. */
export function posRegistersLayout(line: () => Slot['channelCheck']): Layout<PosRegisters> {
  return new Layout<PosRegisters>({
    values: 'ready options subaddress',
    parts: {
      check: {
        of: (registers) => registers['check'] && { status: registers['check'].status },
        into: (registers, saved) => saved && registers.raiseChannelCheck(line(), saved.status),
      },
    },
    unsaved: 'id subaddressSpace',
  });
}

function savingOf({ card, slot }: Slot): CardSaving {
  const { saving } = card;
  if (!saving)
    throw new StateError(`the model in slot ${slot} was not recorded; make the machine with "savable: true"`);
  return saving;
}

function rangesOf({ backplane, slot }: Slot): string {
  const { io, memory } = backplane.decoder.map['ranges'][slot];
  return JSON.stringify([io, memory].map((ranges) => ranges.map(({ start, end }) => [start, end])));
}

function describeRanges(text: string): string {
  const ranges: [number, number][] = JSON.parse(text).flat();
  return joined(ranges.map(([start, end]) => formatRange({ start, end }))) || 'no address';
}

const CARD: View<Slot> = {
  of: (slot, saving) => ({ kind: savingOf(slot).kind, state: savingOf(slot).save(saving), ranges: rangesOf(slot) }),
  into(slot, { kind, state, ranges }, restoring): void {
    const saving = savingOf(slot);
    const where = `in slot ${slot.slot}`;
    if (kind !== saving.kind) throw anotherSystem(`${kind} ${where}`, saving.kind);
    // What a card does on its way back is no fault.
    const { inReset } = slot;
    slot.inReset = true;
    saving.restore(state, restoring);
    slot.inReset = inReset;
    if (rangesOf(slot) === ranges) return;
    throw anotherSystem(`the card ${where} at ${describeRanges(ranges)}`, `it at ${describeRanges(rangesOf(slot))}`);
  },
};

const SLOT = new Layout<Slot>({
  values: 'enabled inReset',
  parts: { card: CARD },
  unsaved: 'backplane slot width matchedMemory channelCheck posSlave follower drivers arbiters',
});

/** Restore the cards before all else, since they drive the lines on their way back. */
export const CARDS_STATE: View<Channel> = {
  of(channel, saving): Saved {
    const slots = channel['engine'].decoder.slots.filter((slot) => slot !== undefined);
    return Object.fromEntries(slots.map((slot) => [slot.slot, SLOT.save(slot, saving)]));
  },
  into(channel, saved, restoring): void {
    for (const slot of channel['engine'].decoder.slots) if (slot) SLOT.restore(saved[slot.slot], slot, restoring);
  },
};

const MODEL_ARBITER = new Layout({
  values: 'burst fairness yieldAfterNs requesting level=assignedLevel competing',
  unsaved: 'slot hasPins dmaSlave busMaster',
});

const REQUEST = new Layout<Request>({
  values: 'preempting changedTicks waitingSinceTicks preempted preemptedInBurst competing driven others',
  parts: {
    // One with pins is saved with its card.
    contender: {
      of: ({ contender }, saving) => (contender.hasPins ? undefined : MODEL_ARBITER.save(contender, saving)),
      into: ({ contender }, saved, restoring) => saved && MODEL_ARBITER.restore(saved, contender, restoring),
    },
  },
});

const REQUESTS = new Layout<Requests>({
  values: 'lastOwnerSlot preemptSinceTicks holdInactive',
  parts: {
    list: {
      of: (requests, saving) =>
        requests.list.map((request) => ({ ...placeOfRequest(request, requests), ...REQUEST.save(request, saving) })),
      into(requests, saved: Saved[], restoring) {
        const known = saved.map((entry) => REQUEST.restore(entry, requestAt(entry, requests), restoring));
        // Their order settles a tie.
        requests.list.splice(0, requests.list.length, ...new Set([...known, ...requests.list]));
      },
    },
    owner: {
      of: (requests) => placeOfRequest(requests.owner, requests),
      into(requests, saved) {
        requests.owner = saved && requestAt(saved, requests);
      },
    },
  },
  unsaved: 'context dma',
});

const OWNER_PORT = new Layout({
  values: 'width level slot',
  unsaved: 'kind pace engine tenure slave terminalCount ioStartTicks ioExtended pulsesTerminalCount',
});

const CONTROL_POINT = new Layout<ControlPoint>({
  values: `busy arbitrating holdUntilTicks contestDue processorWelcome stalledSinceTicks starved contestTicks bookedTicks
    bookedRefreshes bookedMasked`,
  parts: {
    register: new Layout({ values: 'processorCycles extended maskedSinceTicks timedOut lastLevel', unsaved: 'clock' }),
    usage: new Layout({
      values: 'arbitrationTicks',
      parts: { counters: eachOf(new Layout({ values: 'slots grants ownedTicks worstLatencyTicks' })) },
    }),
    requests: REQUESTS,
    bus: new Layout<ArbitrationBus>({ values: 'rounds roundCount lines slots', unsaved: 'monitor winner' }),
    winner: {
      of: (control) => placeOfRequest(control['bus'].winner, control['requests']),
      into(control, saved) {
        control['bus'].winner = saved && requestAt(saved, control['requests']);
      },
    },
    tenure: new Layout({
      values: 'bursting releaseTicks level grantTicks firstCycle',
      parts: { dmaPort: OWNER_PORT, masterPort: OWNER_PORT },
      unsaved: 'context engine requests clock master',
    }),
  },
  unsaved: 'context engine refresh clock',
});

const DMA_REGISTER = new Layout({ values: 'current base', unsaved: 'mask' });

const DMA = new Layout({
  values: 'functionRegister bytePointer',
  parts: {
    channels: eachOf(
      new Layout({
        values: 'level mode countsWords masked cascade autoInitialise reachedTerminalCount hasHadBus',
        parts: { memoryAddress: DMA_REGISTER, ioAddress: DMA_REGISTER, count: DMA_REGISTER },
      }),
    ),
  },
});

/** The next arbitration waits for the end of the last cycle. */
const ENGINE = new Layout({
  values: 'cycleCount',
  parts: {
    cycle: new Layout({
      values: `kind space write address bytes width terminalCount startTicks durationTicks waitTicks cutOff offeredBytes
        offeredData signedData selectedSlots feedbackSlots board setupSlot`,
      unsaved: 'master pace channelWidth',
    }),
    decoder: new Layout({ values: 'listeningSlots', unsaved: 'monitor setup answers map slots followers ramSlave' }),
  },
  unsaved: 'context setup clock owner',
});

const LAST_MASTER: View<Channel> = {
  of: ({ lastCycle }) => lastCycle.master.kind,
  into(channel, kind: Master['kind']): void {
    const tenure = channel['control']['tenure'];
    const { cycle } = channel['engine'];
    cycle.master = { processor: channel['processor'], dma: tenure['dmaPort'], 'bus-master': tenure['masterPort'] }[
      kind
    ];
    cycle.pace = cycle.master.pace;
  },
};

function sharedLinesOf(channel: Channel): SharedLine[] {
  return [...channel['backplane'].irqs, channel['backplane'].channelCheck] as SharedLine[];
}

const ACTIVE_DRIVERS: View<Channel> = {
  of(channel): Saved {
    const active = ({ drivers }: SharedLine): Place[] =>
      drivers.filter((driver) => driver.active).map((driver) => placeOf(driver, drivers));
    const lines = sharedLinesOf(channel).filter((line) => line.active);
    return Object.fromEntries(lines.map((line) => [line.name, active(line)]));
  },
  into(channel, saved): void {
    for (const line of sharedLinesOf(channel)) {
      const places: Place[] = saved[line.name] ?? [];
      for (const driver of line.drivers) driver.active = false;
      for (const place of places) {
        const driver = itemAt(place, line.drivers);
        if (!driver) throw anotherSystem(`${line.name} driven from slot ${place.slot}`, 'no driver there');
        driver.active = true;
      }
      line['activeDrivers'] = places.length;
    }
  },
};

const INTERRUPT_WATCH = new Layout<InterruptWatch>({
  parts: {
    holders: {
      of: (watch) =>
        watch['lines'].map(({ drivers }, level) =>
          (watch['holders'][level] ?? []).map(({ driver, releases }) => ({
            ...placeOf(driver, drivers),
            hasLetGo: driver.releases !== releases,
          })),
        ),
      into(watch, saved: (Place & { hasLetGo: boolean })[][]) {
        for (const [level, { drivers }] of watch['lines'].entries()) {
          watch['holders'][level] = saved[level].map((holder) => {
            // A driver that has let go may not have been made again.
            const driver = itemAt(holder, drivers) ?? ({ slot: holder.slot, releases: 0 } as LineDriver);
            return { driver, releases: holder.hasLetGo ? -1 : driver.releases };
          });
        }
      },
    },
  },
  unsaved: 'monitor lines',
});

/** Restore this after the board's chips are in their places. It calls nothing. */
export const CHANNEL_STATE = new Layout<Channel>({
  values: 'resetSinceNs',
  parts: {
    monitor: new Layout({ values: 'found', unsaved: 'clock observers' }),
    dma: DMA,
    setup: new Layout({ values: 'feedback boardSetup cardSetup', unsaved: 'targets' }),
    refresh: new Layout({ values: 'dueTicks count lastStartTicks periodTicks', unsaved: 'context cycle clock' }),
    control: CONTROL_POINT,
    engine: ENGINE,
    lastMaster: LAST_MASTER,
    activeDrivers: ACTIVE_DRIVERS,
    board: new Layout({ parts: { interruptWatcher: INTERRUPT_WATCH }, unsaved: 'backplane setup direct' }),
  },
  unsaved: 'clock spec audio direct backplane processor startTicks moving',
});

/** Its state is whole only between calls. */
export function isChannelAtRest(channel: Channel): boolean {
  return !channel['moving'];
}
