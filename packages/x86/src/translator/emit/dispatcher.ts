/** The function through which translated code is entered. It follows links, and interprets where there are none. */
import { LINKS_BYTES, LINKS_START } from '../../memory/layout.ts';
import { Shared } from '../../state/registers.ts';
import { Exit, Start } from '../region.ts';
import { type FunctionBody, FunctionBuilder } from '../wasm/function-builder.ts';
import { above, add, and, equal, load, notEqual, shl, shr, store, sub, type Value } from '../wasm/operators.ts';
import { loadShared, storeShared } from './emitter.ts';
import { FlagVariables } from './flag-variables.ts';
import { tlbEntry } from './memory.ts';

/** The links are a hash table in memory, with one link to a slot. */
export enum LinkWord {
  Address = 0,
  Mode = 1,
  CodeBase = 2,
  CodeLimit = 3,
  Page = 4,
  TlbEntry = 5,
  Target = 6,
  UsesLeft = 7,
}

/** A target has its function's index above its block's number. */
export const FUNCTION_SHIFT = 16;

const LINK_SHIFT = 5;
/** Adds the selector of a far address to its offset, much as the 8086 does: nearby code never shares a slot. */
const HASH_SHIFT = 12;

function linkAddress(address: Value): Value {
  return add(and(shl(add(address, shr(address, HASH_SHIFT)), LINK_SHIFT), LINKS_BYTES - 1), LINKS_START);
}

/** Where the link to `address` starts, in words. */
export function linkWords(address: number): number {
  return Number(linkAddress(address)) >> 2;
}

/** Its parameter is the first target, and its result an `Exit`. */
export function compileDispatcher(): FunctionBody {
  const f = new FunctionBuilder();
  const [outcome, link] = [f.local(), f.local()];
  const flags = new FlagVariables(f, () => f.local());
  const target = f.parameter;
  const field = (word: LinkWord): Value => load(4, link, 4 * word);

  f.set(flags.control, loadShared(Shared.Eflags));
  flags.unpack(flags.control);
  flags.store();
  f.block((end) => {
    f.loop((next) => {
      f.set(outcome, f.callIndirect(shr(target, FUNCTION_SHIFT), and(target, (1 << FUNCTION_SHIFT) - 1)));
      f.when(above(outcome, Exit.ReachedHotCode), () => {
        f.set(target, add(loadShared(Shared.InterpreterTarget), Start.Anywhere));
        f.branchIf(equal(outcome, Exit.Interpret), next);
        f.set(target, add(target, 1 << FUNCTION_SHIFT));
        f.branchIf(equal(outcome, Exit.RareForm), next);
        f.branch(end);
      });
      f.block((unlinked) => {
        f.set(link, linkAddress(loadShared(Shared.Address)));
        f.branchIf(notEqual(field(LinkWord.Address), loadShared(Shared.Address)), unlinked);
        f.branchIf(notEqual(field(LinkWord.Mode), loadShared(Shared.Mode)), unlinked);
        f.branchIf(notEqual(field(LinkWord.CodeBase), loadShared(Shared.CodeBase)), unlinked);
        f.branchIf(notEqual(field(LinkWord.CodeLimit), loadShared(Shared.CodeLimit)), unlinked);
        f.branchIf(notEqual(field(LinkWord.TlbEntry), tlbEntry(field(LinkWord.Page))), unlinked);
        f.set(target, field(LinkWord.Target));
        f.emit(store(4, link, sub(field(LinkWord.UsesLeft), 1), 4 * LinkWord.UsesLeft));
        f.branchIf(field(LinkWord.UsesLeft), next);
        f.set(outcome, Exit.LeftByBusyLink);
        f.branch(end);
      });
      f.set(target, add(loadShared(Shared.InterpreterTarget), Start.AtJump));
      f.branchIf(equal(outcome, Exit.Left), next);
    });
  });
  flags.load();
  f.emit(storeShared(Shared.Eflags, flags.packed()));
  return f.finish(outcome);
}
