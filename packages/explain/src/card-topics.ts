// The names that mca verify and the bus monitor print. The compiler asks for an entry here when a table gains one.
import type { Status } from '@mca-kit/adapter-kit';
import { RULES_OF_CHECKS } from '@mca-kit/adapter-kit/report';
import { MONITOR_RULES, type RuleName } from '@mca-kit/mca-bus';
import { entriesOf, type Meaning, type Topic, topicsOf } from './topic.ts';

const NEEDS_SCRIPT = "It is not tested unless the card's verify script can provoke it.";

/** What goes wrong in a real machine, and where to look. */
const CHECK_ADVICE: Record<keyof typeof RULES_OF_CHECKS, string> = {
  polarity: 'Compare each pin with the schematic. Where an inverter stands between it and the connector, say "invert".',
  timing: 'Take the clock or the slow part out of the path that the fault names, or extend the cycle with CD CHRDY.',
  corners:
    'Latch the address and status with -ADL or the start of -CMD, and take write data as -CMD ends. ' +
    'If the card needs a longer cycle, extend it with CD CHRDY.',
  'chip-timing':
    'Extend the cycle with CD CHRDY until the chip has had its time, or latch what it must see for longer.',
  'status-decode': 'A read is -S1 low with -S0 high, and a write is -S0 low with -S1 high. Decode both lines for each.',
  'byte-lanes':
    'An 8-bit port and a setup cycle use D0-D7 only. A 16-bit port takes its low byte when A0 is low, and its high ' +
    'byte when -SBHE is. A 32-bit port follows -BE0 to -BE3, and drives -CD DS 16 with -CD DS 32.',
  bystander:
    "Qualify ARB, -TC and the grant with a request of the card's own: every slot sees those of all the others.",
  'dma-select': 'Select the DMA slave only while it has won the arbitration and ARB/-GNT is low.',
  'dma-count':
    'Drop the request within the transfer that serves it, and at -TC: the next arbitration may start 30 ns later.',
  adf: 'A file with an error cannot configure its card. The warnings of mca check are warnings here too.',
  model: 'The report has the error and its place. A slot with only an ADF has no model, and is not tested.',
  id: 'POST and the Setup program find the ADF by the ID at ports 100h and 101h. It must be read-only, and may be 0000h for one second at most.',
  reset:
    'A card that is enabled after CHRESET answers before POST has placed it. Clear bit 0 of port 102h, and any pending interrupt.',
  'pos-readback':
    'Drivers learn their settings by reading the POS registers. Every bit that a choice sets must read back, and change only while -CD SETUP is active.',
  disabled:
    'The Setup program resolves a conflict by clearing card enable. Gate every decode, interrupt and request with that bit.',
  'io-decode':
    'A port that is not claimed may be given to another card. Decode all 16 address bits, or mend the range in the ADF. A claimed port that never answers is a warning.',
  'memory-decode':
    'Memory that is not claimed may be given to another card or be system RAM. Decode every address bit, and MADE 24 on a 24-bit card. Claimed memory that never answers is a warning.',
  feedback:
    'Diagnostics tell by -CD SFDBK that a card was selected. Drive it from the unlatched decode of every address that the card answers.',
  'setup-feedback': 'The manual forbids -CD SFDBK while -CD SETUP is active. Keep the POS registers out of its decode.',
  chrdy:
    'Refresh and DMA wait while a card extends a cycle. Make CD CHRDY inactive before -CMD, and let software poll for anything slow. Over 3.0 us is a warning, and over 3.5 us a failure.',
  'option-rom':
    'POST runs a ROM that starts with 55h AAh on a 2 KB boundary in C0000h-DFFFFh, has its length in 512-byte blocks next, and sums to zero.',
  'irq-level': `A driver waits on the line that the ADF names, so check how the POS bits select it. ${NEEDS_SCRIPT}`,
  'irq-hold': `Interrupts on the channel are levels, not edges: a pulse is lost, and a line that stays is taken for ever. ${NEEDS_SCRIPT}`,
  'irq-latch': `On a shared line each driver asks its card whether it interrupted, so a status bit must follow the request. ${NEEDS_SCRIPT}`,
  'arb-level': `The level selects the DMA channel, and no two devices may have the same. Check how the POS bits reach ARB0-3. ${NEEDS_SCRIPT}`,
  'arb-contest': `A card that sees a higher priority on an ARB line must let go of its lower lines, and must not answer the winner's cycle. ${NEEDS_SCRIPT}`,
  'arb-release': `A card that goes on asking wins cycles for which no transfer is set up, which ends in a bus time-out. ${NEEDS_SCRIPT}`,
  burst: `The system board takes the channel from a card that holds it longer, and raises an NMI (113). Watch -PREEMPT. ${NEEDS_SCRIPT}`,
  fairness: `Otherwise one card can starve all of lower priority. With the fairness bit on, stay out of arbitration until -PREEMPT goes inactive. ${NEEDS_SCRIPT}`,
  'channel-check':
    'After an NMI (111) the handler finds the card by a 0 in that bit. Hold -CHCK until the bit is written with 1, and let it read 1 after a reset.',
  protocol: 'Each fault under this check has the name of a finding of the monitor, which mca explain also knows.',
  engine:
    'A netlist has no # delays and no $display, so such a design goes to Icarus Verilog. This check names what was left out when it could not, and each combinational loop.',
  waivers:
    'A waiver in waivers.json accepts one finding, exactly as it was. One that fits none, or several, waives nothing and is a warning: mend it or remove it.',
  choices: 'It never fails. An item that an adapter program or subaddressing sets is reported as not tested.',
  jumpers:
    'On an ISA board each choice is a jumper setting. A slot has IRQ 3-7, 9-12, 14 and 15, and DMA channels 0-3 and 5-7; an arbitration level stands for the channel of its number. Choices that the card cannot have are named and left out.',
  'reset-drv':
    'An ISA card is live from the end of RESET DRV, before any driver has run. Clear each request with it, and check each polarity in the pin map.',
  'io-alias':
    'Most ISA cards and boards decode only SA0-SA9, so each port comes again every 400h. Keep the low ten bits within 100h-3FFh and off the standard ports. On EISA the images of 0-FFh belong to the slots.',
  aen: "In a DMA transfer -IOR or -IOW is low while SA has a memory address. Gate every decode of a port with AEN low, and leave memory and the card's own -DACK ungated.",
  refresh:
    'A refresh cycle looks like a memory read, and only SA0-SA15 have a meaning in it. Gate the decode of memory with -REFRESH high.',
  iochrdy:
    'Refresh and DMA wait while a card holds IOCHRDY low, and the limit is 2.5 us, less than on the Micro Channel. Let software poll for anything slow.',
  'bus-width':
    '-MEMCS16 comes from LA17-LA23, so it covers a whole 128 KB block, and 8-bit memory there loses its odd bytes. Drive -IOCS16 only for ports that have SD8-SD15.',
  'bus-drive':
    "Every slot shares SD, IOCHRDY, -0WS and the two size lines. Drive SD only in the card's own reads, and let the others float or pull them low. Data that floats or is unknown is a warning.",
  'irq-edge': `The 8259 takes a rising edge. A pulse that is gone before the acknowledge gives IRQ 7, and a line that stays high loses every later interrupt. ${NEEDS_SCRIPT}`,
  'dma-channel': `Check how the jumpers route DRQ and -DACK. A DRQ that is driven low on another channel silences the card there. ${NEEDS_SCRIPT}`,
  'dma-transfer': `Hold DRQ until -DACK. Channels 0-3 move bytes and 5-7 words, whatever the card has. ${NEEDS_SCRIPT}`,
  'dma-data': `In DMA the data comes from memory after -IOW has started. Take it on the rising edge, and only while the card's own -DACK is low. SA is then the memory's address, so it must select nothing on the card. ${NEEDS_SCRIPT}`,
  iochck: `Pull -IOCHCK low with an open collector. Let software and RESET DRV release it, or no later error gives an NMI. ${NEEDS_SCRIPT}`,
  'master-tenure': `Nothing preempts an ISA master, and no refresh runs while it has the bus. Lower DRQ within 15 us, or drive -REFRESH. ${NEEDS_SCRIPT}`,
};

/** For a check that both buses have, where the advice above is for the Micro Channel. */
const ON_ISA: Partial<Record<keyof typeof RULES_OF_CHECKS, string>> = {
  'io-decode': 'ten address bits are enough, and an answer at an image 400h away is no fault.',
  'memory-decode': 'use -SMEMR and -SMEMW with SA0-SA19, or -MEMR and -MEMW with LA17-LA23 too.',
  timing: "the limits are the 82378IB's, and IOCHRDY extends a cycle.",
  corners: 'latch LA17-LA23 with BALE, and take write data as the command ends.',
  'chip-timing': 'extend the cycle with IOCHRDY.',
  'irq-level': 'the lines that the jumpers do not select must float.',
  'dma-count': "lower DRQ before -DACK ends, and qualify T/C with the card's own -DACK.",
};

const STATUSES: Record<Status, Meaning> = {
  fail: [
    'The card breaks a rule of the channel.',
    'mca verify exits 1. Each fault says what was expected and what was seen.',
  ],
  warn: ['The card may work, but not in every machine or with every neighbour.', 'It fails only under --strict.'],
  'not-tested': [
    'Nothing was shown either way.',
    'It is no pass. The message says what is missing, which is mostly a verify script. Nor is it a pass where the model follows the ADF, or where defineAdapter does the work.',
  ],
  pass: ['No fault was seen.', 'The message says what was tried.'],
};

/** The monitor's own table has the severity and the advice. */
const SEEN: Record<RuleName, string> = {
  'address-conflict': 'Two devices answered one cycle.',
  'arbitration-conflict': 'Two devices won one arbitration, or a card competed at level 15.',
  'setup-conflict': 'A POS port was used with more than one device in setup.',
  'pos-word-access': 'A POS port was reached with a 16-bit or 32-bit access.',
  'chrdy-long': 'A card extended a cycle for over 3.0 us.',
  'chrdy-timeout': 'A card extended a cycle for over 3.5 us.',
  'burst-timeout': 'A card kept the channel for 7.8 us after -PREEMPT, which raises an NMI.',
  'grant-timeout': 'A card won the channel and no cycle ran for 7.8 us, which raises an NMI.',
  'processor-starved': 'Cards kept the processor off the channel for 55 ms.',
  'fairness-ignored': 'A preempted card competed again while another still waited.',
  'early-eoi': 'An EOI came while the card still held its interrupt line.',
  'disabled-card-active': 'A disabled card answered a cycle or drove a shared line.',
  'feedback-in-setup': 'A card drove -CD SFDBK in a setup cycle.',
  'reset-short': 'Software held CHRESET for less than 100 ms.',
  'left-in-setup': 'Software left a slot, the system board or the VGA in setup, and used no POS port for 100 ms.',
  'rtc-address-alone': 'A write to port 70h was not followed by an access to port 71h.',
  'extended-arbitration':
    'Software turned on extended arbitration, whose results on the Model 65 SX are unpredictable.',
  'diskette-overrun': 'The diskette controller waited over 12 us for DMA, and so loses data.',
  'data-contention': 'A card drove the data lines when they were not its own.',
  'card-side-contention': "Two drivers fought on a bus on the card's own side.",
  'chrdy-late': 'A card made CD CHRDY inactive too late to extend the cycle.',
  'late-answer': "A card's feedback, data size or data came late.",
  'stray-data-size': 'A card drove -CD DS 16 or -CD DS 32 in a cycle that it did not answer.',
  'out-of-turn': 'A card drove ARB or -BURST out of step with ARB/-GNT.',
  'preempt-held': 'A card still drove -PREEMPT after its grant.',
  'timing-limit': "An output of a card broke one of the manual's timing limits, or a need of a chip behind it.",
  'wrong-lane': 'A card drove data lines beyond its size, or gave its size as 32 bits but not 16.',
  'reserved-status': 'A card took a reserved code on -S0 and -S1 for a read.',
  'ready-ignored': 'A bus master ended a cycle that its slave had extended.',
  'driven-in-reset': 'A card drove a line while CHRESET was active.',
  'unknown-level': 'An output of a card was x when the channel used it.',
  'open-collector': 'A card drove a shared line high.',
};

export const VERIFY_TOPICS: readonly Topic[] = [
  ...entriesOf(RULES_OF_CHECKS).map(([id, rule]) => ({
    id,
    kind: 'verify check',
    summary: `${rule}.`,
    explanation: ON_ISA[id] ? `${CHECK_ADVICE[id]} On ISA, ${ON_ISA[id]}` : CHECK_ADVICE[id],
  })),
  ...topicsOf('verify result', STATUSES),
];

export const MONITOR_TOPICS: readonly Topic[] = entriesOf(MONITOR_RULES).map(([id, { severity, advice }]) => ({
  id,
  kind: 'monitor finding',
  severity,
  summary: SEEN[id],
  explanation: advice,
}));
