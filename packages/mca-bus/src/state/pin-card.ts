// What a saved state holds of the channel's side of a card with real pins. The model behind the pins has its own layout.
import { ALARM, eachOf, ifFitted, Layout, type PinHistory, type Saved } from '@mca-kit/sim';
import type { CyclePlayer } from '../pins/cycle-player.ts';
import type { PinCard } from '../pins/pin-card.ts';
import type { PinChanges } from '../pins/pin-model.ts';

const HISTORY = new Layout<PinHistory>({
  values: 'count ticks pin levelChanged driveChanged oldValue oldUnknown values unknowns',
  unsaved: 'value unknown masks',
});

const QUEUE = new Layout<PinChanges>({
  parts: {
    changes: {
      of: ({ length, ticks, pin, value, unknown }): Saved =>
        Array.from({ length }, (_, index) => [ticks[index], pin[index], value[index], unknown[index]]),
      into(queue, saved: [number, number, number, number][]) {
        queue.length = 0;
        for (const change of saved) queue.add(...change);
      },
    },
  },
  unsaved: 'length ticks pin value unknown',
});

const PLAYED_CYCLE = new Layout({
  values: `stage space address write inSetup matched offered byDma ownTransfer reserved selected width lanes start status
    setup command statusEnd addressEnd commandEnd dataEnd terminalCount notReady ready lastCommandEnd`,
});

const CYCLE_KINDS = ['basic', 'matched', 'declined'] as const;

const PLAYER = new Layout<CyclePlayer>({
  values: 'earliestAddress earliestCommand answered answeredSpace random',
  parts: {
    current: PLAYED_CYCLE,
    previous: PLAYED_CYCLE,
    edges: {
      of: (player) => CYCLE_KINDS.find((kind) => player['port'].plan[kind] === player.edges),
      into(player, kind: (typeof CYCLE_KINDS)[number]) {
        player.edges = player['port'].plan[kind];
      },
    },
  },
  unsaved: 'port reservedStatus',
});

const PULSE = new Layout({ values: 'start end' });

const MASTER = new Layout({
  values: 'holding servedTicks offsetTicks',
  parts: {
    checks: new Layout({
      values: 'addressTicks extended readyTicks highByteTicks dataTicks statusWrites commandWrites',
      parts: { status: PULSE, command: PULSE, latch: PULSE },
      unsaved: 'port grants',
    }),
  },
  unsaved: 'port player width clock',
});

const FOLLOWER = new Layout({
  values: 'requesting driven others enteredEnabled shownRefreshes',
  parts: {
    slave: new Layout({
      values: 'selected width feedback waitNs followsUntilTicks addressed dataTicks',
      alarms: 'finish',
      parts: { player: PLAYER, checks: new Layout({ values: 'unsteadyReads', unsaved: 'port outputs meter' }) },
      unsaved: 'port asksForMatched',
    }),
    grants: new Layout({
      values: 'arbitrating won raisedTicks grantTicks othersTicks ownTicks owesPreempt mayBurst',
      unsaved: 'port',
    }),
    busMaster: ifFitted(MASTER),
    chipChecks: eachOf(
      new Layout({ values: 'active startTicks endTicks', unsaved: 'port need pulse recovery address data' }),
    ),
  },
  unsaved: 'port expected slot hasPins dmaSlave fullReset',
});

export const PIN_CARD_STATE = new Layout<PinCard>({
  values: 'fairness',
  parts: {
    pollAlarm: ifFitted(ALARM),
    port: new Layout({
      values: 'nowTicks disturbedTicks offsetTicks linesChanged',
      parts: { inputs: HISTORY, outputs: HISTORY, queue: QUEUE },
      unsaved: 'slot model meter plan invertedPin given taken reads listeners lines',
    }),
    follower: FOLLOWER,
  },
  unsaved: 'pinModel options connected',
});
