// Holds the bench itself to the manual. The figures below are typed from it, and share nothing with the bench's table.
import { readFileSync } from 'node:fs';
import { PARAMETERS, PIN_NAMES, PinCard, type PinChanges, type PinName } from '@mca-kit/mca-bus';
import { expect, it } from 'vitest';
import { withParameterList } from '../../../scripts/parameter-list.ts';
import { PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import { verifyPins } from './pin-card.ts';

// biome-ignore format: a table
const LEAST_NS: Record<string, number> = {
  T1: 10, T2: 55, T3: 45, T4: 40, T5: 12, T6: 40, T7: 25, T8: 25, T9: 30, T10: 30, T11: 40, T12: 40, T15: 85, T16: 90,
  T16A: 190, T17: 0, T18: 30, T23: 190, T23A: 80, T23B: 40, T24: 30, T25: -20, T33: 10, T41: 30, T43B: 115, T44: 300,
  T52: 30, T52D: 15, T53: 10, T61: 15, T62: 25, T63: 30,
  t1FC: 10, t2FC: 82, t3FC: 20, t4FC: 25, t8FC: 100, t9FC: 85, t9FCE: 145, t10FC: 0, t11FC: 30, t16FC: 180, t22FC: 65,
  t23FC: 30, t25FC: 85, t26FC: 90,
};

/** A logic analyser on the card's pins, which keeps the least time that it sees for each parameter. */
class Analyser extends PinLogic {
  readonly least: Record<string, number> = {};
  private readonly at: Record<string, number> = {};
  private cycle = { matched: false, write: false, extended: false };
  private statusWrites = false;

  override run(inputs: PinChanges, untilTicks: number, outputs: PinChanges) {
    super.run(inputs, untilTicks, outputs);
    const lists = [inputs, outputs].flatMap((changes) =>
      Array.from({ length: changes.length }, (_, index) => ({
        ns: changes.ticks[index] / 2,
        name: PIN_NAMES[changes.pin[index]],
        low: changes.value[index] === 0 && changes.unknown[index] === 0,
        isInput: changes === inputs,
      })),
    );
    for (const { ns, name, low, isInput } of lists.sort((a, b) => a.ns - b.ns)) {
      if (ns > 0 && (isInput || name === 'CD_CHRDY')) this.take(ns, name, low);
    }
  }

  private take(ns: number, name: PinName, low: boolean) {
    const { at, cycle } = this;
    const since = (parameter: string, event: string, less = 0) => {
      if (at[event] !== undefined)
        this.least[parameter] = Math.min(this.least[parameter] ?? Infinity, ns - at[event] - less);
    };
    const isIn = (pulse: string) => at[`${pulse} on`] > (at[`${pulse} off`] ?? -1);
    const awaitsCommand = at['status on'] > (at['command on'] ?? -1);
    const mark = (pulse: string) => Object.assign(at, { [`${pulse} ${low ? 'on' : 'off'}`]: ns });

    if (['A', 'M/-IO', 'MADE24', '-REFRESH', '-SBHE', '-BE'].includes(name)) {
      const isLate = name === '-SBHE' || name === '-BE';
      if (awaitsCommand && isIn('status') && !isLate) this.least.T1 = at['status on'] - ns;
      since(cycle.matched ? 't3FC' : 'T9', 'command on');
      if (!isLate || !awaitsCommand) since('T8', 'latch off');
      at[isLate ? name : 'address'] = ns;
    } else if (name === '-S0' || name === '-S1') {
      if (low && isIn('status')) return;
      if (low) {
        this.statusWrites = name === '-S0';
        since('T1', 'address');
        since('T24', 'status off');
        Object.assign(at, { 'status off before': at['status off'], 'address before': at.address });
      } else {
        since(cycle.matched ? 't4FC' : 'T10', 'command on');
        since('T7', 'latch off');
      }
      mark('status');
    } else if (name === '-ADL') {
      for (const [parameter, event] of low
        ? [
            ['T3', 'address'],
            ['T5', 'status on'],
            ['T23B', 'command off'],
          ]
        : [
            ['T6', 'latch on'],
            ['T11', '-SBHE'],
          ])
        since(parameter, event);
      mark('latch');
    } else if ((name === '-CMD' || name === '-MMC_CMD') && low) {
      const matched = name === '-MMC_CMD';
      const basic = {
        T2: 'status on',
        T4: 'latch on',
        T15: 'address',
        T12: '-SBHE',
        T33: '-BE',
        T23: '-CMD',
        T23A: 'command off',
        T43B: 'grant',
      };
      const fast = { t2FC: 'status on', t8FC: 'address', t16FC: '-MMC_CMD', t25FC: 'command off' };
      for (const [parameter, event] of Object.entries(matched ? fast : basic)) since(parameter, event);
      const write = this.statusWrites && awaitsCommand;
      if (write) since(matched ? 't10FC' : 'T17', 'data');
      const toStatus = ns - at['status on'];
      if (matched && awaitsCommand)
        for (const [parameter, event] of [
          ['t1FC', 'address before'],
          ['t23FC', 'status off before'],
          ['t26FC', '-MMC_CMD'],
        ])
          since(parameter, event, toStatus);
      this.cycle = { matched, write, extended: awaitsCommand && isIn('wait') && at['wait on'] < ns };
      at[name] = ns;
      mark('command');
    } else if (name === '-CMD' || name === '-MMC_CMD') {
      since(cycle.matched ? (cycle.extended ? 't9FCE' : 't9FC') : cycle.extended ? 'T16A' : 'T16', 'command on');
      if (cycle.matched && cycle.extended) since('t22FC', 'wait off');
      if (isIn('count')) since(cycle.extended ? 'T52' : 'T52D', 'count on');
      if (awaitsCommand) this.least.T25 = Math.min(this.least.T25 ?? 0, at['status on'] - ns);
      mark('command');
    } else if (name === 'D') {
      if (cycle.write) since(cycle.matched ? 't11FC' : 'T18', 'command off');
      if (cycle.write && isIn('command')) this.least.T18 = -1;
      at.data = ns;
    } else if (name === '-CD_SETUP') {
      if (!low)
        for (const [parameter, event] of [
          ['T63', 'command on'],
          ['T62', 'latch off'],
        ])
          since(parameter, event);
      mark('setup');
    } else if (name === '-TC') {
      if (!low) since('T53', 'command off');
      mark('count');
    } else if (name === 'ARB/-GNT') {
      if (low) since('T44', 'arbitration');
      else for (const event of ['command off', 'status off']) since('T41', event);
      if (isIn('command') || isIn('status')) this.least.T41 = -1;
      at[low ? 'grant' : 'arbitration'] = ns;
    } else if (name === 'CD_CHRDY') mark('wait');
    if (name === '-ADL' && low && isIn('setup')) since('T61', 'setup on');
  }
}

const matched = { width: 32, outputs: [...new PinLogic().outputs, '-MMCR'] };

it('never breaks a limit, and reaches each in some corner', () => {
  const least: Record<string, number> = {};
  for (const traits of [
    { bursts: true },
    matched,
    { ...matched, readyAfterNs: 20 },
    { ...matched, readyAfterNs: 210, bursts: true },
  ]) {
    const analyser = Object.assign(new Analyser(), traits);
    expect(verifyPins(new PinCard(analyser)).faults).toEqual([]);
    for (const [parameter, ns] of Object.entries(analyser.least))
      least[parameter] = Math.min(least[parameter] ?? ns, ns);
  }
  const slack = Object.entries(LEAST_NS).map(([parameter, ns]) => [parameter, least[parameter] - ns] as const);
  // Half a nanosecond keeps two edges from coming in one moment.
  expect(slack.filter(([, ns]) => ns !== 0 && ns !== 0.5)).toEqual([]);
});

it('has every parameter that it claims to give in this test', () => {
  const given = Object.entries(PARAMETERS).filter(
    ([, { binds, unchecked }]) => !unchecked && (binds === 'master' || binds === 'system'),
  );
  // A DMA slave gets its first address 30 ns after the grant. The return lines reach only a bus master.
  expect(given.map(([id]) => id).filter((id) => !(id in LEAST_NS))).toEqual(['T13RL', 'T13RT', 'T26RL', 'T43A']);
});

it('lists every parameter in docs/verify.md (npm run generate)', () => {
  const page = readFileSync(new URL('../../../docs/verify.md', import.meta.url), 'utf8');
  expect(page).toBe(withParameterList(page));
});
