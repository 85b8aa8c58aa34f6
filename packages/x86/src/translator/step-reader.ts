import { Decoder } from '../decode/decoder.ts';
import { Instruction, Operand, Repeat } from '../decode/instruction.ts';
import { relativeTarget } from '../interpreter/jumps.ts';
import { hostAddress, isDirect, PAGE_SHIFT } from '../memory/layout.ts';
import { mappingOf } from '../memory/tlb.ts';
import type { Core } from '../state/core.ts';
import { generalProtection, ProcessorFault } from '../state/fault.ts';
import { baseOf, type Context, offsetOf, segmentPartOf } from './context.ts';
import { allowsBus, allowsLiveConstants, isTranslatable, repeats } from './coverage.ts';
import type { Profile } from './profile.ts';
import type { MappedPage, Step } from './region.ts';

interface Fetched {
  readonly instruction: Instruction;
  readonly hosts: readonly number[];
  readonly pages: readonly MappedPage[];
}

/** Decodes code for translation, with no effect on the guest. Undefined unless the TLB shows all of it in storage. */
export function readStep(cpu: Core, profile: Profile, context: Context, address: number): Step | undefined {
  const fetched = fetch(cpu, context, address);
  if (!fetched) return undefined;
  const { instruction, hosts, pages } = fetched;
  const isPatched = (host: number): boolean => profile.isOftenPatched(host);
  const hasLiveConstants = hosts.some(isPatched) && pages.length === 1 && allowsLiveConstants(instruction);
  const liveBytes = hasLiveConstants ? instruction.displacementBytes + instruction.immediateBytes : 0;
  const fixed = hosts.slice(0, hosts.length - liveBytes);
  const isTranslated = !fixed.some(isPatched) && hasSimpleFetch(fetched) && isTranslatable(instruction, context.mode);
  const nextAddress = (address + instruction.length) | 0;
  return {
    address,
    nextAddress,
    target: repeats(instruction) ? address : relativeAddress(context, instruction, nextAddress),
    instruction,
    isTranslated,
    host: hosts[0],
    physicalAddress: cpu.mmu.tlb.physicalAddress(pages[0].page, hosts[0]),
    pages,
    sources: isTranslated ? fixed : [],
    hasLiveConstants,
    usesBus: profile.usesBus(hosts[0]) && allowsBus(instruction),
  };
}

function relativeAddress(context: Context, instruction: Instruction, nextAddress: number): number | undefined {
  if (instruction.destination !== Operand.Relative) return undefined;
  return segmentPartOf(context, nextAddress) | relativeTarget(instruction, offsetOf(context, nextAddress));
}

/** On the bus, a repeated instruction is fetched only once, and each page has its own timing. */
function hasSimpleFetch({ instruction, pages }: Fetched): boolean {
  return !pages.some(({ mapping }) => isDirect(mapping)) || (pages.length === 1 && instruction.repeat === Repeat.None);
}

function fetch({ cs, mmu, model }: Core, context: Context, address: number): Fetched | undefined {
  const hosts: number[] = [];
  const pages: MappedPage[] = [];
  const decoder = new Decoder((offset) => {
    const linear = (baseOf(context, address) + offset) | 0;
    const page = linear >>> PAGE_SHIFT;
    const entry = mmu.tlb.entries[page];
    // The segment's last byte is left out, so that the next address is always in the same segment.
    if (offset >= cs.limit || !(entry & mmu.readRight)) throw generalProtection();
    if (pages.at(-1)?.page !== page) pages.push({ page, mapping: mappingOf(entry, mmu.readRight) });
    hosts.push(hostAddress(entry, linear));
    return mmu.physical.view.getUint8(hostAddress(entry, linear));
  }, model.opcodes);

  const instruction = new Instruction();
  try {
    decoder.decode(offsetOf(context, address) >>> 0, cs.is32Bit, instruction);
  } catch (thrown) {
    if (thrown instanceof ProcessorFault) return undefined;
    throw thrown;
  }
  return { instruction, hosts, pages };
}
