// The ports of a Verilog card, from which both its module header and its pin map are written.
import { type Plan, plannedClaims } from '../plan.ts';
import { aligned, jsonText } from '../text.ts';
import { addressBits, vector } from './decoders.ts';

/** From pin to pin, in a CPLD of a common speed grade. */
const CPLD_DELAY_NS = 10;

/** `signal` is the channel's name for it, or the level at which a card-side input rests. */
type Port = readonly [direction: 'input' | 'output' | 'inout', name: string, signal: string | 0, bits?: number];

export function irqLines({ interrupts }: Plan): number[] {
  return [...new Set(interrupts.flatMap(plannedClaims).map(({ start }) => start))].sort((a, b) => a - b);
}

function hasTimer({ interrupts }: Plan): boolean {
  return interrupts.some(({ isTimed }) => isTimed);
}

export function bursts({ dmas }: Plan): boolean {
  return dmas.some(({ fairness }) => fairness);
}

function portsOf(plan: Plan): Port[] {
  const { ports, memories, interrupts, dmas } = plan;
  const only = (isNeeded: boolean, ...group: Port[]): Port[] => (isNeeded ? group : []);
  const cardSide = [...interrupts.filter(({ isTimed }) => !isTimed), ...dmas.filter((dma) => !dma.ports)];
  return [
    ['input', 'chreset', 'CHRESET'],
    ...only(hasTimer(plan), ['input', 'osc', 'OSC']),
    ['input', 'cd_setup_n', '-CD SETUP'],
    ['input', 'm_io', 'M/-IO'],
    ['input', 's0_n', '-S0'],
    ['input', 's1_n', '-S1'],
    ['input', 'adl_n', '-ADL'],
    ['input', 'cmd_n', '-CMD'],
    ...only(memories.length > 0, ['input', 'made24', 'MADE 24'], ['input', 'refresh_n', '-REFRESH']),
    ['input', 'a', 'A', addressBits(plan)],
    ['inout', 'd', 'D', 8],
    ...only(ports.length + memories.length + dmas.length > 0, ['output', 'cd_sfdbk_n', '-CD SFDBK']),
    ...irqLines(plan).map((line): Port => ['output', `irq${line}_n`, `-IRQ ${line}`]),
    ...only(
      dmas.length > 0,
      ['input', 'arb_gnt', 'ARB/-GNT'],
      ['input', 'tc_n', '-TC'],
      ['inout', 'arb', 'ARB', 4],
      [bursts(plan) ? 'inout' : 'output', 'preempt_n', '-PREEMPT'],
    ),
    ...only(bursts(plan), ['output', 'burst_n', '-BURST']),
    ...cardSide.map(({ name }): Port => ['input', `${name}_in`, 0]),
  ];
}

export function portDeclarations(plan: Plan): string[] {
  const rows = portsOf(plan).map(([direction, name, signal, bits = 1], at, all) => [
    `    ${direction}`,
    vector(bits),
    `${name}${at < all.length - 1 ? ',' : ''}${signal === 0 ? ' // from the rest of the card' : ''}`,
  ]);
  return aligned(rows);
}

export function pinMap(plan: Plan): string {
  return jsonText({
    version: 1,
    top: 'card',
    ...(hasTimer(plan) && {
      description: 'idleLimitUs stops OSC on a quiet channel, to save time. Keep it above your longest timer.',
      idleLimitUs: 300,
    }),
    delayNs: CPLD_DELAY_NS,
    pins: Object.fromEntries(portsOf(plan).map(([, name, signal]) => [name, signal])),
  });
}
