// A debugger's view of the processor, as an in-circuit emulator has it. The guest cannot tell that it is there.
import { MAX_INSTRUCTION_LENGTH } from '../decode/instruction.ts';
import { hostAddress, PAGE_OFFSET_MASK, PAGE_SHIFT, PAGE_SIZE } from '../memory/layout.ts';
import type { Core } from './core.ts';

/** While one is attached, every instruction is interpreted. */
export interface Probe {
  readonly history: InstructionHistory;
  /** `run` has come to a new instruction. True stops before it, as a breakpoint does. */
  arrive(linear: number, cs: number, ax: number): boolean;
  /** A handler is about to be entered: for an instruction, an exception, INTR or NMI. */
  interrupt(vector: number): void;
  /** Data is about to be read or written. Fetches of code do not count. */
  access(linear: number, size: number, isWrite: boolean): void;
}

export interface PastInstruction {
  readonly selector: number;
  readonly base: number;
  readonly offset: number;
  readonly is32Bit: boolean;
  /** What memory held there when it ran. Absent for code that came over the bus, or lies at the end of a page. */
  readonly bytes?: Uint8Array;
}

enum Word {
  Selector,
  Base,
  Offset,
  Is32Bit,
  HasBytes,
  Bytes,
  Count = Bytes + 4,
}

/** The instructions that ran last. */
export class InstructionHistory {
  private readonly words: Int32Array;
  private count: number = 0;

  constructor(readonly capacity: number) {
    this.words = new Int32Array(capacity * Word.Count);
  }

  record({ cs, eip, isPaused, mmu }: Core): void {
    if (isPaused) return;
    const { words } = this;
    const at = (this.count++ % this.capacity) * Word.Count;
    const linear = (cs.base + eip) | 0;
    const entry = mmu.tlb.entries[linear >>> PAGE_SHIFT];
    const hasBytes = entry !== 0 && (linear & PAGE_OFFSET_MASK) < PAGE_SIZE - MAX_INSTRUCTION_LENGTH;
    words[at + Word.Selector] = cs.selector;
    words[at + Word.Base] = cs.base;
    words[at + Word.Offset] = eip;
    words[at + Word.Is32Bit] = cs.is32Bit ? 1 : 0;
    words[at + Word.HasBytes] = hasBytes ? 1 : 0;
    if (!hasBytes) return;
    const host = hostAddress(entry, linear);
    for (let word = 0; word < Word.Count - Word.Bytes; word++) {
      words[at + Word.Bytes + word] = mmu.physical.view.getInt32(host + 4 * word, true);
    }
  }

  /** The oldest comes first. */
  latest(wanted: number): PastInstruction[] {
    const length = Math.min(wanted, this.count, this.capacity);
    return Array.from({ length }, (_, index) => {
      const at = ((this.count - length + index) % this.capacity) * Word.Count;
      const words = this.words.slice(at, at + Word.Count);
      return {
        selector: words[Word.Selector],
        base: words[Word.Base] >>> 0,
        offset: words[Word.Offset] >>> 0,
        is32Bit: words[Word.Is32Bit] !== 0,
        bytes: words[Word.HasBytes] ? new Uint8Array(words.buffer, 4 * Word.Bytes) : undefined,
      };
    });
  }
}
