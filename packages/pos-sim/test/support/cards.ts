import { parse } from '@mca-kit/adf-parser';
import { type Configuration, type FittedCard, MACHINES, type MachineName, type System } from '@mca-kit/pos-sim';

export function item(prompt: string, ...choices: string[]): string {
  return `NamedItem Prompt "${prompt}"\n${choices.map((choice) => `Choice ${choice}\n`).join('')}Help "About ${prompt}."\n`;
}

export function fixed(resources: string): string {
  return `FixedResources pos[0]=XXXXXXXXb ${resources}\n`;
}

/** The body starts on line 2. */
export function card(slot: number, id: number, body: string, extra: Partial<FittedCard> = {}): FittedCard {
  const { model, diagnostics } = parse(`AdapterId ${id} AdapterName "Card ${id.toString(16)}" NumBytes 2\n${body}`);
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return { slot, id, adf: model, ...extra };
}

export function system(cards: FittedCard[], machine: MachineName = '8580-071'): System {
  return { machine: MACHINES[machine], cards };
}

/** Cards with IDs 6001h, 6002h, ... in slots 1, 2, ... */
export function inOrder(...bodies: string[]): System {
  return system(bodies.map((body, index) => card(index + 1, 0x6001 + index, body)));
}

/** For each card its choices, or `disabled`. */
export function summary({ slots }: Configuration): string[] {
  return slots.map(({ enabled, items }) => (enabled ? items.map(({ choice }) => choice).join() : 'disabled'));
}

export const PORTS = item(
  'Ports',
  '"300h" pos[0]=XXXXX00Xb io 300h-30Fh',
  '"310h" pos[0]=XXXXX01Xb io 310h-31Fh',
  '"320h" pos[0]=XXXXX10Xb io 320h-32Fh',
);
