import type { BusFinding } from '@mca-kit/sim';

/** The ISA monitor's rules. The names are stable, and none is also a rule of the Micro Channel. */
export const ISA_RULES = {
  'isa-address-conflict': {
    severity: 'error',
    advice: 'Move one of them by its jumpers. A card that decodes ten bits also answers every 400h above its ports.',
  },
  'iochrdy-timeout': {
    severity: 'error',
    advice: 'Release IOCHRDY within 2.5 us; let software poll a status bit for anything slower.',
  },
  'aen-ignored': {
    severity: 'error',
    advice: 'Decode ports only while AEN is low.',
  },
  'memcs16-block': {
    severity: 'error',
    advice: 'Keep 8-bit and 16-bit memory in different 128 KB blocks, or run both cards at 8 bits.',
  },
  'irq-conflict': {
    severity: 'error',
    advice: 'Give each card its own IRQ, or turn off the driver of the card that is not in use.',
  },
  'irq-polarity': {
    severity: 'error',
    advice:
      'Make the line level-triggered for cards that pull it low, and edge-triggered for a card that drives it high.',
  },
  'level-irq-held': {
    severity: 'error',
    advice: "Clear the card's interrupt before the EOI, or the same interrupt is taken again.",
  },
  'drq-conflict': {
    severity: 'error',
    advice: 'Give each card its own DMA channel, or turn off the driver of the card that is not in use.',
  },
  'dma-mode': {
    severity: 'error',
    advice:
      "Use cascade mode for a bus master and for nothing else, and the direction in which the card's slave works.",
  },
  'dma-width': {
    severity: 'error',
    advice: 'Use channels 0-3 for an 8-bit slave, and channels 5-7 for a 16-bit slave with 16-bit memory.',
  },
  'dma-wrap': {
    severity: 'warning',
    advice: 'Keep a buffer within one 64 KB page, or one of 128 KB on channels 5-7, or split the transfer there.',
  },
  'dma-holds-refresh': {
    severity: 'warning',
    advice: 'Use single mode, or lower DRQ within 15 us in demand mode: no refresh runs while the channel has the bus.',
  },
  'master-holds-refresh': {
    severity: 'error',
    advice: 'Give the bus back within 15 us, or drive -REFRESH every 15 us.',
  },
  'target-abort': {
    severity: 'error',
    advice: "Reach the system board's DMA, timer, interrupt and NMI ports with 8-bit instructions only.",
  },
  'master-timeout': {
    severity: 'error',
    advice: 'Lower DRQ when the work is done. On EISA, release -MREQ within 64 BCLK of losing -MAK.',
  },
  // Only a card with pins can break the rest.
  'isa-timing-limit': {
    severity: 'error',
    advice: 'Take the clock or the slow part out of that path, or extend the cycle with IOCHRDY.',
  },
  'isa-data-contention': {
    severity: 'error',
    advice: "Drive SD only while a read command for the card's own address, or with its own -DACK, is low.",
  },
  'isa-wrong-lane': {
    severity: 'error',
    advice: 'Drive SD8 to SD15 only with -IOCS16 or -MEMCS16, or on DMA channels 5-7.',
  },
  'isa-open-collector': {
    severity: 'error',
    advice: "Pull a shared line low or let it float. Drive it high only in the card's own cycles.",
  },
  'isa-unknown-level': {
    severity: 'error',
    advice: 'Give every register that reaches the pin a reset or an initial value, and give the pin one driver.',
  },
  'isa-out-of-turn': {
    severity: 'error',
    advice: 'Drive -MASTER only after -DACK, and the address and commands only after -MASTER. Let go of all with DRQ.',
  },
  'isa-master-address': {
    severity: 'error',
    advice:
      'A bus master must drive SA17 to SA19 as it drives LA17 to LA19, since cards with 8-bit memory decode them.',
  },
  'isa-card-side-contention': {
    severity: 'error',
    advice: "Let only one drive it at a time: check each buffer's enable and direction, and each chip's read strobe.",
  },
  'iochrdy-ignored': {
    severity: 'error',
    advice: 'A bus master must keep its command low until IOCHRDY is high again.',
  },
} satisfies Record<string, Pick<BusFinding, 'severity' | 'advice'>>;

export type IsaRuleName = keyof typeof ISA_RULES;

export type IsaFinding = BusFinding<IsaRuleName>;
