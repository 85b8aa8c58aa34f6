import { describe, expect, it } from 'vitest';
import { expectAgreement } from './support/qemu.ts';
import { Random } from './support/random.ts';

// protection.test.ts covers from the manual what QEMU gets wrong, and what is therefore avoided here: segment limits,
// a call gate to conforming code, a jump through a gate to absent code, and a return to an absent stack.

const PRELUDE = `
  jmp cases
landing:
  mov eax, cs
  mov ebx, ss
  mov ecx, ds
  REPORT eax, ebx, ecx, esp
  int EXIT_VECTOR
cases:`;

const PRESENT = 0x80;
const [FIRST, SECOND] = ['FREE', 'FREE + 8'];

function accessByte(random: Random, type: number): number {
  return (random.oneIn(8) ? 0 : PRESENT) | (random.below(4) << 5) | type;
}

/** Code lies over the ROM and data is flat, so that either works if the processor accepts it. */
function segment(random: Random, selector: string, type: number, forcedBits = 0): string {
  const isCode = (type & 0x18) === 0x18;
  const limit = !isCode && type & 4 ? 0 : 0xfffff;
  return `DESCRIPTOR ${selector}, ${isCode ? 'ROM' : 0}, ${limit}, ${accessByte(random, type) | forcedBits}, 0xc`;
}

const anyType = (random: Random) => random.below(32);
const mostly = (random: Random, type: number) => (random.oneIn(6) ? 0x10 + random.below(16) : type);
const codeType = (random: Random) => mostly(random, 0x18 + random.below(8));

function selectorFor(random: Random, usual: string): string {
  const selector = random.oneIn(12) ? random.pick(['0', 'GDT_LIMIT + 1', 'FREE + 4']) : usual;
  return `(${selector} + ${random.below(4)})`;
}

function attempt(random: Random, setup: string[], action: string[], level = random.below(4)): string {
  return [...setup, 'TRY', `DROP_TO ${level}`, ...action, 'CATCH'].join('\n');
}

const FAMILIES: Record<string, (random: Random) => string> = {
  'segment loads': (random) => {
    const register = random.pick(['es', 'fs', 'ss']);
    const action = [`mov ax, ${selectorFor(random, FIRST)}`, `mov ${register}, ax`];
    const setup = [segment(random, FIRST, random.oneIn(2) ? 0x12 : anyType(random))];
    return `${attempt(random, setup, action)}\nREPORT [GDT + FREE + 4]`;
  },

  'LAR, LSL, VERR, VERW and ARPL': (random) => {
    const limit = random.below(0x10_0000);
    const setup = [`DESCRIPTOR FREE, 0, ${limit}, ${accessByte(random, anyType(random))}, ${4 * random.below(4)}`];
    const test = random.pick(['lar ebx, eax', 'lsl ebx, eax', 'lsl bx, ax', 'verr ax', 'verw ax', 'arpl ax, bx']);
    // The limit's top bits are undefined in what LAR gives.
    const result = ['setz cl', test.startsWith('lar') ? 'and ebx, ~0xf0000' : '', 'REPORT eax, ebx, ecx'];
    const start = [`mov eax, ${selectorFor(random, FIRST)}`, `mov ebx, ${random.next()}`, 'xor ecx, ecx'];
    return attempt(random, setup, [...start, test, ...result]);
  },

  'far jumps and calls': (random) => {
    const action = `${random.pick(['jmp', 'call'])} ${selectorFor(random, FIRST)}:landing`;
    return attempt(random, [segment(random, FIRST, codeType(random))], [action]);
  },

  'call gates': (random) => {
    const access = accessByte(random, random.pick([4, 12])) | (random.oneIn(2) ? 0x60 : 0);
    const gate = `GATE GDT + FREE, ${selectorFor(random, SECOND)}, landing, ${access}, ${random.below(5)}`;
    const isJump = random.oneIn(4);
    const target = isJump
      ? segment(random, SECOND, codeType(random), PRESENT)
      : segment(random, SECOND, codeType(random) & ~4);
    return attempt(random, [gate, target], [`${isJump ? 'jmp' : 'call'} ${selectorFor(random, FIRST)}:0`]);
  },

  'interrupt and trap gates': (random) => {
    const type = random.oneIn(8) ? random.pick([0, 2, 12, 0x1e]) : random.pick([6, 7, 14, 15]);
    const access = accessByte(random, type) | (random.oneIn(2) ? 0x60 : 0);
    const gate = `GATE IDT + 8 * 0x31, ${selectorFor(random, SECOND)}, landing, ${access}`;
    const action = `int ${random.oneIn(12) ? 0x40 : 0x31}`;
    return attempt(random, [gate, segment(random, SECOND, codeType(random))], [action]);
  },

  'far returns and IRET': (random) => {
    const level = random.below(4);
    const isPlain = random.oneIn(2);
    const code = isPlain ? `CODE0 + 0x11 * ${level}` : selectorFor(random, FIRST);
    const stack = isPlain && random.oneIn(2) ? `DATA0 + 0x11 * ${level}` : selectorFor(random, SECOND);
    const setup = [segment(random, FIRST, codeType(random)), segment(random, SECOND, mostly(random, 0x12), PRESENT)];
    const [between, action] = random.pick([
      ['', 'retf'],
      ['push eax', 'retf 4'],
      ['push dword 2', 'iretd'],
    ]);
    const frame = [`push dword ${stack}`, 'push dword 0x7000', between, `push dword ${code}`, 'push dword landing'];
    return attempt(random, setup, [...frame, action], random.below(3));
  },

  'page protection': (random) => {
    const bits = () => random.below(8) | (random.oneIn(4) ? 0 : 1) | (random.oneIn(2) ? 4 : 0);
    const setup = [
      'call enable_paging',
      `mov dword [DIRECTORY + 4], 0xa000 | ${bits()}`,
      `mov dword [0xa000], 0x20000 | ${bits()}`,
      `mov dword [0xa004], 0x21000 | ${bits()}`,
      'mov eax, cr3\nmov cr3, eax\nxor eax, eax\nmov cr2, eax',
    ];
    const address = `[${0x40_0000 + random.pick([0, 0x123, 0xffc, 0x1000])}]`;
    const access = random.pick([`mov eax, ${address}`, `mov ${address}, eax`]);
    const after = 'mov eax, cr2\nREPORT eax, [0xa000], [0xa004]';
    return `${attempt(random, setup, [access, 'REPORT [DIRECTORY + 4]'], random.pick([0, 2, 3, 3]))}\n${after}`;
  },

  'IOPL, the I/O bitmap and privileged instructions': (random) => {
    const isV86 = random.oneIn(2);
    const flags = (random.below(4) << 12) | 2;
    const action = random.pick([
      `in ${random.pick(['al', 'ax', 'eax'])}, ${0x30 + random.below(12)}`,
      `in ${random.pick(['al', 'ax', 'eax'])}, ${0x30 + random.below(12)}`,
      `push word ${random.next() & 0x3cd5}\npopfw`,
      random.pick([
        'cli',
        'pushfw',
        'clts',
        'mov eax, cr0',
        'mov eax, dr7',
        'smsw ax',
        'str ax',
        'int3',
        'arpl ax, ax',
      ]),
    ]);
    const drop = isV86 ? `DROP_TO_V86 ${flags}` : `DROP_TO ${random.below(4)}, ${flags}`;
    const bitmap = `mov word [TSS + 0x68 + 6], ${random.next() & random.next() & 0xffff}`;
    const after = 'bits 32\nand ebp, 0x23600\nREPORT edi, ebp';
    return [bitmap, 'TRY', drop, action, 'CATCH', after].join('\n');
  },
};

describe('protection with random descriptors, selectors and privilege levels', () => {
  it.for(Object.keys(FAMILIES))('agrees with QEMU on %s', (family, context) => {
    const random = new Random(family.length);
    const cases = Array.from({ length: 300 }, () => FAMILIES[family](random));
    const outcomes = expectAgreement(context, PRELUDE, cases);
    expect(new Set(outcomes).size).toBeGreaterThan(10);
  });
});

const I486_FAMILIES: Record<string, (random: Random) => string> = {
  'page protection with CR0.WP': (random) =>
    `mov eax, cr0\n${random.oneIn(4) ? 'btr' : 'bts'} eax, 16\nmov cr0, eax\n${FAMILIES['page protection'](random)}`,

  'a page that changes, and INVLPG': (random) => {
    const entry = () => `mov dword [PAGE_TABLE + 4 * 0x30], ${0x2_0000 + 0x1000 * random.below(3) + random.below(32)}`;
    const access = () => attempt(random, [], [random.pick(['REPORT [0x30000]', 'mov dword [0x30000], 5'])], 0);
    const protect = () => `mov eax, cr0\n${random.pick(['btr', 'bts'])} eax, 16\nmov cr0, eax`;
    const change = () => `${entry()}\ninvlpg [${0x3_0000 + random.below(0x1000)}]`;
    const steps = ['call enable_paging', change(), access(), random.pick([change, protect])(), access()];
    return [...steps, 'REPORT [PAGE_TABLE + 4 * 0x30]'].join('\n');
  },

  'the AC flag': (random) => {
    const flags = () => (random.below(2) << 18) | (random.next() & 0x8d5) | 0x3002;
    const popped = [`push dword ${flags()}\npopfd`, `push word ${flags() & 0xffff}\npopfw`];
    const returned = `push dword ${flags()}\npush cs\npush dword %$next\niretd\n%$next:`;
    const isV86 = random.oneIn(3);
    const drop = isV86 ? `DROP_TO_V86 ${flags()}` : `DROP_TO ${random.below(4)}, ${flags()}`;
    return ['TRY', drop, random.pick(isV86 ? popped : [...popped, returned]), 'CATCH', 'bits 32', 'REPORT ebp'].join(
      '\n',
    );
  },

  'exception 16': (random) => {
    const setup = ['mov eax, 0x31\nmov cr0, eax', 'fninit', `mov word [0x500], ${0x340 | random.below(64)}`];
    const operation = random.pick(['fld1\nfldz\nfdivp', 'fldz\nfldz\nfdivp', 'fld1\nfld1\nfdivp', 'fld1\nfchs\nfsqrt']);
    const action = ['fldcw [0x500]', operation, random.pick(['', 'fnclex', 'fnstcw [0x502]']), 'fwait'];
    return `${attempt(random, setup, action)}\nREPORT esi`;
  },
};

describe("the 486's protection", () => {
  it.for(Object.keys(I486_FAMILIES))('agrees with QEMU on %s', (family, context) => {
    const random = new Random(family.length);
    const cases = Array.from({ length: 150 }, () => I486_FAMILIES[family](random));
    const outcomes = expectAgreement(context, PRELUDE, cases, { model: '486DX' });
    expect(new Set(outcomes).size).toBeGreaterThan(10);
  });
});
