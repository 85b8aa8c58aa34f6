// Says what Yosys reports in the terms of the user's own files.
import type { Loss } from './losses.ts';
import { tokenPlace } from './preprocess.ts';
import type { Extract } from './source.ts';

/** The name under which Yosys gets the extract. */
export const YOSYS_INPUT = 'design.v';

const UNKNOWN_MODULE = /Module `\\?(.+?)' referenced in module .* is not part of the design/;
const UNKNOWN_PORT =
  /Module `\\?(.+?)' referenced in .* cell `\\?(.+?)' does not have a (port|parameter) named '\\?(.+?)'/;
const OUTSIDE_NAME = /^design\.v:(\d+): Warning: Identifier `\\(\S+\.\S+)' is implicitly declared/gm;

export function unknownModuleAdvice(name: string): string {
  return `there is no module "${name}"; check its spelling, or add the file that defines it to the card's files`;
}

export const SYNTAX_ADVICE = 'look there and on the line before for a missing ";", bracket or "end"';

/** There is a log for each language that was tried. The one that got furthest has the real fault. */
export function explainYosysError(logs: readonly string[], { places, tokens }: Extract): string {
  const reach = (text: string): number =>
    Number(/^design\.v:(\d+): ERROR: syntax/m.exec(text)?.[1] ?? places.length + 1);
  const log = logs.reduce((best, other) => (reach(other) > reach(best) ? other : best));
  const [, line, cause = log.trim()] = /^(?:design\.v:(\d+)[^ ]* )?.*?ERROR: (.*)/m.exec(log) ?? [];
  const placeOfName = (name: string | undefined): string => {
    const token = tokens.find(({ text }) => text === name?.split('.').at(-1));
    return token ? tokenPlace(token) : places[0].replace(/:\d+$/, '');
  };

  const [, module] = UNKNOWN_MODULE.exec(cause) ?? [];
  if (module) return `${placeOfName(module)}: ${unknownModuleAdvice(module)}`;
  const [, owner, instance, kind, name] = UNKNOWN_PORT.exec(cause) ?? [];
  if (owner) return `${placeOfName(instance)}: ${owner} has no ${kind} "${name}"; check its spelling`;

  const place = places[Number(line) - 1] ?? placeOfName(/`\\?(.+?)'/.exec(cause)?.[1]);
  const plain = cause.replace(/`\\?(.+?)['`]/g, '"$1"').replace(/[.!]$/, '');
  if (!cause.startsWith('syntax error')) return `${place}: ${plain}`;
  const words = plain.replace(/\bTOK_ID\b/g, 'name').replace(/\bTOK_(\w+)/g, (_, word) => `"${word.toLowerCase()}"`);
  return `${place}: ${words}; ${SYNTAX_ADVICE}`;
}

/** Yosys makes a new, undriven wire of a name in another module, and only warns. */
export function lossesInLog(log: string, { places }: Extract): Loss[] {
  return [...log.matchAll(OUTSIDE_NAME)].map(([, line, name]) => ({
    place: places[Number(line) - 1],
    what: `the hierarchical name ${name}`,
  }));
}
