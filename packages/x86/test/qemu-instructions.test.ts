import { describe, it } from 'vitest';
import { expectAgreement } from './support/qemu.ts';
import { Random } from './support/random.ts';

const [CF, PF, AF, ZF, SF, DF, OF] = [0x1, 0x4, 0x10, 0x40, 0x80, 0x400, 0x800];
const STATUS = CF | PF | AF | ZF | SF | OF;
const CELL = 0x2_0040;
const CASES_PER_ROM = 400;

const REGISTERS: Record<number, string[]> = {
  8: ['al', 'cl', 'dl', 'bl', 'ah', 'ch', 'dh', 'bh'],
  16: ['ax', 'cx', 'dx', 'bx', 'bp', 'si', 'di'],
  32: ['eax', 'ecx', 'edx', 'ebx', 'ebp', 'esi', 'edi'],
};
const SIZE_NAMES: Record<number, string> = { 8: 'byte', 16: 'word', 32: 'dword' };
const CONDITIONS = 'o no b ae e ne be a s ns p np l ge le g'.split(' ');

const PRELUDE = `
  jmp cases
load:                       ; the flags, the registers and two cells, from the table after the call
  pop ebp
  lea eax, [ebp + 40]
  push eax
  push dword [cs:ebp]
  %assign field 4
  %macro TAKE 1
    mov %1, [cs:ebp + field]
    %assign field field + 4
  %endmacro
  TAKE eax
  mov [${CELL}], eax
  TAKE eax
  mov [${CELL} + 4], eax
  ${['eax', 'ecx', 'edx', 'ebx', 'esi', 'edi', 'ebp'].map((name) => `TAKE ${name}`).join('\n')}
  popfd
  ret
dump:                       ; under the return address: the mask of the defined flags
  pushfd
  REPORT eax, ecx, edx, ebx, esp, ebp, esi, edi, [${CELL} - 4], [${CELL}], [${CELL} + 4], [${CELL} + 8]
  pop eax
  and eax, [esp + 4]
  REPORT eax
  ret 4
cases:`;

/** Makes one instruction's operands, and whatever must run before it to aim them at the cell. */
class Operands {
  readonly setup: string[] = [];
  readonly bits: number;

  constructor(
    readonly random: Random,
    sizes: number[],
  ) {
    this.bits = random.pick(sizes);
  }

  register(bits = this.bits): string {
    return this.random.pick(REGISTERS[bits]);
  }

  immediate(bits = this.bits): number {
    return this.random.operand() % 2 ** bits;
  }

  memory(): string {
    const { random } = this;
    const [base, index] = [random.pick(['ebx', 'ebp', 'edx']), random.pick(['esi', 'edi'])];
    const [scale, indexValue, displacement] = [random.pick([1, 2, 4, 8]), random.operand(), random.operand()];
    this.setup.push(`mov ${index}, ${indexValue}`, `mov ${base}, ${(CELL - indexValue * scale - displacement) >>> 0}`);
    return `[${base} + ${scale} * ${index} + ${displacement | 0}]`;
  }

  registerOrMemory(bits = this.bits): string {
    return this.random.oneIn(2) ? this.register(bits) : `${SIZE_NAMES[bits]} ${this.memory()}`;
  }

  /** An immediate or CL. Gives the flags that such a shift leaves undefined. */
  count(limit: number): [text: string, undefinedFlags: number] {
    const count = this.random.oneIn(3) ? 1 : this.random.below(limit);
    const flags = (count > 1 ? OF : 0) | (count > 0 ? AF : 0) | (count >= this.bits ? CF : 0);
    if (this.random.oneIn(2)) return [String(count), flags];
    this.setup.push(`mov cl, ${count + 32 * this.random.below(8)}`);
    return ['cl', flags];
  }
}

type Template = [sizes: number[], make: (o: Operands) => [text: string, undefinedFlags: number]];

const [ANY, WIDE] = [
  [8, 16, 32, 32],
  [16, 32, 32],
];
const oneOf = (o: Operands, names: string) => o.random.pick(names.split(' '));
const suffix = (o: Operands) => SIZE_NAMES[o.bits][0];

const TEMPLATES: Template[] = [
  [ANY, (o) => [`${oneOf(o, 'add adc sub sbb cmp mov xchg')} ${o.registerOrMemory()}, ${o.register()}`, 0]],
  [ANY, (o) => [`${oneOf(o, 'add adc sub sbb cmp mov')} ${o.register()}, ${o.registerOrMemory()}`, 0]],
  [ANY, (o) => [`${oneOf(o, 'add adc sub sbb cmp mov')} ${o.registerOrMemory()}, ${o.immediate()}`, 0]],
  [ANY, (o) => [`${oneOf(o, 'and or xor test')} ${o.registerOrMemory()}, ${o.register()}`, AF]],
  [ANY, (o) => [`${oneOf(o, 'inc dec neg not')} ${o.registerOrMemory()}`, 0]],
  [ANY, (o) => [`${oneOf(o, 'mul imul')} ${o.registerOrMemory()}`, SF | ZF | AF | PF]],
  [ANY, (o) => [`${oneOf(o, 'div idiv')} ${o.registerOrMemory()}`, STATUS]],
  [[32], (o) => [`cdq\nidiv ${o.register()}`, STATUS]],
  [WIDE, (o) => [`imul ${o.register()}, ${o.registerOrMemory()}`, SF | ZF | AF | PF]],
  [WIDE, (o) => [`imul ${o.register()}, ${o.registerOrMemory()}, ${o.immediate()}`, SF | ZF | AF | PF]],
  [WIDE, (o) => [`${oneOf(o, 'movzx movsx')} ${o.register()}, ${o.registerOrMemory(8)}`, 0]],
  [[32], (o) => [`${oneOf(o, 'movzx movsx')} ${o.register()}, ${o.registerOrMemory(16)}`, 0]],
  [WIDE, (o) => [`${oneOf(o, 'bt bts btr btc')} ${o.registerOrMemory()}, ${o.immediate(8)}`, STATUS & ~CF]],
  [WIDE, (o) => [`${oneOf(o, 'bt bts btr btc')} ${o.register()}, ${o.register()}`, STATUS & ~CF]],
  [
    WIDE,
    (o) => {
      const bit = `mov eax, ${o.random.below(128) - 32}`;
      return [`${bit}\n${oneOf(o, 'bt bts btr btc')} ${o.memory()}, ${REGISTERS[o.bits][0]}`, STATUS & ~CF];
    },
  ],
  [WIDE, (o) => [`${oneOf(o, 'bsf bsr')} ${o.register()}, ${o.registerOrMemory()}`, STATUS & ~ZF]],
  [ANY, (o) => [`set${o.random.pick(CONDITIONS)} ${o.registerOrMemory(8)}`, 0]],
  [ANY, (o) => [`j${o.random.pick(CONDITIONS)} near %$skip\nnot eax\n%$skip:`, 0]],
  [ANY, (o) => [`${oneOf(o, 'loop loope loopne')} %$skip, ${oneOf(o, 'cx ecx')}\nnot eax\n%$skip:`, 0]],
  [WIDE, (o) => [`lea ${o.register()}, [${o.register(32)} + 4 * ${o.register(32)} + ${o.immediate(31)}]`, 0]],
  [WIDE, (o) => [`lea ${o.register()}, [${oneOf(o, 'bx bp')} + ${oneOf(o, 'si di')} + ${o.immediate(15)}]`, 0]],
  [ANY, (o) => [oneOf(o, 'cbw cwde cwd cdq lahf sahf cmc'), 0]],
  [WIDE, (o) => [`push ${o.registerOrMemory()}\npop ${o.register()}`, 0]],
  [
    WIDE,
    (o) => [`push ${o.register()}\npush ${o.register()}\npop ${SIZE_NAMES[o.bits]} [esp]\npop ${o.register()}`, 0],
  ],
  [WIDE, (o) => [`pusha${suffix(o)}\nmov eax, [esp + ${o.random.below(13)}]\nmov [${CELL}], eax\npopa${suffix(o)}`, 0]],
  [[32], (o) => [`mov ebp, ${CELL + 8}\nenter ${o.random.below(99)}, ${o.random.below(4)}\nmov eax, [ebp]\nleave`, 0]],
  [WIDE, (o) => [`bound ${o.register()}, ${o.memory()}`, 0]],
  [
    ANY,
    (o) => {
      const aim = `mov esi, ${CELL + o.random.below(5)}\nmov edi, ${CELL + o.random.below(5)}\nand ecx, 3`;
      const operation = o.random.pick(['rep movs', 'rep stos', 'lods', 'repe cmps', 'repne cmps', 'repne scas']);
      return [`${aim}\ncmp eax, ebx\n${operation}${suffix(o)}`, 0];
    },
  ],
  ...['rol ror rcl rcr', 'shl shr sar'].map(
    (names): Template => [
      ANY,
      (o) => {
        const [count, flags] = o.count(32);
        return [`${oneOf(o, names)} ${o.registerOrMemory()}, ${count}`, names.startsWith('rol') ? flags & OF : flags];
      },
    ],
  ),
  [
    WIDE,
    (o) => {
      const [count, flags] = o.count(o.bits);
      return [`${oneOf(o, 'shld shrd')} ${o.registerOrMemory()}, ${o.register()}, ${count}`, flags];
    },
  ],
];

const I486_TEMPLATES: Template[] = [
  [[32], (o) => [`bswap ${o.register()}`, 0]],
  [ANY, (o) => [`${oneOf(o, 'xadd cmpxchg')} ${o.registerOrMemory()}, ${o.register()}`, 0]],
  [ANY, (o) => [`lock ${oneOf(o, 'xadd cmpxchg')} ${o.memory()}, ${o.register()}`, 0]],
  [
    ANY,
    (o) => {
      const target = o.registerOrMemory();
      return [`mov ${REGISTERS[o.bits][0]}, ${target}\ncmpxchg ${target}, ${o.register()}`, 0];
    },
  ],
  // The address comes from a register that the instruction changes.
  [ANY, (o) => [`mov eax, ${CELL}\n${oneOf(o, 'xadd cmpxchg')} [eax], ${REGISTERS[o.bits][o.random.below(2)]}`, 0]],
  // LEA EAX, [EBX] with a scale and no index.
  [[32], (o) => [`db 0x8d, 0x04, ${(o.random.below(4) << 6) | 0x23}`, 0]],
];

function randomCase(random: Random, templates: Template[] = TEMPLATES): string {
  const [sizes, make] = random.pick(templates);
  const operands = new Operands(random, sizes);
  const [text, undefinedFlags] = make(operands);
  const state = [random.next() & (STATUS | DF), ...Array.from({ length: 9 }, () => random.operand())];
  const dump = [`push dword ${(STATUS | DF) & ~undefinedFlags}`, 'call dump'];
  return ['TRY', 'call load', `dd ${state.join(', ')}`, ...operands.setup, text, ...dump, 'CATCH'].join('\n');
}

describe('32-bit instructions with random operands', () => {
  it.for([1, 2, 3, 4, 5])('agree with QEMU for seed %i', (seed, context) => {
    const random = new Random(seed);
    const cases = Array.from({ length: CASES_PER_ROM }, () => randomCase(random));
    expectAgreement(context, PRELUDE, cases);
  });

  it.for([
    ['the old ones', TEMPLATES],
    ['its own', I486_TEMPLATES],
  ] as const)('agree with QEMU on a 486: %s', ([, templates], context) => {
    const random = new Random(486);
    const cases = Array.from({ length: CASES_PER_ROM }, () => randomCase(random, templates));
    expectAgreement(context, PRELUDE, cases, { model: '486DX' });
  });
});
