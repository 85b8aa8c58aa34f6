// The console's side of an ISA or EISA bench. Each setting of the jumpers has a new bus and a new card.
import type { IsaBench } from '@mca-kit/adapter-kit/isa';
import { isaProbe } from '@mca-kit/isa-bus';
import { isaReading } from '../machine/isa-events.ts';
import type { BenchBus } from './bench-bus.ts';

const CARD_SLOT = 1;

export function isaBenchBus(bench: IsaBench): BenchBus {
  return {
    bench,
    isIsa: true,
    reading: isaReading(isaProbe(bench.bus), [CARD_SLOT]),
    canMaster: () =>
      bench.pinCard?.pinModel.outputs.includes('-MASTER') ??
      bench.fitted?.model.authorship?.own.has('bus-master') ??
      false,
    watchCycles: (cycle) => bench.bus.observe({ cycle }),
    open: (block, isSlave) => (isSlave ? bench.startDma(block) : bench.cascade(block.level)),
    serves: (channel) => bench.servesDma(channel),
    close: (channel) => bench.stopDma(channel),
  };
}
