// The names that the ISA bus's monitor prints. The compiler asks for an entry here when its table gains one.
import { HAZARDS } from '@mca-kit/adapter-kit/compare';
import { ISA_RULES, type IsaRuleName } from '@mca-kit/isa-bus';
import { entriesOf, type Topic } from './topic.ts';

const SEEN: Record<IsaRuleName, string> = {
  'isa-address-conflict': 'Two cards answered one address, or a card answered a read of a port of the system board.',
  'iochrdy-timeout': 'A card held IOCHRDY low for more than 2.5 us.',
  'aen-ignored': 'In a DMA transfer, a card took the memory address for one of its ports.',
  'memcs16-block': "A card's -MEMCS16 made a cycle to another card's 8-bit memory 16 bits wide, which loses odd bytes.",
  'irq-conflict': 'A card raised an IRQ line that another card holds low, so the interrupt was lost.',
  'irq-polarity': 'A card and an EISA board disagree on whether an IRQ line is edge-triggered or level-triggered.',
  'level-irq-held': 'The EOI for a level-triggered line came before any card had let go of it.',
  'drq-conflict': 'A card raised a DRQ line that another card holds low, so the request was lost.',
  'dma-mode': 'A card got -DACK from a channel whose mode or direction does not suit it.',
  'dma-width': 'A DMA transfer was wider or narrower than its slave, or wider than its memory.',
  'dma-wrap': 'A DMA block ran over the end of its page, and went on at the start of the same page.',
  'dma-holds-refresh': 'A DMA channel in block or demand mode kept the bus for more than 15 us.',
  'master-holds-refresh': 'An ISA bus master kept the bus for more than 15 us without a refresh cycle.',
  'target-abort': 'A 16-bit or 32-bit access reached a byte register of the 82378, which refused it.',
  'master-timeout': 'A bus master did not give the bus back, and it was taken away.',
  'isa-timing-limit':
    "An output of an ISA card broke one of the 82378IB's timing limits, or a need of a chip behind it.",
  'isa-data-contention': 'An ISA card drove the data lines when they were not its own.',
  'isa-wrong-lane':
    'An ISA card drove the high data byte in an 8-bit cycle, or as master gave an odd address without -SBHE.',
  'isa-open-collector': "An ISA card drove a shared line high in another's cycle.",
  'isa-unknown-level': 'An output of an ISA card was x, or as master floated, when the bus used it.',
  'isa-out-of-turn': "An ISA card drove -MASTER, or a master's lines, while it did not have the bus.",
  'isa-master-address': 'An ISA bus master gave different addresses on SA and LA.',
  'isa-card-side-contention': "Two drivers fought on a bus on an ISA card's own side.",
  'iochrdy-ignored': 'An ISA bus master ended a cycle that its slave had extended.',
};

export const ISA_MONITOR_TOPICS: readonly Topic[] = entriesOf(ISA_RULES).map(([id, { severity, advice }]) => ({
  id,
  kind: 'ISA monitor finding',
  severity,
  summary: SEEN[id],
  explanation: advice,
}));

export const HAZARD_TOPICS: readonly Topic[] = entriesOf(HAZARDS).map(([id, { cause, advice }]) => {
  const [summary, ...more] = cause.split(/(?<=\.) /);
  return { id, kind: 'porting hazard', summary, explanation: [...more, advice].join(' ') };
});
