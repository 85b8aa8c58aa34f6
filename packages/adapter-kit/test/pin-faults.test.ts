// Every limit of Figures 2-52 to 2-68 that binds a card, from both sides. The figures here are the manual's.
import { PinCard, type PinName } from '@mca-kit/mca-bus';
import { describe, expect, it } from 'vitest';
import { PinCopier, PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import type { VerifyScript } from '../src/index.ts';
import { SCRIPT, verifyPins } from './pin-card.ts';

type Plant = Partial<PinLogic> & { master?: Partial<PinCopier['ns']>; heedsReady?: boolean };

function verify({ master, ...plant }: Plant, script = SCRIPT) {
  const logic = master ? new PinCopier() : new PinLogic();
  if (logic instanceof PinCopier) Object.assign(logic.ns, master);
  return verifyPins(new PinCard(Object.assign(logic, plant)), script);
}

const matched: Plant = { width: 32, outputs: [...new PinLogic().outputs, '-MMCR'] };
const late = (pin: PinName, on: number, off = 0): Plant => ({ outputNs: { [pin]: [on, off] } });
const sees = (ns: number, ...pins: PinName[]): Plant => ({ inputNs: Object.fromEntries(pins.map((pin) => [pin, ns])) });
const inMatched = (card: PinLogic) => card.low('-MMC_CMD') || card.rose('-MMC_CMD');
/** The data comes later in a matched memory cycle than in the others. */
const matchedData = (ns: number): Plant => ({
  onEdge(card) {
    if (card.fell('-MMC_CMD')) card.after(ns);
    card.dataAfterNs = inMatched(card) ? ns : 0;
  },
});

// biome-ignore format: a table
const LIMITS: [parameter: string, limitNs: number, outsideNs: number, plant: (ns: number) => Plant][] = [
  ['T13', 55, 56, (ns) => ({ width: 16, outputNs: { '-CD_DS_16': ns } })],
  ['T14', 60, 61, (ns) => ({ outputNs: { '-CD_SFDBK': ns } })],
  ['T20', 60, 61, (ns) => ({ dataAfterNs: ns })],
  ['T22', 40, 41, (ns) => late('D', 0, ns)],
  ['T27', 30, 31, (ns) => ({ readyAfterNs: 100, ...late('CD_CHRDY', ns) })],
  ['T28', 30, 31, (ns) => ({ readyAfterNs: ns, dataAfterNs: 150 })],
  ['T28D', 160, 161, (ns) => ({ readyAfterNs: 20, dataAfterNs: ns })],
  ['T29S', 60, 61, (ns) => ({ readyAfterNs: 200, dataAfterNs: 200 + ns })],
  ['T42', 50, 51, (ns) => late('-PREEMPT', 0, ns)],
  ['T43', 50, 51, (ns) => ({ bursts: true, ...late('-BURST', ns) })],
  ['T45', 50, 51, (ns) => late('ARB', ns)],
  ['T46', 50, 51, (ns) => late('ARB', 0, ns)],
  ['T47', 50, 51, (ns) => sees(ns, 'ARB')],
  ['T54', 30, 31, (ns) => ({ bursts: true, terminalCountNs: ns })],
  ['T55', 40, 41, (ns) => ({ bursts: true, burstEndNs: ns })],
  ['T55E', 80, 81, (ns) => ({ bursts: true, readyAfterNs: 20, burstEndsAt: 'command', burstEndNs: ns })],
  ['T55X', 50, 49, (ns) => ({ bursts: true, readyAfterNs: 300, burstEndsAt: 'command', burstEndNs: 300 - ns })],
  ['T65', 100, 101, (ns) => ({
    onEdge: (card) => { if (card.fell('-CD_SETUP') || card.fell('-S0') || card.fell('-S1')) waitInSetup(card, ns); },
    fault: (outputs, card) => { outputs.CD_CHRDY = Number(!setupWaits.has(card)); },
  })],
  ['t6FC', 55, 56, (ns) => ({ ...matched, outputNs: { '-MMCR': ns } })],
  ['t13FC', 60, 61, (ns) => ({ ...matched, ...matchedData(ns) })],
  ['t20FC', 125, 126, (ns) => ({ ...matched, readyAfterNs: 30, ...matchedData(ns) })],
  ['t21FC', 45, 46, (ns) => ({ ...matched, readyAfterNs: 200, ...matchedData(200 + ns) })],
  // As bus master.
  ['T1', 10, 9, (ns) => ({ master: { status: ns } })],
  ['T2', 55, 54, (ns) => ({ master: { status: 85 - ns } })],
  ['T3', 45, 44, (ns) => ({ master: { latch: ns } })],
  ['T4', 40, 39, (ns) => ({ master: { latch: 85 - ns, latchEnd: 90 } })],
  ['T6', 40, 39, (ns) => ({ master: { latchEnd: 45 + ns } })],
  ['T7', 25, 24, (ns) => ({ master: { latchEnd: 115 - ns } })],
  ['T10', 30, 29, (ns) => ({ master: { statusEnd: ns } })],
  ['T16', 90, 89, (ns) => ({ master: { width: ns } })],
  ['T16A', 190, 189, (ns) => ({ master: { extendedWidth: ns } })],
  ['T17', 0, -1, (ns) => ({ master: { data: 85 - ns } })],
  ['T18', 30, 29, (ns) => ({ master: { dataHold: ns } })],
  ['T23', 190, 189, (ns) => ({ master: { next: ns - 175 } })],
  ['T43B', 115, 114, (ns) => ({ master: { afterGrant: ns - 85 } })],
  ['T49', 50, 51, (ns) => ({ master: {}, ...late('-SBHE', 0, ns) })],
];

const setupWaits = new WeakSet<PinLogic>();
function waitInSetup(card: PinLogic, ns: number) {
  if (!card.low('-CD_SETUP') || !card.status) return;
  card.after(ns, () => setupWaits.add(card));
  card.after(400, () => setupWaits.delete(card));
}

describe.for(LIMITS)('%s, at %i ns', ([parameter, limitNs, outsideNs, plant]) => {
  it('passes a card at the limit, with no margin', () => {
    const { faults, margins } = verify(plant(limitNs));
    expect(faults).toEqual([]);
    expect(margins.find((margin) => margin.parameter === parameter)).toMatchObject({ limitNs, marginNs: 0 });
  });

  it('fails a card 1 ns outside, by that fault alone', () => {
    const { faults } = verify(plant(outsideNs));
    expect(faults).toMatchObject([
      { id: 'timing', status: 'fail', timing: { parameter, measuredNs: outsideNs, marginNs: -1 } },
    ]);
  });
});

const takesDataAtStart: Plant = {
  onEdge(card) {
    if (card.fell('-CMD')) card.takenData = card.level('D');
  },
};

function needsCommand(ns: number): Plant {
  return {
    onEdge(card) {
      const { latched } = card;
      if (!card.fell('-CMD') || !latched.write) return;
      latched.write = false;
      card.after(ns - 0.25, () => Object.assign(latched, { write: true }));
    },
  };
}

/** Latches this much of the cycle again, some time after the command has begun. */
function relatches(ns: number, again: (card: PinLogic) => Partial<PinLogic['latched']>): Plant {
  return { onEdge: (card) => card.fell('-CMD') && card.after(ns, () => Object.assign(card.latched, again(card))) };
}

function dropsRequestAfter(ns: number): Plant {
  return {
    onEdge(card) {
      if (card.fell('-CMD') && card.latched.dma && card.transfers === 0 && !card.low('-TC')) card.transfers = 1.5;
      if (card.rose('-CMD') && card.transfers % 1) card.after(ns - 0.25, () => Object.assign(card, { transfers: 0 }));
    },
  };
}

// biome-ignore format: a table
const NEEDS: [parameter: string, promisedNs: number, outsideNs: number, plant: (ns: number) => Plant][] = [
  ['T17', 0, 1, (ns) => ({ ...takesDataAtStart, ...sees(ns, 'D') })],
  ['T16', 90, 91, needsCommand],
  ['T15', 85, 86, (ns) => ({ onEdge: slowOffset(ns) })],
  ['T9', 30, 31, (ns) => relatches(ns, (card) => ({ address: card.address }))],
  ['T10', 30, 31, (ns) => relatches(ns - 0.25, (card) => ({ write: card.low('-S0') && !card.low('-S1') }))],
  ['T63', 30, 31, (ns) => relatches(ns - 0.25, (card) => ({ setup: card.latched.setup && (card.latched.read || card.low('-CD_SETUP')) }))],
  ['T12', 40, 41, (ns) => ({ width: 16, ...sees(ns, '-SBHE') })],
  ['T33', 10, 11, (ns) => ({ width: 32, ...sees(ns, '-BE') })],
  ['T52D', 15, 16, (ns) => sees(ns, '-TC')],
  ['T41', 30, 31, dropsRequestAfter],
  ['T18', 30, 31, (ns) => ({ onEdge: storesLate(ns) })],
  ['T29S', 60, 59, (ns) => ({ master: { afterReady: ns + 0.25 } })],
];

/** The low address lines reach the latch by a slow path. */
function slowOffset(ns: number) {
  let [address, offset] = [0, 0];
  return (card: PinLogic) => {
    const now = card.address;
    if (now !== address) {
      card.after(ns - 0.25, () => {
        offset = now & 7;
      });
    }
    address = now;
    if (card.fell('-CMD')) card.latched.address = offset;
  };
}

function storesLate(ns: number) {
  return (card: PinLogic) => {
    const { selected, write, address, io } = card.latched;
    if (card.rose('-CMD') && selected && write && io && (address & 7) < 4) {
      card.after(ns, () => card.registers.fill(card.level('D') & 0xff, address & 3, (address & 3) + 1));
    }
  };
}

describe.for(NEEDS)('%s, promised as %i ns', ([parameter, promisedNs, outsideNs, plant]) => {
  it('passes a card that needs all of it', () => {
    expect(verify(plant(promisedNs)).faults).toEqual([]);
  });

  it('fails a card that needs 1 ns more, and names the parameter', () => {
    const { faults } = verify(plant(outsideNs));
    expect(faults).toMatchObject([
      { id: 'corners', timing: { parameter, limitNs: promisedNs, measuredNs: outsideNs } },
    ]);
  });
});

const answering = (card: PinLogic) => card.command && card.latched.read && card.latched.selected;

// biome-ignore format: a table
const RULES: [fault: string, check: string, message: string, plant: Plant][] = [
  ['has its feedback upside down', 'polarity', '-CD SFDBK inactive', { fault: (out) => { out['-CD_SFDBK'] = Number(!out['-CD_SFDBK']); } }],
  ['has its interrupt upside down', 'polarity', '-IRQ5 inactive', { fault: (out, card) => { out['-IRQ5'] = card.interrupt ? undefined : 0; } }],
  ['has -SBHE upside down', 'polarity', '-SBHE inverted', { width: 16, inverted: '-SBHE' }],
  ['has -BE upside down', 'polarity', '-BE inverted', { width: 32, inverted: '-BE' }],
  ['has -TC upside down', 'polarity', '-TC inverted', { inverted: '-TC' }],
  ['has ARB/-GNT upside down', 'polarity', 'ARB/-GNT inverted', { inverted: 'ARB/-GNT' }],
  ["asks for matched memory at others' addresses", 'protocol', '-MMCR was active', { ...matched, fault: (out, card) => { out['-MMCR'] = Number(!card.enabled || card.low('M/-IO')); } }],
  ['gives data from the status on', 'protocol', 'drove D before the command', { fault: (out, card) => { if (card.decoded && card.low('-S1') && !card.low('-S0')) out.D ??= [0x5a, ~0xff]; } }],
  ['joins an arbitration that has begun', 'protocol', 'in the middle of an arbitration', { onEdge: (card) => { card.competing ||= card.asking && !card.low('ARB/-GNT'); } }],
  ['picks a read-only port by the unlatched address', 'corners', 'T9', { fault: (out, card) => { if (answering(card) && card.latched.io && (card.latched.address & 7) === 7) out.D = [card.address & 1 ? 0x5c : 0x33, ~0xff]; } }],
  ['drives D8-D15 as an 8-bit port', 'byte-lanes', 'drove D8-D15', { fault: (out, card) => { if (answering(card)) out.D = [0xff00 | (out.D as number[])[0], ~0xffff]; } }],
  ['ignores -SBHE', 'byte-lanes', 'does the card obey A0 and -SBHE', { width: 16, onEdge: (card) => { if (!card.latched.setup && (card.latched.address & 7) < 4) card.latched.lanes |= 2; } }],
  ['ignores -BE', 'byte-lanes', 'does the card obey -BE0 to -BE3', { width: 32, onEdge: (card) => { if (!card.latched.setup && (card.latched.address & 7) < 4) card.latched.lanes = 0xf; } }],
  ['gives -CD DS 32 alone', 'byte-lanes', 'without -CD DS 16', { width: 32, fault: (out) => { out['-CD_DS_16'] = 1; } }],
  ['takes -S0 alone for a write', 'status-decode', 'both low', { onEdge: (card) => { if (card.fell('-CMD')) card.latched.write = card.low('-S0'); } }],
  ['takes all but a write for a read', 'status-decode', 'reserved code', { onEdge: (card) => { if (card.fell('-CMD')) card.latched.read = !card.low('-S0'); } }],
  ['latches its data size', 'timing', 'is it latched', { width: 16, fault: (out, card) => { if (card.command && card.latched.selected) out['-CD_DS_16'] = 0; } }],
  ['makes its feedback wait for the status', 'timing', 'wait for the status', { fault: (out, card) => { if (!card.status) out['-CD_SFDBK'] = 1; } }],
  ['lets go of its data early', 'timing', 'T21', { onEdge: (card) => card.fell('-CMD') && card.after(200), fault: (out, card) => { if (card.latched.selected && card.nowNs >= card.commandNs + 200) out.D = undefined; } }],
  ['ignores -TC', 'dma-count', 'no request after the transfer that has -TC', { obeysTerminalCount: false }],
  ["stops at another's -TC", 'dma-count', "another slave's -TC", { onEdge: (card) => { if (card.rose('-CMD') && card.low('-TC')) card.transfers = 0; } }],
  ["interrupts at another's -TC", 'bystander', 'IRQ 5', { onEdge: (card) => { card.interrupt ||= card.rose('-CMD') && card.low('-TC') && !card.latched.dma; } }],
  ['takes a grant to level 13 for its own', 'bystander', 'answer', { fault: (out, card) => { if (card.enabled && card.level('ARB') === 13 && card.low('ARB/-GNT') && card.low('M/-IO')) out['-CD_SFDBK'] = 0; } }],
  ['asks for the channel and never competes', 'arb-level', 'no request', { onEdge: (card) => { card.competing = false; } }],
  ['is selected before the grant', 'dma-select', 'ARB/-GNT is high', { fault: (out, card) => { if (card.arbitration.ahead && card.low('M/-IO') && card.address === 0xef) out['-CD_SFDBK'] = 0; } }],
  ['drives -PREEMPT in reset', 'reset', 'while CHRESET was active', { fault: (out, card) => { if (!card.low('CHRESET')) out['-PREEMPT'] = 0; } }],
  ['ignores CHRDYRTN as master', 'protocol', 'while CHRDYRTN was inactive', { master: {}, heedsReady: false }],
];

it.for(RULES)('catches a card that %s', ([, id, message, plant]) => {
  const { faults } = verify(plant);
  expect(faults.map((fault) => `${fault.id} ${fault.status}`)).toEqual([`${id} fail`]);
  expect(`${faults[0].expected} ${faults[0].seen}`).toContain(message);
});

it('passes a port whose status changes all the time', () => {
  const fault: Plant['fault'] = (out, card) => {
    if (answering(card) && card.latched.io && (card.latched.address & 7) === 7)
      out.D = [Math.floor(card.commandNs / 140) & 1, ~0xff];
  };
  expect(verify({ fault }).faults).toEqual([]);
});

it('passes a port that shows busy for a while after each read', () => {
  let [readNs, busy] = [-1e6, 0];
  const onEdge: Plant['onEdge'] = (card) => {
    if (!card.fell('-CMD') || !answering(card)) return;
    [readNs, busy] = [card.nowNs, Number(card.nowNs - readNs < 1500)];
  };
  const fault: Plant['fault'] = (out, card) => {
    if (answering(card) && card.latched.io && (card.latched.address & 7) === 7) out.D = [busy, ~0xff];
  };
  expect(verify({ onEdge, fault }).faults).toEqual([]);
});

describe('a port that cannot be read back', () => {
  /** Port 306h is a latch, which takes its data this long after the command, and the registers read as 0. */
  function verifyLatch(holdNs: number, outputs: string[]) {
    let latch = 0;
    const logic = Object.assign(new PinLogic(), {
      onEdge(card) {
        const { selected, write, io, address } = card.latched;
        card.registers.fill(0);
        if (!card.rose('-CMD') || !selected || !write || !io || (address & 7) !== 6) return;
        card.after(holdNs, () => {
          latch = card.level('D') & 0xff;
        });
      },
    } satisfies Plant);
    const card = new PinCard(logic);
    const get = () => {
      card.poll();
      return latch;
    };
    return verifyPins(Object.assign(card, { pins: { outputs, get, set() {} } }), {});
  }
  const cornersOf = ({ checks }: ReturnType<typeof verifyLatch>) => checks.find(({ id }) => id === 'corners');

  it("is judged by the card's own outputs", () => {
    expect(cornersOf(verifyLatch(30, ['led']))).toMatchObject({
      status: 'pass',
      message: expect.stringContaining('written data could be seen at 1 of 8 ports'),
    });
    expect(verifyLatch(31, ['led']).faults).toMatchObject([{ timing: { parameter: 'T18', measuredNs: 31 } }]);
  });

  it('leaves the corners not tested, if nothing shows a write', () => {
    expect(cornersOf(verifyLatch(31, []))?.status).toBe('not-tested');
  });
});

it('counts the transfers of a request, where the script gives their number', () => {
  const counting = (transfers: number) => ({ arbitration: { ...SCRIPT.arbitration, transfers } }) as VerifyScript;
  expect(verify({}, counting(6)).faults).toEqual([]);
  expect(verify({}, counting(5)).faults).toMatchObject([{ id: 'dma-count', seen: '6' }]);
});

it('passes no step that a fault has left unrun', () => {
  const { checks } = verify({}, {
    interrupt: { ...SCRIPT.interrupt, clear() {} },
    channelCheck: { provoke() {} },
  } as VerifyScript);
  const resultOf = (id: string) => checks.find((check) => check.id === id);
  expect(resultOf('irq-hold')?.status).toBe('fail');
  expect(resultOf('irq-latch')?.status).toBe('not-tested');
  expect(resultOf('channel-check')).toMatchObject({ status: 'fail', hasMore: true });
});

describe('the families', () => {
  const verdicts = (plant: Plant) => verify(plant).families.map(({ family, verdict }) => `${family} ${verdict}`);

  it('are all fit for a sound card', () => {
    expect(verdicts({})).toEqual(['200ns fit', '250ns fit', 'matched-memory fit']);
  });

  it('tell a card that needs 110 ns of -CMD from one that needs 150', () => {
    expect(verdicts(needsCommand(110))).toEqual(['200ns unfit', '250ns fit', 'matched-memory fit']);
    expect(verdicts(needsCommand(150))).toEqual(['200ns unfit', '250ns unfit', 'matched-memory unfit']);
  });

  it('blame a slow matched memory cycle on the one machine that runs it', () => {
    expect(verdicts({ ...matched, ...matchedData(70) })).toEqual(['200ns fit', '250ns fit', 'matched-memory unfit']);
  });
});
