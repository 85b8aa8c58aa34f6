// What a saved state holds of a Verilog card: the channel's side of its pins, its board, its design and its chips.
import { type CardSaving, PIN_CARD_STATE } from '@mca-kit/mca-bus';
import { SIMULATION_STATE, type Simulation } from '@mca-kit/netlist';
import { eachOf, Layout, type Saved, StateError } from '@mca-kit/sim';
import type { Board } from '../verilog/board.ts';
import type { VerilogCard } from '../verilog/card.ts';
import type { Circuit } from '../verilog/circuit.ts';
import { ChipLog } from './chip-log.ts';

const IN_ICARUS = "runs in Icarus Verilog, whose state cannot be saved or restored; the netlist engine's can";

/** The levels are in the order in which `Schematic` lays the pin map out, which therefore cannot change. */
const CIRCUIT = new Layout<Circuit>({
  parts: {
    levels: {
      of: ({ levels }) => Int32Array.from(levels),
      into({ levels }, saved: Int32Array) {
        if (saved.length !== levels.length) throw new StateError('the pin map has changed since the state was saved');
        for (const [index, level] of saved.entries()) levels[index] = level;
      },
    },
    delayed: {
      of: (circuit) => circuit['delayed'].slice(0, circuit['delayedLength']),
      into(circuit, saved: number[]) {
        circuit['delayed'].splice(0, circuit['delayed'].length, ...saved);
        circuit['delayedLength'] = saved.length;
      },
    },
  },
  unsaved: 'delayedLength paths stale staleLength',
});

const BOARD = new Layout<Board>({
  values: 'nowPs tookPartPs lagPs awakeUntilPs',
  parts: {
    circuit: CIRCUIT,
    outputs: eachOf(new Layout({ values: 'value unknown knownLow', unsaved: 'pin net isChanged' })),
    design: {
      of: (board, saving) => SIMULATION_STATE.save(board['design'] as Simulation, saving),
      into: (board, saved, restoring) => void SIMULATION_STATE.restore(saved, board['design'] as Simulation, restoring),
    },
  },
  unsaved: `wiring schematic hasFeedback chips idleLimitPs designWords outputWords changedWords changedWordCount
    hasChangedOutputs contention resetPin setupPin`,
});

export function savingOfVerilog(card: VerilogCard): CardSaving {
  const board = card['design']['board'];
  let chipLog: ChipLog | undefined;
  const chips = (): ChipLog | undefined => {
    chipLog ??= board.chips && new ChipLog(board.chips, board);
    return chipLog;
  };
  const layout = PIN_CARD_STATE.extendedBy<VerilogCard>({
    values: 'pos',
    parts: {
      chips: { of: (): Saved => chips()?.save(), into: (_, saved) => saved && chips()?.restore(saved) },
      board: {
        of: (_, saving) => BOARD.save(board, saving),
        into: (_, saved, restoring) => void BOARD.restore(saved, board, restoring),
      },
    },
    unsaved: 'sweepBudget pins engineReport design wiring adf saving',
  });
  return {
    kind: `the Verilog design ${card['wiring'].top}`,
    obstacle: card.engineReport.engine === 'icarus' ? IN_ICARUS : undefined,
    record: () => chips()?.record(),
    save: (saving) => layout.save(card, saving),
    restore(saved, restoring): void {
      try {
        layout.restore(saved, card, restoring);
      } catch (error) {
        throw error instanceof StateError
          ? new StateError(`in slot ${card['port'].slot.slot}, ${error.message}`)
          : error;
      }
    },
  };
}
