// One cause is shown as one fault, so a fault of timing keeps others out of the report. Its waiver must not.
import { PinCard } from '@mca-kit/mca-bus';
import { expect, it } from 'vitest';
import { PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import { jsonReport, judgeCard, type Waiver } from '../src/report/index.ts';
import { adfOf } from './cards.ts';

const ADF = adfOf('FixedResources pos[1]=XXXX0101b io 0300h-0307h mem 0D0000h-0D0FFFh\n', 2);

function faultsOf(plant: Partial<PinLogic>, waivers: Waiver[] = []) {
  const logic = Object.assign(new PinLogic(), plant);
  logic.pos.splice(0, 2, ADF.id & 0xff, ADF.id >> 8);
  const verdict = judgeCard(ADF, () => Object.assign(new PinCard(logic), { sweepBudget: 16 }), { waivers });
  const { checks } = jsonReport([{ ...verdict, slots: [1], id: '', name: '', adf: '' }], true);
  return checks.flatMap(({ faults }) => faults);
}

const LATE_FEEDBACK: Partial<PinLogic> = { outputNs: { '-CD_SFDBK': 70 } };
/** It takes the data as -CMD falls, through a buffer of 20 ns. T17 promises no setup time. */
const EARLY_DATA: Partial<PinLogic> = {
  inputNs: { D: 20 },
  onEdge(card) {
    if (card.fell('-CMD')) card.takenData = card.level('D');
  },
};

it('finds what a card needs of its inputs once its late output is waived', () => {
  const both = { ...LATE_FEEDBACK, ...EARLY_DATA };
  const [late] = faultsOf(both);
  expect(late.waiver).toEqual({ check: 'timing', parameter: 'T14', pin: '-CD SFDBK', measuredNs: 70 });
  const waivers = [{ ...late.waiver, reason: 'r', place: '' } as Waiver];
  expect(faultsOf(LATE_FEEDBACK, waivers)).toEqual([]);
  expect(faultsOf(both, waivers).map(({ timing }) => timing?.parameter)).toEqual(['T17']);
});
