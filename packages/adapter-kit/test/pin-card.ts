// The ADF and the script of the pin-level card in mca-bus/test/support.
import type { PinCard } from '@mca-kit/mca-bus';
import type { PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import { type VerifyScript, verifyCard } from '../src/index.ts';
import { adfOf } from './cards.ts';

const ADF = adfOf('FixedResources pos[1]=XXXX0101b io 0300h-0307h int 5 arb 5 mem 0D0000h-0D0FFFh\n', 2);
export const SCRIPT: VerifyScript = {
  interrupt: {
    provoke: (bench) => bench.writeIo(0x304, 1),
    pending: (bench) => bench.readIo(0x304) === 1,
    clear: (bench) => bench.writeIo(0x304, 0),
  },
  arbitration: { provoke: (bench) => bench.writeIo(0x305, 6), clear: (bench) => bench.writeIo(0x305, 0) },
};

export function verifyPins(card: PinCard, script = SCRIPT) {
  (card.pinModel as PinLogic).pos.splice(0, 2, ADF.id & 0xff, ADF.id >> 8);
  const report = verifyCard(ADF, () => Object.assign(card, { sweepBudget: 16 }), { script });
  return { ...report, faults: report.checks.flatMap(({ id, faults }) => faults.map((fault) => ({ id, ...fault }))) };
}
