// The processor's registers as GDB sees them. GDB knows no segments, so its `eip` is the linear address, CS's base + IP.
import type { Processor, RegisterName, SegmentName } from '@mca-kit/x86';
import { CommandError, linearOf, nextInstruction } from '../debug/address.ts';

interface GdbRegister {
  readonly name: string;
  readonly type: string;
  readonly bytes: number;
  /** Absent for the 80387's, which GDB demands and the stub does not show. */
  read?(processor: Processor): number;
  write?(processor: Processor, value: number): void;
}

const REAL_MODE_LIMIT = 0xffff;
const SEGMENTS: readonly SegmentName[] = ['cs', 'ss', 'ds', 'es', 'fs', 'gs'];
const FLAG_BITS = {
  CF: 0,
  PF: 2,
  AF: 4,
  ZF: 6,
  SF: 7,
  TF: 8,
  IF: 9,
  DF: 10,
  OF: 11,
  NT: 14,
  RF: 16,
  VM: 17,
  AC: 18,
} as const;

function plain(name: RegisterName, type: string = 'int32'): GdbRegister {
  return {
    name,
    type,
    bytes: 4,
    read: (processor) => processor.registers()[name],
    write: (processor, value) => processor.setRegisters({ [name]: value }),
  };
}

function selector(name: SegmentName): GdbRegister {
  return {
    ...plain(name),
    write(processor, value): void {
      if (processor.mode === 'protected') throw new CommandError('a selector cannot be changed in protected mode');
      processor.setRegisters({ [name]: value });
    },
  };
}

function jumpTo(processor: Processor, linear: number): void {
  const { base, limit } = processor.segment('cs');
  const eip = (linear - base) >>> 0;
  if (eip <= limit) processor.setRegisters({ eip });
  else if (processor.mode === 'protected' || linear > 0xfffff) throw new CommandError('it is outside the code segment');
  else processor.setRegisters({ cs: (linear >>> 4) & 0xf000, eip: linear & REAL_MODE_LIMIT });
}

const CORE: readonly GdbRegister[] = [
  ...(['eax', 'ecx', 'edx', 'ebx'] as const).map((name) => plain(name)),
  ...(['esp', 'ebp'] as const).map((name) => plain(name, 'data_ptr')),
  ...(['esi', 'edi'] as const).map((name) => plain(name)),
  { ...plain('eip', 'code_ptr'), read: (processor) => linearOf(nextInstruction(processor)), write: jumpTo },
  plain('eflags', 'i386_eflags'),
  ...SEGMENTS.map(selector),
  ...Array.from({ length: 8 }, (_, index) => ({ name: `st${index}`, type: 'i387_ext', bytes: 10 })),
  ...'fctrl fstat ftag fiseg fioff foseg fooff fop'.split(' ').map((name) => ({ name, type: 'int', bytes: 4 })),
];

const SYSTEM: readonly GdbRegister[] = [
  { ...plain('eip', 'uint32'), name: 'ip' },
  ...SEGMENTS.slice(0, 4).map((name) => ({
    name: `${name}_base`,
    type: 'uint32',
    bytes: 4,
    read: (processor: Processor) => processor.segment(name).base,
  })),
  ...(['cr0', 'cr2', 'cr3'] as const).map((name) => plain(name, 'uint32')),
];

const REGISTERS: readonly GdbRegister[] = [...CORE, ...SYSTEM];

/** From i8086, GDB lets the user go to i386 and back. From i386 it does not. */
export function targetDescription(processor: Processor): string {
  const flags = Object.entries(FLAG_BITS).map(([name, bit]) => `<field name="${name}" start="${bit}" end="${bit}"/>`);
  const list = (registers: readonly GdbRegister[]): string =>
    registers.map(({ name, type, bytes }) => `<reg name="${name}" bitsize="${8 * bytes}" type="${type}"/>`).join('');
  return `<?xml version="1.0"?><target version="1.0">
    <architecture>${processor.segment('cs').is32Bit ? 'i386' : 'i8086'}</architecture><osabi>none</osabi>
    <feature name="org.gnu.gdb.i386.core"><flags id="i386_eflags" size="4">${flags.join('')}</flags>${list(CORE)}</feature>
    <feature name="mca-kit.system">${list(SYSTEM)}</feature></target>`;
}

/** In the protocol's hex, the lowest byte first. With no number, all of them. */
export function readRegisters(processor: Processor, number?: number): string {
  return (number === undefined ? REGISTERS : [registerAt(number)])
    .map(({ read, bytes }) => {
      if (!read) return 'xx'.repeat(bytes);
      const buffer = Buffer.alloc(bytes);
      buffer.writeUInt32LE(read(processor));
      return buffer.toString('hex');
    })
    .join('');
}

/** Takes values from this register on, and writes only those that differ: a selector's load would change its base. */
export function writeRegisters(processor: Processor, first: number, hex: string): void {
  const changes: [GdbRegister, number][] = [];
  for (let [number, at] = [first, 0]; at < hex.length; number++) {
    const register = registerAt(number);
    const digits = hex.slice(at, at + 2 * register.bytes);
    at += 2 * register.bytes;
    if (!register.read) continue;
    if (!/^[0-9a-f]{8}$/i.test(digits)) throw new CommandError(`${register.name} needs 4 bytes`);
    const value = Buffer.from(digits, 'hex').readUInt32LE();
    if (value !== register.read(processor)) changes.push([register, value]);
  }
  for (const [{ name, write }, value] of changes) {
    if (!write) throw new CommandError(`${name} is read-only`);
    write(processor, value);
  }
}

function registerAt(number: number): GdbRegister {
  if (!REGISTERS[number]) throw new CommandError(`there is no register ${number}`);
  return REGISTERS[number];
}
