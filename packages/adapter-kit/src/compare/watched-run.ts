// What the hazard watchers know of the machine that they watch.
import type { Adf } from '@mca-kit/adf-parser';
import type { PcMachine } from '@mca-kit/pc';
import type { Resource } from '@mca-kit/pos-sim';
import { type AddressRange, type Bus, type CodeLocation, contains, MB } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import type { CardCycle } from './bus-events.ts';
import type { Sightings } from './hazards.ts';

/** The processor fetches whole double words, and an instruction has 15 bytes at most. */
const FETCH_BYTES = 4;
const LONGEST_FETCH_BYTES = 20;
/** INT 13h and INT 15h, as words: the services that move data for a program. */
const BIOS_CALLS: readonly number[] = [0x13cd, 0x15cd];
const DEEPEST_FRAME_BYTES = 128;

/** A card as it is configured or jumpered. */
export interface WatchedCard {
  readonly slot: number;
  readonly file: string;
  /** With `If` resolved. */
  readonly adf: Adf;
  readonly claims: readonly Resource[];
}

export interface WatchedRun {
  readonly name: AnyMachineName;
  readonly isIsa: boolean;
  readonly machine: PcMachine;
  readonly bus: Bus;
  /** On a PS/2 it is empty until POST has been configured. */
  readonly cards: readonly WatchedCard[];
  /** Whether the running code is the board's, or that of one of the kit's own cards. */
  readonly isInFirmware: boolean;
  readonly sightings: Sightings;
}

export function claimAt({ claims }: WatchedCard, kind: Resource['kind'], address: number): AddressRange | undefined {
  return claims.find((claim) => claim.kind === kind && contains(claim, address));
}

export function cardAtPort({ cards }: WatchedRun, port: number): WatchedCard | undefined {
  return cards.find((card) => claimAt(card, 'io', port));
}

/** The physical address of the running instruction. */
export function codeAddress({ processor }: PcMachine): number | undefined {
  return processor.physicalAddress((processor.codeBase + processor.location.eip) >>> 0);
}

export function isCodeFetch(machine: PcMachine, { space, write, address }: Omit<CardCycle, 'slot'>): boolean {
  const code = space === 'memory' && !write ? codeAddress(machine) : undefined;
  if (code === undefined) return false;
  const start = code - (code % FETCH_BYTES);
  return address >= start && address < start + LONGEST_FETCH_BYTES;
}

/** The BIOS reaches memory above 1 MB after POST only for a program that has asked it to. */
export function isBlockMove({ isInRom, post }: PcMachine, { space, address }: CardCycle): boolean {
  return space === 'memory' && address >= MB && post.hasEnded && isInRom;
}

/** The running instruction; in the firmware, the INT that called it, if the stack shows one. */
export function programLocation({ machine, isInFirmware }: WatchedRun): CodeLocation | undefined {
  const { processor, memory, post } = machine;
  if (!isInFirmware) return processor.location;
  if (!post.hasEnded) return undefined;
  const wordAt = (address: number): number =>
    memory.isMapped(address) && memory.isMapped(address + 1)
      ? memory.read(address) | (memory.read(address + 1) << 8)
      : 0;
  const top = processor.segment('ss').base + (processor.registers().esp & 0xffff);
  for (let frame = top; frame < top + DEEPEST_FRAME_BYTES; frame += 2) {
    const [eip, cs] = [wordAt(frame) - 2, wordAt(frame + 2)];
    if (eip >= 0 && BIOS_CALLS.includes(wordAt(16 * cs + eip))) return { cs, eip };
  }
  return undefined;
}
