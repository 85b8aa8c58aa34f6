import type { MasterPort, Space } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';
import { CardError, Channel, PosRegisters } from '../src/index.ts';
import { afterRefresh, findings, master, plug, readPos, storage, TestCard, writePos } from './support/cards.ts';
import { programBlock } from './support/dma.ts';

/** It forgets to gate its decode with card enable. */
class AlwaysOn extends TestCard {
  override decode(space: Space, address: number) {
    return this.find(space, address);
  }
}

function slowRead(waitNs: number) {
  return (channel: Channel) => {
    plug(channel, 3, new TestCard().at('io', 0x300, 0x300, storage({ waitNs })));
    channel.readIo(0x300);
  };
}

function preempted(settings: Parameters<typeof master>[2]) {
  return (channel: Channel) => {
    const [burster, other] = [
      master(channel, 1, { level: 3, burst: true, ...settings }),
      master(channel, 2, { level: 9 }),
    ];
    afterRefresh(channel);
    burster.start(60);
    channel.idleNs(1000);
    other.start(1);
    channel.idleNs(100_000);
  };
}

function disketteBehind(yieldAfterNs: number) {
  return (channel: Channel) => {
    const cards = [0, 1].map((level) => master(channel, level + 1, { level, burst: true, yieldAfterNs }));
    programBlock(channel, 2, 1, 'to-memory');
    const diskette = channel.board.disketteArbiter({ width: 8, read: () => 0 });
    for (const card of cards) card.start(200);
    diskette.request();
    channel.idleNs(200_000);
  };
}

function interrupt(serviced: number[]) {
  return (channel: Channel) => {
    const lines = [1, 2].map((slot) => plug(channel, slot, new TestCard()).connector.irq(10));
    for (const line of lines) line.set(true);
    channel.board.interruptWatcher.acknowledged(10);
    for (const index of serviced) {
      lines[index].set(false);
      lines[index].set(true);
    }
    channel.board.interruptWatcher.ended(10);
  };
}

function resetFor(ns: number) {
  return (channel: Channel) => {
    channel.writeIo(0x96, 0x80);
    channel.idleNs(ns);
    channel.writeIo(0x96, 0);
  };
}

const CASES: [string, (channel: Channel) => void, string[]][] = [
  [
    'two cards at one port',
    (channel) => {
      for (const slot of [2, 5]) plug(channel, slot, new TestCard().at('io', 0x300, 0x300));
      channel.readIo(0x300);
    },
    ['error address-conflict 5'],
  ],
  [
    'a card at a port of the board',
    (channel) => plug(channel, 2, new TestCard().at('io', 0x90, 0x90)) && channel.readIo(0x90),
    ['error address-conflict 2'],
  ],
  [
    'two arbiters on one level',
    (channel) => {
      for (const card of [1, 2].map((slot) => master(channel, slot, { level: 6 }))) card.start(1);
      channel.idleNs(5000);
    },
    ['error arbitration-conflict 2'],
  ],
  [
    'two arbiters that share a level, one at a time',
    (channel) => {
      for (const slot of [1, 2]) master(channel, slot, { level: 6 }).start(1);
      channel.idleNs(5000);
    },
    [],
  ],
  [
    'a bus master on the level of an unmasked DMA channel',
    (channel) => {
      programBlock(channel, 6, 1, 'to-card');
      master(channel, 1, { level: 6 }).start(1);
      channel.idleNs(5000);
    },
    ['error arbitration-conflict 1'],
  ],
  [
    'the board and a card in setup',
    (channel) => {
      channel.board.attachSetup('board', new PosRegisters(0xfeff));
      channel.insert(4, new TestCard());
      channel.writeIo(0x94, 0x7f);
      readPos(channel, 4, 0x100);
    },
    ['error setup-conflict 4'],
  ],
  [
    'a word read of the ID',
    (channel) => {
      channel.insert(1, new TestCard());
      channel.writeIo(0x96, 0x08);
      expect(channel.readIo(0x100, 2)).toBe(0x6a10);
    },
    ['error pos-word-access 1'],
  ],
  ['a word read of port 100h outside setup', (channel) => channel.readIo(0x100, 2), []],
  ['CD CHRDY for 3.0 us', slowRead(3000), []],
  ['CD CHRDY for 3.001 us', slowRead(3001), ['warning chrdy-long 3']],
  ['CD CHRDY for 3.5 us', slowRead(3500), ['warning chrdy-long 3']],
  ['CD CHRDY for 3.501 us', slowRead(3501), ['error chrdy-timeout 3']],
  ['CD CHRDY for ever', slowRead(Infinity), ['error chrdy-timeout 3']],
  ['a burst that yields after 7.5 us', preempted({ yieldAfterNs: 7500 }), []],
  ['a burst that yields after 7.9 us', preempted({ yieldAfterNs: 7900 }), ['error burst-timeout 1']],
  [
    'a bus master that never returns',
    (channel) => {
      const poll = (bus: MasterPort) => {
        while (bus.readIo(0x300, 1) !== 0);
      };
      master(channel, 1, { level: 8 }, poll).start(1);
      channel.idleNs(5000);
    },
    ['error burst-timeout 1'],
  ],
  [
    'a DMA slave with no channel',
    (channel) => {
      plug(channel, 7, new TestCard()).connector.dmaSlave({ width: 8 }).request();
      channel.idleNs(20_000);
    },
    ['error grant-timeout 7'],
  ],
  [
    'a DMA slave that is never ready',
    (channel) => {
      programBlock(channel, 5, 1, 'to-card');
      const slave = plug(channel, 7, new TestCard()).connector.dmaSlave({ width: 8, waitNs: Infinity, write() {} });
      slave.level = 5;
      slave.request();
      channel.idleNs(30_000);
      expect(channel.readIo(0x90)).toBe(0x65);
    },
    ['error chrdy-timeout 7', 'error burst-timeout 7'],
  ],
  ['CHRESET for 99.9 ms', resetFor(99.9e6), ['warning reset-short board']],
  ['CHRESET for 100 ms', resetFor(100e6), []],
  ['a system reset', (channel) => channel.reset(), []],
  ['fairness ignored', preempted({ fairness: 'ignored' }), ['warning fairness-ignored 1']],
  ['fairness turned off', preempted({ fairness: 'off' }), []],
  ['an EOI with no card serviced', interrupt([]), ['error early-eoi 1', 'error early-eoi 2']],
  ['an EOI with one of two cards serviced', interrupt([1]), []],
  [
    'a disabled card that answers',
    (channel) => {
      channel.insert(6, new AlwaysOn().at('memory', 0xc8000, 0xc9fff));
      channel.readMemory(0xc8000);
    },
    ['error disabled-card-active 6'],
  ],
  [
    'a card that keeps its interrupt when disabled',
    (channel) => {
      plug(channel, 6, new TestCard()).connector.irq(5).set(true);
      writePos(channel, 6, 0x102, 0);
    },
    ['error disabled-card-active 6'],
  ],
  [
    'a card that keeps -CHCK through a reset',
    (channel) => {
      plug(channel, 6, new TestCard()).connector.channelCheck.set(true);
      channel.reset();
    },
    ['error disabled-card-active 6'],
  ],
  [
    'a disabled card that asks for the channel',
    (channel) => {
      const card = master(channel, 6, { level: 8 });
      writePos(channel, 6, 0x102, 0);
      card.start(1);
    },
    ['error disabled-card-active 6'],
  ],
  [
    'feedback in setup',
    (channel) => {
      plug(channel, 8, new TestCard().at('io', 0x100, 0x107));
      readPos(channel, 8, 0x100);
      expect(channel.readIo(0x91)).toBe(1);
    },
    ['error feedback-in-setup 8'],
  ],
  ['the diskette behind two bursts of 7 us', disketteBehind(7000), ['error diskette-overrun 2']],
  ['the diskette behind two bursts of 4 us', disketteBehind(4000), []],
];

describe('the monitor', () => {
  it.each(CASES)('judges %s', (_, provoke, expected) => {
    const channel = new Channel();
    provoke(channel);
    expect(findings(channel)).toEqual(expected);
    expect(channel.monitor.hasErrors).toBe(expected.some((finding) => finding.startsWith('error')));
  });

  it('gives the first time, the slot, the rule and the advice, and counts repeats', () => {
    const channel = new Channel();
    for (const slot of [1, 2]) plug(channel, slot, new TestCard().at('io', 0x1000, 0x1fff));
    const timeNs = channel.clock.nowNs;
    for (let port = 0x1000; port <= 0x1fff; port++) channel.readIo(port);
    expect(channel.monitor.findings).toEqual([
      {
        rule: 'address-conflict',
        severity: 'error',
        timeNs,
        slot: 2,
        message: 'slot 1 and slot 2 both answered port 1000h',
        advice: expect.stringContaining('decode every address bit'),
        count: 0x1000,
      },
    ]);
  });
});

describe('a card that throws', () => {
  function explode(): never {
    throw new TypeError('no such register');
  }

  const PLACES: [string, (channel: Channel) => void][] = [
    ['connect', (channel) => channel.insert(5, Object.assign(new TestCard(), { connect: explode }))],
    ['decode', (channel) => plug(channel, 5, Object.assign(new TestCard(), { decode: explode }))],
    ['setup', (channel) => plug(channel, 5, Object.assign(new TestCard(), { writePos: explode }))],
    ['an alarm', (channel) => plug(channel, 5, new TestCard()).connector.alarm(explode).fireInNs(10)],
    ['a transfer', (channel) => master(channel, 5, { level: 8 }, explode).start(1)],
    [
      "another card's cycle",
      (channel) => {
        plug(channel, 5, new TestCard().at('memory', 0x200000, 0x200000, { width: 8, read: explode, write: explode }));
        master(channel, 1, { level: 8 }).start(1);
      },
    ],
  ];

  it.each(PLACES)('in %s is named by its slot, with its own stack', (_, provoke) => {
    const channel = new Channel();
    let thrown: unknown;
    try {
      provoke(channel);
      channel.idleNs(1000);
    } catch (error) {
      thrown = error;
    }
    expect(thrown).toBeInstanceOf(CardError);
    const [title, top, ...rest] = (thrown as CardError).stack!.split('\n');
    expect(title).toBe('CardError: the card in slot 5 threw TypeError: no such register');
    expect(top).toMatch(/explode.*monitor\.test\.ts/);
    expect(rest.filter((frame) => /mca-bus.src/.test(frame))).toEqual([]);
  });

  it('includes one that uses the channel as the processor would', () => {
    const channel = new Channel();
    plug(channel, 2, new TestCard())
      .connector.alarm(() => channel.readIo(0x300))
      .fireInNs(10);
    expect(() => channel.idleNs(100)).toThrow('slot 2 threw Error: a card, an alarm or an observer cannot run cycles');
    expect(channel.readIo(0x300)).toBe(0xff);
  });

  it('includes one whose alarm would stop time', () => {
    const channel = new Channel();
    const alarm = plug(channel, 2, new TestCard()).connector.alarm(() => alarm.fireInNs(0));
    alarm.fireInNs(0);
    expect(() => channel.idleNs(1)).toThrow('slot 2 threw RangeError: an alarm keeps setting itself');
  });
});
