// Finds the user's own code on the running stack, and the slot for which it was loaded.
import { shownPath } from './model-error.ts';

export interface UserFrame {
  readonly slot: number;
  /** Such as `card.ts:12`. */
  readonly place: string;
  /** The same for every line of one function. */
  readonly functionId: string;
}

/** V8 has these, and Node 20's types lack them. */
interface CallSite extends NodeJS.CallSite {
  getScriptHash(): string;
  getEnclosingLineNumber(): number;
  getEnclosingColumnNumber(): number;
}

/** By the hash of the script, because two slots may load the same file. */
const slots: Map<string, number> = new Map();
let loadingSlot: number | undefined;
let started = 0;

/** How many of the user's files have begun to run. */
export function filesStarted(): number {
  return started;
}

/** The files that are loaded from now on belong to this slot. */
export function loadForSlot(slot: number): void {
  loadingSlot = slot;
}

/** To follow a file's code. It gives each slot's script a hash of its own. */
export function slotComment(): string {
  return `// slot ${loadingSlot}`;
}

/** A user's script calls this directly, before its own code. */
export function rememberCaller(): void {
  started++;
  if (loadingSlot !== undefined) slots.set(callSites(rememberCaller)[0].getScriptHash(), loadingSlot);
}

/** The outermost first. */
export function userFrames(): UserFrame[] {
  return callSites(userFrames)
    .reverse()
    .flatMap((site) => {
      const hash = site.getScriptHash();
      const slot = slots.get(hash);
      if (slot === undefined) return [];
      const place = `${shownPath(site.getFileName() ?? '')}:${site.getLineNumber()}`;
      return { slot, place, functionId: [hash, site.getEnclosingLineNumber(), site.getEnclosingColumnNumber()].join() };
    });
}

function callSites(above: () => unknown): CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_error, sites) => sites;
    Error.stackTraceLimit = Number.POSITIVE_INFINITY;
    const holder = { stack: [] };
    Error.captureStackTrace(holder, above);
    return holder.stack;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
