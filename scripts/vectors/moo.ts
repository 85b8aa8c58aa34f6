/** Reads MOO files: processor tests that Daniel Balsom captured from real chips. */
import { gunzipSync } from 'node:zlib';
import type { RegisterName, Registers } from '@mca-kit/x86';

export interface MachineState {
  readonly registers: Partial<Registers>;
  readonly ram: ReadonlyMap<number, number>;
  /** A clear bit is undefined. */
  readonly masks: Partial<Registers>;
}

export interface Vector {
  readonly index: number;
  readonly name: string;
  readonly hash: string;
  /** The instruction, and the HLT that follows it. */
  readonly bytes: Uint8Array;
  readonly before: MachineState;
  /** Only what changed. */
  readonly after: MachineState;
  /** The interrupt or exception that the instruction raised. */
  readonly exception: number | undefined;
}

export interface MooFile {
  /** Such as `C286` or `386E`. */
  readonly cpu: string;
  readonly masks: Partial<Registers>;
  readonly vectors: readonly Vector[];
}

type Chunk = readonly [tag: string, payload: Buffer];

const CHUNK_HEADER_BYTES = 8;
const GZIP_MAGIC = 0x1f;
const NAMES_16: readonly RegisterName[] = [
  ...(['eax', 'ebx', 'ecx', 'edx', 'cs', 'ss', 'ds', 'es'] as const),
  ...(['esp', 'ebp', 'esi', 'edi', 'eip', 'eflags'] as const),
];
const NAMES_32: readonly RegisterName[] = [
  ...(['cr0', 'cr3', 'eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp', 'esp'] as const),
  ...(['cs', 'ds', 'es', 'fs', 'gs', 'ss', 'eip', 'eflags', 'dr6', 'dr7'] as const),
];

export function is286(file: MooFile): boolean {
  return file.cpu.includes('286');
}

export function parseMoo(file: Buffer): MooFile {
  const bytes = file[0] === GZIP_MAGIC ? gunzipSync(file) : file;
  if (bytes.toString('latin1', 0, 4) !== 'MOO ') throw new Error('it is not a MOO file');
  const chunks = chunksOf(bytes);
  const header = chunks[0][1];
  const vectors = chunks.filter(([tag]) => tag === 'TEST').map(([, payload]) => parseVector(payload));
  const promised = header.readUInt32LE(4);
  if (vectors.length < promised) throw new Error(`it ends after ${vectors.length} of its ${promised} tests`);
  return { cpu: header.toString('latin1', 8, 12), masks: parseMasks(new Map(chunks)), vectors };
}

function chunksOf(bytes: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let start = 0; start < bytes.length; ) {
    const tag = bytes.toString('latin1', start, start + 4);
    const payloadStart = start + CHUNK_HEADER_BYTES;
    const end = payloadStart > bytes.length ? Infinity : payloadStart + bytes.readUInt32LE(start + 4);
    if (end > bytes.length) throw new Error(`the ${tag} chunk at byte ${start} is cut short`);
    chunks.push([tag, bytes.subarray(payloadStart, end)]);
    start = end;
  }
  return chunks;
}

function parseVector(payload: Buffer): Vector {
  const index = payload.readUInt32LE(0);
  const chunks = new Map(chunksOf(payload.subarray(4)));
  const required = (tag: string): Buffer => {
    const chunk = chunks.get(tag);
    if (!chunk) throw new Error(`test ${index} has no ${tag} chunk`);
    return chunk;
  };
  return {
    index,
    name: required('NAME').toString('latin1', 4),
    hash: chunks.get('HASH')?.toString('hex') ?? '',
    bytes: required('BYTS').subarray(4),
    before: parseState(required('INIT')),
    after: parseState(required('FINA')),
    exception: chunks.get('EXCP')?.[0],
  };
}

function parseState(payload: Buffer): MachineState {
  const chunks = new Map(chunksOf(payload));
  const ram = new Map<number, number>();
  const entries = chunks.get('RAM ') ?? Buffer.alloc(0);
  for (let offset = 4; offset < entries.length; offset += 5) ram.set(entries.readUInt32LE(offset), entries[offset + 4]);
  return { registers: parseRegisters(chunks.get('REGS'), chunks.get('RG32')), ram, masks: parseMasks(chunks) };
}

function parseMasks(chunks: ReadonlyMap<string, Buffer>): Partial<Registers> {
  return parseRegisters(chunks.get('RMSK'), chunks.get('RM32'));
}

function parseRegisters(narrow: Buffer | undefined, wide: Buffer | undefined): Partial<Registers> {
  const payload = wide ?? narrow;
  if (!payload) return {};
  const size = wide ? 4 : 2;
  const presence = payload.readUIntLE(0, size);
  const present = (wide ? NAMES_32 : NAMES_16).filter((_, bit) => presence & (1 << bit));
  return Object.fromEntries(present.map((name, index) => [name, payload.readUIntLE(size * (index + 1), size)]));
}
