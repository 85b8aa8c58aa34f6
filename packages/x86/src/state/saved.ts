// What a saved state holds of the processor and the coprocessor. Decoded and translated code is made anew.
import { type Codec, ifFitted, Layout, type Saved, type View } from '@mca-kit/sim';
import { Decoder } from '../decode/decoder.ts';
import type { Instruction } from '../decode/instruction.ts';
import type { Fpu } from '../fpu/fpu.ts';
import { Decoded } from '../interpreter/decode-cache.ts';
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
  values: 'eip eflags cr0 cpl testRegisters runState shadow isPaused intr nmiPending nmiBlocked ignne',
  parts: {
    ...Object.fromEntries(
      ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi'].map((name, at) => [name, wordAt(at)]),
    ),
    ...Object.fromEntries(['es', 'cs', 'ss', 'ds', 'fs', 'gs'].map((name, at) => [name, segmentAt(at)])),
    gdtr: SEGMENT,
    ldtr: SEGMENT,
    idtr: SEGMENT,
    tr: SEGMENT,
    fetchedWord: wordAt(Shared.FetchedWord),
    nextFetch: wordAt(Shared.NextFetch),
    debug: new Layout({ values: 'addresses dr6 dr7 traps', unsaved: 'probe' }),
    mmu: MMU,
    coprocessor: ifFitted(FPU),
  },
  unsaved: 'model bus yieldsInStrings slice registers segments privilege restartEip restartEsp',
});

const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65] as const;
const OPERAND_SIZE_PREFIX = 0x66;
const ADDRESS_SIZE_PREFIX = 0x67;

/** Bytes that decode to the same repeated string instruction, of the same length. */
function encode({ opcode, repeat, segment, wordSize, addressSize, length }: Instruction, is32Bit: boolean): number[] {
  const usual = is32Bit ? 4 : 2;
  const bytes = [
    ...(SEGMENT_PREFIXES[segment] === 0x3e ? [] : [SEGMENT_PREFIXES[segment]]),
    ...(wordSize === usual ? [] : [OPERAND_SIZE_PREFIX]),
    ...(addressSize === usual ? [] : [ADDRESS_SIZE_PREFIX]),
    opcode,
  ];
  return [...new Array(length - bytes.length).fill(repeat), ...bytes];
}

export const PROCESSOR_STATE = new Layout<Processor>({
  values: 'nmi',
  parts: {
    cpu: CORE,
    // It has paused between elements, and must not be fetched from the bus again.
    repeating: {
      of(processor): Saved {
        const { fetcher } = processor['interpreter'];
        const decoded = fetcher.isResuming ? fetcher['lastFromBus'] : undefined;
        return decoded && encode(decoded.instruction, decoded.is32Bit);
      },
      into(processor, bytes: number[] | undefined) {
        const { cs, model } = processor['cpu'];
        const decoded = bytes && new Decoded().decode(new Decoder((at) => bytes[at], model.opcodes), 0, cs.is32Bit);
        processor['interpreter'].fetcher['lastFromBus'] = decoded;
      },
    },
  },
  unsaved: 'breakpoints interpreter translator isRunning resetPending stoppedAt',
});

/** Its state is whole only between runs. */
export function isBetweenRuns(processor: Processor): boolean {
  return !processor['isRunning'];
}
