import { PAGE_SHIFT, TLB_START } from '../memory/layout.ts';
import { Shared } from '../state/registers.ts';
import { baseOf, type Context, offsetOf } from './context.ts';
import { compileDispatcher, FUNCTION_SHIFT, LinkWord, linkWords } from './emit/dispatcher.ts';
import type { Exit } from './region.ts';
import { compileModule, instantiate, type WasmFunction } from './wasm/module.ts';

/** By then a link has cost about as much as translating its surroundings again. */
const BUSY_LINK_USES = 1 << 18;

/** Lets control pass from region to region inside WebAssembly. A "target" names a region's function and block. */
export class Links {
  private readonly words: Int32Array;
  private readonly functions: WebAssembly.Table;
  private readonly freeIndexes: number[];
  private readonly used: number[] = [];
  private readonly dispatch: WasmFunction;

  /** The table has the regions first, and then the form interpreters. */
  constructor(
    memory: WebAssembly.Memory,
    private readonly capacity: number,
    interpreterCount: number,
  ) {
    this.words = new Int32Array(memory.buffer);
    this.functions = new WebAssembly.Table({ element: 'anyfunc', initial: capacity + interpreterCount });
    this.freeIndexes = Array.from({ length: capacity }, (_, index) => index);
    this.dispatch = instantiate(compileModule(compileDispatcher(), true), { memory, table: this.functions });
  }

  get isFull(): boolean {
    return this.freeIndexes.length === 0;
  }

  /** Gives the target of the function's first block. The other blocks follow it. */
  add(run: WasmFunction): number {
    const index = this.freeIndexes.pop() ?? 0;
    this.functions.set(index, run);
    return index << FUNCTION_SHIFT;
  }

  /** Call `clear` before the next `run`. */
  remove(firstTarget: number): void {
    this.functions.set(firstTarget >> FUNCTION_SHIFT, null);
    this.freeIndexes.push(firstTarget >> FUNCTION_SHIFT);
  }

  setInterpreter(slot: number, run: WasmFunction): void {
    this.functions.set(this.capacity + slot, run);
  }

  selectInterpreter(slot: number): void {
    this.words[Shared.InterpreterTarget] = (this.capacity + slot) << FUNCTION_SHIFT;
  }

  /** No context has a mode of zero. */
  clear(): void {
    for (const link of this.used) this.words[link + LinkWord.Mode] = 0;
    this.used.length = 0;
  }

  /** The link holds for as long as the TLB maps the address as it does now. */
  link(context: Context, address: number, target: number): void {
    const { words } = this;
    const link = linkWords(address);
    const page = (baseOf(context, address) + offsetOf(context, address)) >>> PAGE_SHIFT;
    if (words[link + LinkWord.Mode] === 0) this.used.push(link);
    words[link + LinkWord.Address] = address;
    words[link + LinkWord.Mode] = context.mode;
    words[link + LinkWord.CodeBase] = context.codeBase;
    words[link + LinkWord.CodeLimit] = context.codeLimit;
    words[link + LinkWord.Page] = page;
    words[link + LinkWord.TlbEntry] = words[TLB_START / 4 + page];
    words[link + LinkWord.Target] = target;
    words[link + LinkWord.UsesLeft] = BUSY_LINK_USES;
  }

  /** Without a target, it starts in the form interpreter. */
  run({ mode, codeBase, codeLimit }: Context, target: number = this.words[Shared.InterpreterTarget]): Exit {
    this.words[Shared.Mode] = mode;
    this.words[Shared.CodeBase] = codeBase;
    this.words[Shared.CodeLimit] = codeLimit;
    return this.dispatch(target);
  }
}
