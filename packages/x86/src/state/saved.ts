// What a saved state holds of the processor and the coprocessor. Decoded and translated code is made anew.
import { type Codec, ifFitted, Layout, type Saved, type View } from '@mca-kit/sim';
import { Decoder } from '../decode/decoder.ts';
import { Instruction } from '../decode/instruction.ts';
import { encodeRepetition, NO_REPETITION, repetitionOf } from '../decode/repetition.ts';
import type { Fpu } from '../fpu/fpu.ts';
import type { Mmu } from '../memory/mmu.ts';
import type { Processor } from '../processor.ts';
import type { Core } from './core.ts';
import { type Reg, Shared } from './registers.ts';
import type { Segment } from './segment.ts';

const SEGMENT: Codec<Segment> = {
  save: ({ selector, base, limit, attributes }) => ({ selector, base, limit, attributes }),
  restore(saved, segment): Segment {
    segment.load(saved.selector, saved.base, saved.limit, saved.attributes);
    return segment;
  },
};

function segmentAt(index: number): View<Core> {
  return {
    of: (cpu, saving) => SEGMENT.save(cpu.segments[index], saving),
    into: (cpu, saved, restoring) => void SEGMENT.restore(saved, cpu.segments[index], restoring),
  };
}

function wordAt(index: Reg | Shared): View<Core> {
  return {
    of: (cpu) => cpu.registers[index],
    into: (cpu, saved) => cpu.registers.set([saved], index),
  };
}

const MMU = new Layout<Mmu>({
  values: 'isPaging',
  parts: {
    tables: new Layout({ values: 'cr2 cr3 protectsFromSupervisor', unsaved: 'physical slice' }),
    // With paging on, a miss takes time, and a stale entry still holds.
    tlb: {
      of({ tlb }): Saved {
        const pages = tlb['filled'].slice(0, tlb['count']);
        return { pages, frames: pages.map((page) => tlb.frames[page]), isCaching: tlb.isCaching };
      },
      into({ tlb }, { pages, frames, isCaching = false }) {
        tlb.setCaching(isCaching);
        tlb.flush();
        for (const [index, page] of pages.entries()) tlb.fill(page, frames[index]);
      },
    },
  },
  unsaved: 'physical debug readRight writeRight',
});

const FPU = new Layout<Fpu>({
  values: 'errorActive',
  parts: {
    state: new Layout({
      values: 'registers occupied top opcode instruction operand control flags',
      unsaved: 'operandWasDenormal',
    }),
  },
  unsaved: 'pins isOnChip',
});

const CORE = new Layout<Core>({
  values: 'eip eflags cr0 cpl testRegisters runState shadow intr nmiPending nmiBlocked ignne',
  parts: {
    ...Object.fromEntries(
      ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi'].map((name, at) => [name, wordAt(at)]),
    ),
    ...Object.fromEntries(['es', 'cs', 'ss', 'ds', 'fs', 'gs'].map((name, at) => [name, segmentAt(at)])),
    gdtr: SEGMENT,
    ldtr: SEGMENT,
    idtr: SEGMENT,
    tr: SEGMENT,
    // It follows from `repeating`.
    isPaused: { of: (cpu) => cpu.isPaused, into: () => {} },
    fetchedWord: wordAt(Shared.FetchedWord),
    nextFetch: wordAt(Shared.NextFetch),
    debug: new Layout({ values: 'addresses dr6 dr7 traps', unsaved: 'probe' }),
    mmu: MMU,
    coprocessor: ifFitted(FPU),
  },
  unsaved: 'model bus yieldsInStrings slice registers segments privilege restartEip restartEsp',
});

export const PROCESSOR_STATE = new Layout<Processor>({
  values: 'nmi',
  parts: {
    cpu: CORE,
    // The bytes of the instruction that has paused between elements.
    repeating: {
      of(processor): Saved {
        const { isPaused, repetition, cs } = processor['cpu'];
        return isPaused ? encodeRepetition(repetition, cs.is32Bit) : undefined;
      },
      into(processor, bytes: number[] | undefined) {
        const cpu = processor['cpu'];
        const instruction = new Instruction();
        if (bytes) new Decoder((at) => bytes[at], cpu.model.opcodes).decode(0, cpu.cs.is32Bit, instruction);
        cpu.repetition = bytes ? repetitionOf(instruction) : NO_REPETITION;
      },
    },
  },
  unsaved: 'breakpoints interpreter translator isRunning resetPending stoppedAt',
});

/** Its state is whole only between runs. */
export function isBetweenRuns(processor: Processor): boolean {
  return !processor['isRunning'];
}
