// A card with pins against the 82378IB's table 6-3 and the AMI-386XT's manual: it passes at each limit, and not outside.
import { describe, expect, it } from 'vitest';
import { ExtendedDma, FAST_ISA_CORNERS, ISA_PIN_NAMES, IsaPinCard, SLOW_ISA_CORNER } from '../src/index.ts';
import { busWith, MODE, program, storageCard } from './support.ts';

const PORT = 0x300;
const MEMORY = 0xf00000;
const BYTE = 0xa5;

/** All in ns. A signal with no figure is not wired. */
interface Delays {
  data?: number;
  release?: number;
  iocs16?: number;
  memcs16?: number;
  zeroWait?: number;
  /** From the command, and for how long. */
  ready?: [fall: number, low: number];
  channel?: number;
  /** From a read command to the fall of DRQ. */
  drq?: number;
}

/** Answers a port, 128 KB of memory, and -DACK, each after a delay of its own. It notes how long each command was. */
function plantedCard({ data = 0, release = 0, iocs16, memcs16, zeroWait, ready, drq, channel = 1 }: Delays) {
  const level = Object.fromEntries(ISA_PIN_NAMES.map((name) => [name, name[0] === '-' ? 1 : 0]));
  const was = {};
  const widths: number[] = [];
  let queue = [];
  let inBlock = false;
  let commandNs = 0;
  const send = (ns, name, value?) => {
    const floating =
      name === 'SD'
        ? value === undefined
          ? 0xffff
          : iocs16 === undefined && memcs16 === undefined
            ? 0xff00
            : 0
        : Number(value === undefined);
    queue.push([2 * ns, ISA_PIN_NAMES.indexOf(name), value ?? 0, floating]);
  };
  function react(ns: number) {
    const onChange = (key, now, act) => {
      if (Boolean(was[key]) !== now) act(now);
      was[key] = now;
    };
    const isPort = !level.AEN && (level.SA & 0x3fe) === PORT;
    if (level.BALE) inBlock = level.LA === MEMORY;
    const isRead = (!level['-IOR'] && (isPort || !level[`-DACK${channel}`])) || (!level['-MEMR'] && inBlock);
    onChange('reset', level.RESET_DRV === 1, (on) => send(ns, `DRQ${channel}`, on ? 0 : 1));
    if (iocs16 !== undefined)
      onChange('port', isPort, (on) => send(ns + (on ? iocs16 : 0), '-IOCS16', on ? 0 : undefined));
    if (memcs16 !== undefined)
      onChange('block', level.LA === MEMORY, (on) => send(ns + (on ? memcs16 : 0), '-MEMCS16', on ? 0 : undefined));
    onChange('read', isRead, (on) => {
      if (on) commandNs = ns;
      else widths.push(ns - commandNs);
      send(ns + (on ? data : release), 'SD', on ? BYTE : undefined);
      if (zeroWait !== undefined) send(ns + (on ? zeroWait : 0), '-0WS', on ? 0 : undefined);
      if (drq !== undefined && on) send(ns + drq, `DRQ${channel}`, 0);
      if (!ready || !on) return;
      send(ns + ready[0], 'IOCHRDY', 0);
      send(ns + ready[0] + ready[1], 'IOCHRDY');
    });
  }
  const model = {
    inputs: ISA_PIN_NAMES.filter((name) => name !== '-REFRESH'),
    outputs: ['SD', '-IOCS16', '-MEMCS16', 'IOCHRDY', '-0WS', `DRQ${channel}`],
    run(inputs, untilTicks, outputs) {
      for (let index = 0; index < inputs.length; index++) {
        level[ISA_PIN_NAMES[inputs.pin[index]]] = inputs.value[index];
        if (index + 1 === inputs.length || inputs.ticks[index + 1] > inputs.ticks[index])
          react(inputs.ticks[index] / 2);
      }
      queue.sort((a, b) => a[0] - b[0]);
      for (const change of queue) if (change[0] <= untilTicks) outputs.add(...change);
      queue = queue.filter(([ticks]) => ticks > untilTicks);
    },
  };
  const claims = (space, address) => (space === 'io' ? (address & 0x3fe) === PORT : address >> 17 === MEMORY >> 17);
  return { widths, card: new IsaPinCard(() => model, { pollNs: 1e6, claims, ioAddressBits: 10, dataBits: 16 }) };
}

/** The parameter of each breach, or else the rule. */
const breachesOf = (bus) =>
  bus.monitor.findings.map(({ rule, message }) => (rule === 'isa-timing-limit' ? message.split(',')[0] : rule));

function readOnce(space: 'io' | 'memory', delays: Delays, corner = SLOW_ISA_CORNER) {
  const { bus } = busWith();
  const { card, widths } = plantedCard(delays);
  bus.insert(1, card);
  card.setCorner(corner);
  const value = space === 'io' ? bus.readIo(PORT) : bus.readMemory(MEMORY);
  return { value, widths, breaches: breachesOf(bus) };
}

describe('the shortest cycle', () => {
  it.each([
    ['an 8-bit port', 'io', {}, 520],
    ['8-bit memory', 'memory', {}, 520],
    ['an 8-bit port with -0WS', 'io', { zeroWait: 80 }, 160],
    ['a 16-bit port', 'io', { iocs16: 117 }, 160],
    ['16-bit memory', 'memory', { memcs16: 94 }, 225],
    ['16-bit memory with -0WS', 'memory', { memcs16: 94, zeroWait: 27 }, 105],
    ['an 8-bit port that is ready after 1366 ns', 'io', { ready: [366, 1000] }, 1366 + 120],
    ['a 16-bit port that is ready after 276 ns', 'io', { iocs16: 0, ready: [76, 200] }, 276 + 120],
  ] as const)('gives %s its least command, and takes data 20 ns before the end', (_, space, delays, widthNs) => {
    const [shortest] = FAST_ISA_CORNERS;
    expect(readOnce(space, { ...delays, data: widthNs - 20 }, shortest)).toEqual({
      value: BYTE,
      widths: [widthNs],
      breaches: [],
    });
    for (const corner of [shortest, SLOW_ISA_CORNER]) {
      expect(readOnce(space, { ...delays, data: widthNs - 19 }, corner).breaches).toEqual(['t9b']);
    }
  });
});

it.each([
  ['t15b', 366, 'io', (ns) => ({ ready: [ns, 600] })],
  ['t15a', 76, 'io', (ns) => ({ iocs16: 0, ready: [ns, 600] })],
  ['t15a', 76, 'memory', (ns) => ({ memcs16: 0, ready: [ns, 600] })],
  ['t12a', 117, 'io', (ns) => ({ iocs16: ns })],
  ['t11a', 94, 'memory', (ns) => ({ memcs16: ns })],
  ['t9d', 41, 'io', (ns) => ({ release: ns })],
  ['t13a', 27, 'memory', (ns) => ({ memcs16: 0, zeroWait: ns })],
  ['iochrdy-timeout', 2500, 'io', (ns) => ({ ready: [50, ns] })],
] as const)('%s allows %i ns in a read of %s, and no more', (parameter, limitNs, space, delaysOf) => {
  expect(readOnce(space, delaysOf(limitNs)).breaches).toEqual([]);
  expect(readOnce(space, delaysOf(limitNs + 1)).breaches).toEqual([parameter]);
});

it('t15e asks for 120 ns of IOCHRDY low', () => {
  expect([120, 119].map((ns) => readOnce('io', { ready: [0, ns] }).breaches)).toEqual([[], ['t15e']]);
});

describe('a DMA read', () => {
  function transferOnce(timing: number, delays: Delays) {
    const { bus, ram } = busWith({ dma: () => new ExtendedDma() });
    const { card, widths } = plantedCard(delays);
    bus.insert(1, card);
    bus.writeIo(0x40b, (timing << 4) | 1);
    program(bus, 1, MODE.single | MODE.write, 2, 0x10, 0);
    bus.idleNs(10_000);
    return { stored: ram.get(0x20010), widths, breaches: breachesOf(bus) };
  }

  it.each([
    ['compatible', 0, 't36a', 237, 769],
    ['type A', 1, 't45a', 302, 400],
    ['type B', 2, 't52a', 182, 280],
    ['type F', 3, 't59a', 96, 115],
  ])('at %s timing', (_, timing, parameter, limitNs, widthNs) => {
    expect(transferOnce(timing, { data: limitNs, release: 61 })).toEqual({
      stored: BYTE,
      widths: [widthNs],
      breaches: [],
    });
    expect(transferOnce(timing, { data: limitNs + 1 }).breaches).toEqual([parameter]);
    expect(transferOnce(timing, { release: 62 }).breaches).toEqual(['t36c']);
  });
});

const TRANSFER = { channel: 1, address: 0, operation: 'to-memory', bytes: 1, timing: 'compatible', isOwn: true };
const demandAt = (timing: string) => (card) => card.probeDemand({ ...TRANSFER, timing }, 1);

it.each([
  ['t30a', 555, (ns) => ({ drq: ns }), demandAt('compatible')],
  ['t41a', 320, (ns) => ({ drq: ns }), demandAt('A')],
  ['t48a', 200, (ns) => ({ drq: ns }), demandAt('B')],
  ['t55a', 82, (ns) => ({ drq: ns }), demandAt('burst')],
  // -MEMW comes 235 ns after -IOR (t34f).
  ['t40a', 315, (ns) => ({ ready: [235 + ns, 600] }), (card) => card.probeTransfer(TRANSFER)],
  ['t66a', 76, (ns) => ({ ready: [ns, 120] }), (card) => card.probeRefresh(MEMORY)],
] as const)('%s allows %i ns, and no more', (parameter, limitNs, delaysOf, play) => {
  const breaches = [limitNs, limitNs + 1].map((ns) => {
    const { bus } = busWith();
    const { card } = plantedCard(delaysOf(ns));
    bus.insert(1, card);
    play(card);
    return breachesOf(bus);
  });
  expect(breaches).toEqual([[], [parameter]]);
});

it("-MEMCS16 from a card's pins widens the cycles of its whole block", () => {
  const { bus, rules } = busWith();
  bus.insert(1, plantedCard({ memcs16: 10, data: 2000 }).card);
  bus.insert(2, storageCard('memory', MEMORY + 0x10000, {}, { memoryAddressBits: 24 }));
  bus.writeMemory(MEMORY + 0x20000, 0, 2);
  expect(bus.lastCycle.width).toBe(8);
  bus.writeMemory(MEMORY + 0x10000, 0, 2);
  expect([bus.lastCycle.width, rules()]).toEqual([16, ['isa-address-conflict 2']]);
});
