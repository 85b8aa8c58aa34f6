// The three boards with ISA or EISA slots, for the bus, the boards, their firmware and the commands.

export interface IsaSlot {
  /** 32 is an EISA slot, which takes any ISA card too. */
  readonly width: 8 | 16 | 32;
}

export interface IsaMachineDescription {
  readonly name: IsaMachineName;
  readonly title: string;
  readonly bus: 'ISA' | 'EISA';
  /** Of the processor's addresses, how many the board decodes. */
  readonly addressBits: number;
  /** Slot 1 first. */
  readonly slots: readonly IsaSlot[];
  readonly memorySizesMb: readonly number[];
  readonly defaultMemoryMb: number;
  /** The switches and jumpers that the board has, as it is delivered. */
  readonly switches: IsaSwitches;
}

/** Each board has some of these. */
export interface IsaSwitches {
  /** The display is monochrome, and the display switch says so. */
  readonly monochrome?: boolean;
  /** The key lock is closed, so that the keyboard controller passes no keys. */
  readonly keyLock?: boolean;
  /** The board starts at its low speed. */
  readonly startSlow?: boolean;
  /** The low speed's oscillator gives 8 MHz, and not 6. */
  readonly lowSpeed8Mhz?: boolean;
  /** The board's ROM answers at C0000h to C7FFFh, in place of the video card's. */
  readonly boardVideoRom?: boolean;
  /** The cache covers a card's RAM from 512 to 640 KB. */
  readonly cacheSlotRam?: boolean;
  /** The ROM sockets hold 128 KB, so that E0000h to EFFFFh is the board's too. */
  readonly rom128Kb?: boolean;
  /** The board's RAM fills 640 KB of the first megabyte, and not 512. */
  readonly base640Kb?: boolean;
  /** With 640 KB, the other 384 show at the top of extended memory. */
  readonly relocate384Kb?: boolean;
  /** The 486 runs at 25 MHz, and not 33. */
  readonly clock25Mhz?: boolean;
  /** The cache module is fitted. */
  readonly cacheModule?: boolean;
  /** The module holds 128 KB, and not 64. */
  readonly cache128Kb?: boolean;
  /** POST runs again and again, and the ROM answers at E0000h to EFFFFh too. */
  readonly factoryTest?: boolean;
}

export type IsaMachineName = 'ami-386xt' | 'ami-enterprise' | 'intel-82378';

const SLOT_8: IsaSlot = { width: 8 };
const SLOT_16: IsaSlot = { width: 16 };
const SLOT_32: IsaSlot = { width: 32 };

export const ISA_MACHINES: Readonly<Record<IsaMachineName, IsaMachineDescription>> = {
  'ami-386xt': {
    name: 'ami-386xt',
    title: 'AMI-386XT',
    bus: 'ISA',
    addressBits: 24,
    slots: [SLOT_16, SLOT_16, SLOT_16, SLOT_16, SLOT_8],
    memorySizesMb: [1, 2],
    defaultMemoryMb: 2,
    switches: {
      monochrome: false,
      keyLock: false,
      startSlow: false,
      lowSpeed8Mhz: false,
      boardVideoRom: false,
      cacheSlotRam: false,
      rom128Kb: false,
      base640Kb: true,
      relocate384Kb: true,
    },
  },
  'ami-enterprise': {
    name: 'ami-enterprise',
    title: 'AMI 486 Enterprise',
    bus: 'EISA',
    addressBits: 32,
    slots: Array(8).fill(SLOT_32),
    memorySizesMb: [1, 2, 4, 8, 12, 16, 20, 24, 32, 36, 40, 44, 48, 56, 64, 72, 80, 96],
    defaultMemoryMb: 8,
    switches: {
      monochrome: false,
      keyLock: false,
      clock25Mhz: false,
      cacheModule: true,
      cache128Kb: true,
      factoryTest: false,
    },
  },
  'intel-82378': {
    name: 'intel-82378',
    title: '486 board with the Intel 82378IB',
    bus: 'ISA',
    addressBits: 32,
    slots: Array(6).fill(SLOT_16),
    memorySizesMb: [2, 4, 8, 16, 32, 64],
    defaultMemoryMb: 8,
    switches: { monochrome: false, keyLock: false },
  },
};

export const ISA_MACHINE_NAMES: readonly IsaMachineName[] = Object.values(ISA_MACHINES).map(({ name }) => name);

export function isIsaMachineName(name: string): name is IsaMachineName {
  return Object.hasOwn(ISA_MACHINES, name);
}

/** The lines that a slot has, by its width. The pin that an XT calls IRQ 2 is IRQ 9. */
export const ISA_SLOT_LINES: Readonly<
  Record<IsaSlot['width'], { readonly irqs: readonly number[]; readonly dmaChannels: readonly number[] }>
> = {
  8: { irqs: [3, 4, 5, 6, 7, 9], dmaChannels: [1, 2, 3] },
  16: { irqs: [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15], dmaChannels: [0, 1, 2, 3, 5, 6, 7] },
  32: { irqs: [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15], dmaChannels: [0, 1, 2, 3, 5, 6, 7] },
};

/**
 * The slots of the kit's VGA and multi-I/O card, given the width that each needs, or undefined for one that is left out.
 * The VGA has the last free slot that it fits, unless the other card fits no other.
 */
export function stockCardSlots(
  slotWidths: readonly number[],
  taken: readonly number[],
  needs: { readonly video?: number; readonly multiIo?: number },
): { readonly video?: number; readonly multiIo?: number } {
  const freeFor = (width: number = Number.POSITIVE_INFINITY): number[] =>
    slotWidths.flatMap((one, index) => (one >= width && !taken.includes(index + 1) ? index + 1 : [])).reverse();
  const [forVideo, forMultiIo] = [freeFor(needs.video), freeFor(needs.multiIo)];
  const multiIo = forMultiIo.find((slot) => slot !== forVideo[0]) ?? forMultiIo[0];
  return { video: forVideo.find((slot) => slot !== multiIo), multiIo };
}

/** Offsets in the clock chip's RAM. The sum of the bytes from `disketteTypes` up to itself has its high byte first. */
export const AT_CMOS = {
  diagnostic: 0x0e,
  shutdown: 0x0f,
  disketteTypes: 0x10,
  diskTypes: 0x12,
  equipment: 0x14,
  baseKb: 0x15,
  extendedKb: 0x17,
  /** A byte for each disk whose four bits in `diskTypes` are 15. */
  extendedDiskTypes: 0x19,
  /** Nine bytes for each disk of the user type: cylinders, heads, precompensation, control, landing zone, sectors. */
  userDisks: 0x1b,
  checksum: 0x2e,
  foundExtendedKb: 0x30,
  century: 0x32,
  flags: 0x33,
} as const;

/** The type whose geometry is in the CMOS. */
export const USER_DISK_TYPE = 47;
export const DISK_TYPE_SECTORS = 17;
export const NO_PRECOMPENSATION = 0xffff;

type DiskType = readonly [cylinders: number, heads: number, precompensation: number, landingZone: number];

const NONE = NO_PRECOMPENSATION;

/** Types 1 to 46 of the AMI-386 BIOS. 15 and 46 are blank. */
// biome-ignore format: five types to a line
export const AT_DISK_TYPES: readonly DiskType[] = [
  [306, 4, 128, 305], [615, 4, 300, 615], [615, 6, 300, 615], [940, 8, 512, 940], [940, 6, 512, 940],
  [615, 4, NONE, 615], [462, 8, 256, 511], [733, 5, NONE, 733], [900, 15, NONE, 901], [820, 3, NONE, 820],
  [855, 5, NONE, 855], [855, 7, NONE, 855], [306, 8, 128, 319], [733, 7, NONE, 733], [0, 0, 0, 0],
  [612, 4, 0, 663], [977, 5, 300, 977], [977, 7, NONE, 977], [1024, 7, 512, 1023], [733, 5, 300, 732],
  [733, 7, 300, 732], [733, 5, 300, 733], [306, 4, 0, 336], [925, 7, 0, 925], [925, 9, NONE, 925],
  [754, 7, 754, 754], [754, 11, NONE, 754], [699, 7, 256, 699], [823, 10, NONE, 823], [918, 7, 918, 918],
  [1024, 11, NONE, 1024], [1024, 15, NONE, 1024], [1024, 5, 1024, 1024], [612, 2, 128, 612], [1024, 9, NONE, 1024],
  [1024, 8, 512, 1024], [615, 8, 128, 615], [987, 3, 987, 987], [987, 7, 987, 987], [820, 6, 820, 820],
  [977, 5, 977, 977], [981, 5, 981, 981], [830, 7, 512, 830], [830, 10, NONE, 830], [917, 15, NONE, 918],
  [0, 0, 0, 0],
];
