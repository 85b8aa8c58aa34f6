// Each PS/2 model, for the configurator, the channel, the system board and the firmware. It imports no other package.
export * from './isa.ts';

const NARROW = { width: 16, matchedMemory: false, videoExtension: false } as const;
const VIDEO = { ...NARROW, videoExtension: true } as const;
const WIDE = { width: 32, matchedMemory: true, videoExtension: false } as const;
const PLAIN_WIDE = { ...WIDE, matchedMemory: false } as const;

const MODEL_80 = {
  /** `MachineDescription` in pos-sim explains these. */
  facts: {
    name: '8580-071',
    title: 'PS/2 Model 80 (8580-071)',
    planarId: 0xfeff,
    model: 0xf8,
    submodel: 0x00,
    revision: 0,
    addressBits: 32,
    slots: [WIDE, WIDE, NARROW, WIDE, NARROW, VIDEO, NARROW, NARROW],
    memorySizesMb: [1, 2],
    defaultMemoryMb: 2,
    splitKb: 384,
    splitFollowsCards: true,
  },
  hardware: {
    /** Picks the memory controller and the ROM. */
    planar: '8580',
    processor: '386DX',
    serialType: 1,
    hasExtendedArbitration: true,
    /** `ChannelSpec` in mca-bus explains these. */
    channel: {
      processorWidth: 32,
      clockNs: 62.5,
      defaultCycleNs: 250,
      extendedCycleNs: 312.5,
      boardIoCycleNs: 500,
      boardMemoryCycleNs: 187.5,
    },
  },
} as const;

export const MACHINE_MODELS = {
  '8580-041': {
    ...MODEL_80,
    facts: { ...MODEL_80.facts, name: '8580-041', title: 'PS/2 Model 80 (8580-041)', defaultMemoryMb: 1 },
  },
  '8580-071': MODEL_80,
  '8580-111': {
    facts: {
      ...MODEL_80.facts,
      name: '8580-111',
      title: 'PS/2 Model 80 Type 2 (8580-111)',
      planarId: 0xfdff,
      submodel: 0x01,
      slots: [PLAIN_WIDE, PLAIN_WIDE, NARROW, PLAIN_WIDE, NARROW, VIDEO, NARROW, NARROW],
      memorySizesMb: [2, 4],
      splitKb: 256,
    },
    hardware: {
      ...MODEL_80.hardware,
      planar: '8580-type2',
      serialType: 2,
      channel: {
        ...MODEL_80.hardware.channel,
        clockNs: 50,
        defaultCycleNs: 200,
        extendedCycleNs: 300,
        boardMemoryCycleNs: 150,
      },
    },
  },
  '8565': {
    facts: {
      name: '8565',
      title: 'PS/2 Model 65 SX (8565)',
      planarId: 0xe3ff,
      model: 0xf8,
      submodel: 0x1c,
      revision: 0,
      addressBits: 24,
      slots: [NARROW, NARROW, NARROW, NARROW, NARROW, VIDEO, NARROW, NARROW],
      memorySizesMb: [1, 2, 3, 4, 5, 6, 8],
      defaultMemoryMb: 2,
      splitKb: 256,
      splitFollowsCards: false,
    },
    hardware: {
      planar: '8565',
      processor: '386SX',
      hasExtendedArbitration: false,
      serialType: 2,
      channel: { ...MODEL_80.hardware.channel, processorWidth: 16, extendedCycleNs: 375 },
    },
  },
} as const;

export type MachineModel = (typeof MACHINE_MODELS)[keyof typeof MACHINE_MODELS];
export type PlanarName = MachineModel['hardware']['planar'];

/** Offsets in the clock chip's RAM. The CRC covers the bytes from `disketteTypes` up to itself. */
export const CMOS = {
  diagnostic: 0x0e,
  shutdown: 0x0f,
  disketteTypes: 0x10,
  equipment: 0x14,
  baseKb: 0x15,
  extendedKb: 0x17,
  equipmentEnd: 0x19,
  boardPos2: 0x31,
  crc: 0x32,
  foundExtendedKb: 0x35,
  century: 0x37,
  password: 0x38,
} as const;

/** The CMOS extension: a record for each slot from offset 0, and a CRC of all that comes before it. */
export const EXTENSION = { bytes: 2048, recordBytes: 0x23, recordPosCount: 2, recordPos: 3, crc: 0x161 } as const;
