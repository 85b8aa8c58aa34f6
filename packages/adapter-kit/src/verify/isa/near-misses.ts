// A strobe that clears an interrupt, starts a transfer or steps a FIFO has a decoder of its own, and may show in no sweep.
// So a design gets the cycles that miss its ports by one line, AEN included, in each state that the script can put it in.
// It must come out of them as it does out of the same cycles at a port that is far away.
import { ISA_PORT_MASK, tenBitPorts } from '@mca-kit/pos-sim';
import { contains, describeAddress, formatHex, sequence } from '@mca-kit/sim';
import type { Case, CaseClaim } from '../cases.ts';
import { listOf } from '../experiments/stimuli.ts';
import { type DataPlace, placesOf } from '../registers.ts';
import type { CheckId } from '../report.ts';
import { SETTLE_NS } from '../session-base.ts';
import { othersChannels } from './dma-request.ts';
import { type Levels, NEUTRAL_PORT, outputLevels, portLevels } from './levels.ts';
import type { IsaSession } from './session.ts';

/** A fault of these would be found here once more. */
const CAUSES: readonly CheckId[] = ['io-decode', 'aen', 'irq-level', 'irq-edge', 'dma-channel'];
/** A read, and two writes. The last is unlike what a reset leaves. */
const VALUES: readonly (number | undefined)[] = [undefined, 0, 0xff];

interface NearMiss {
  readonly claim: CaseClaim;
  readonly address: number;
  /** Another channel's transfer, with one of the card's ports as its memory address. */
  readonly isTransfer: boolean;
  /** What a write has. */
  readonly value?: number;
}

interface State {
  /** As a message would end. */
  readonly name: string;
  enter(): boolean;
}

export function tryNearMisses(session: IsaSession): void {
  const { ledger, options } = session;
  const hasCause = ledger.faults().some(([id, , { status }]) => status === 'fail' && CAUSES.includes(id));
  if (!session.pins || (hasCause && !options.keepsConsequences)) return;
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase);
    const misses = nearMissesOf(session);
    if (misses.length === 0) continue;
    const ports = session.places().filter(({ space }) => space === 'io');
    session.heededRules = [];
    const hasFault = statesOf(session).some((state) => findsFault(session, testCase, state, misses, ports));
    session.heededRules = undefined;
    if (hasFault) return;
  }
}

function nearMissesOf(session: IsaSession): NearMiss[] {
  const claimed = session.claims('io').map(tenBitPorts);
  const isClaimed = (port: number): boolean => claimed.some((range) => contains(range, port & ISA_PORT_MASK));
  const cycles = placesOf(session.claims('io'), () => 1).flatMap(({ claim, address }) => [
    ...sequence(0, 9)
      .map((bit) => ({ claim, address: address ^ (1 << bit), isTransfer: false }))
      .filter((cycle) => !isClaimed(cycle.address)),
    { claim, address, isTransfer: true },
  ]);
  return VALUES.flatMap((value) => cycles.map((cycle) => ({ ...cycle, value })));
}

function statesOf(session: IsaSession): State[] {
  const { bench, script } = session;
  const kinds = [
    ['irq', 'irq-level', 'IRQ', listOf(script.interrupt)],
    ['arb', 'dma-channel', 'DRQ', listOf(script.arbitration)],
  ] as const;
  const asking = kinds.flatMap(([kind, id, family, stimuli]) =>
    stimuli
      .filter((stimulus) => session.claimFor(kind, stimulus))
      .map(({ provoke }) => ({
        name: `, with ${family} high`,
        enter: (): boolean =>
          session.runScript(id, () => provoke(bench)) && session.waitFor(() => session.risen(family).length > 0),
      })),
  );
  return [{ name: '', enter: () => true }, ...asking];
}

function findsFault(
  session: IsaSession,
  testCase: Case,
  state: State,
  misses: readonly NearMiss[],
  ports: readonly DataPlace[],
): boolean {
  /** All but the first `count` go to the neutral port. */
  function run(count: number): Levels {
    session.begin(testCase);
    const card = session.pins;
    if (!card || !state.enter()) return new Map();
    const [channel] = othersChannels(session);
    // The last few are neutral in every run, for the outputs that follow each cycle's address or data.
    const last = VALUES.flatMap((value) =>
      [true, false].map((isTransfer) => ({ isTransfer, value, address: NEUTRAL_PORT })),
    );
    for (const [index, { isTransfer, value, address: near }] of [...misses, ...last].entries()) {
      const address = index < count ? near : NEUTRAL_PORT;
      const write = value !== undefined;
      if (!isTransfer) card.probe({ space: 'io', address, write, value, bytes: 1 });
      else {
        const operation = write ? 'from-memory' : 'to-memory';
        card.probeTransfer({ channel, address, operation, value, bytes: 1, timing: 'compatible', isOwn: false });
      }
    }
    session.bench.advance(SETTLE_NS);
    const rises = [...session.rises].map(([line, times]): [string, number] => [`the rises of ${line} were`, times]);
    return new Map([...outputLevels(card), ...rises, ...portLevels(session, ports)]);
  }

  const neutral = run(0);
  const differences = (levels: Levels): string[] =>
    [...levels.keys()].filter((name) => levels.get(name) !== (neutral.get(name) ?? 0));
  let levels = run(misses.length);
  if (differences(levels).length === 0) return false;
  // The card's other chips are code, which may keep something from run to run.
  const unsteady = [...differences(run(0)), ...differences(run(0))];
  const signOf = (each: Levels): string | undefined => differences(each).find((name) => !unsteady.includes(name));
  let [harmless, harmful] = [0, misses.length];
  while (signOf(levels) && harmful - harmless > 1) {
    const middle = Math.floor((harmless + harmful) / 2);
    const outcome = run(middle);
    if (signOf(outcome)) [harmful, levels] = [middle, outcome];
    else harmless = middle;
  }
  const sign = signOf(levels);
  if (!sign) return false;

  const { claim, address, isTransfer, value } = misses[harmful - 1];
  const isRead = value === undefined;
  const cycle = isTransfer
    ? `another channel's transfer ${isRead ? 'to' : 'from'} ${describeAddress('memory', address)}`
    : `a ${isRead ? 'read of' : 'write to'} ${describeAddress('io', address)}`;
  const change = `${sign} ${formatHex(levels.get(sign) ?? 0, 2)} and not ${formatHex(neutral.get(sign) ?? 0, 2)}`;
  const expected = isTransfer ? 'no answer as a port while AEN is high' : "no effect from a cycle at another's port";
  session.fail(
    isTransfer ? 'aen' : 'io-decode',
    claim,
    expected,
    `an effect from ${cycle}${state.name}: afterwards ${change}`,
  );
  return true;
}
