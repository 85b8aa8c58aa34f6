import type { Adf } from '@mca-kit/adf-parser';
import { quote } from '@mca-kit/sim';
import { slotName } from './describe.ts';
import { type PinnedChoices, SystemError } from './system.ts';

/** Vendors pad names with spaces to line up their screens, and macOS may split an accent from its letter. */
export function tidyName(name: string): string {
  return name.normalize().replace(/\s+/g, ' ').trim();
}

/** Names by which pins can tell every entry apart: a name that comes again gets ` #2`, ` #3` and so on. */
export function uniqueNames(names: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return names.map(tidyName).map((name) => {
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return count === 1 ? name : `${name} #${count}`.trim();
  });
}

function find(names: readonly string[], wanted: string): number {
  const name = tidyName(wanted);
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
}

function listed(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}

/** Choice indexes by item index. Throws a SystemError that lists what is valid. */
export function resolvePins(adf: Adf, pins: PinnedChoices, slot: number, file: string): Map<number, number> {
  const resolved = new Map<number, number>();
  for (const [prompt, name] of Object.entries(pins)) {
    const fail = (cause: string): SystemError => new SystemError(`${slotName(slot)}: ${cause}`, slot, prompt);
    const prompts = uniqueNames(adf.items.map((item) => item.prompt));
    const item = find(prompts, prompt);
    if (item < 0) {
      const valid = prompts.length > 0 ? `Its items are ${listed(prompts)}` : 'It has no items';
      throw fail(`${file} has no item ${quote(prompt)}. ${valid}.`);
    }
    if (resolved.has(item)) throw fail(`the item ${quote(prompts[item])} is pinned twice.`);
    const names = uniqueNames(adf.items[item].choices.map((choice) => choice.name));
    const choice = find(names, name);
    if (choice < 0) {
      const valid = names.length > 0 ? `Its choices are ${listed(names)}` : 'It offers this machine no choices';
      throw fail(`the item ${quote(prompts[item])} of ${file} has no choice ${quote(name)}. ${valid}.`);
    }
    resolved.set(item, choice);
  }
  return resolved;
}
