// QEMU makes no alignment checks, so Bochs is the judge.
import { expect, it } from 'vitest';
import { expectAgreement } from './support/qemu.ts';
import { Random } from './support/random.ts';

const [AM, AC] = [1 << 18, 1 << 18];

const ACCESSES = [
  ...['mov al, [ebx]', 'mov ax, [ebx]', 'mov [ebx], eax', 'add [ebx], ax', 'xadd [ebx], eax', 'cmpxchg [ebx], cx'],
  ...['bts [ebx], eax', 'movzx eax, word [ebx]', 'mov [ebx], ds', 'push dword [ebx]', 'lea eax, [ebx]'],
  ...['mov esi, ebx\nlodsd', 'mov edi, ebx\nrep stosw', 'les eax, [ebx]', 'les ax, [ebx]', 'sgdt [ebx]'],
  ...['push eax', 'push ax', 'pop eax', 'pushad', 'pushfd', 'call $ + 5'].map((text) => `mov esp, ebx\n${text}`),
  ...['fld dword', 'fld qword', 'fld tword', 'fild word', 'fild dword', 'fild qword', 'fadd qword', 'fiadd word']
    .concat(['fstp dword', 'fstp qword', 'fstp tword', 'fistp word', 'fbstp', 'fbld', 'fnstsw', 'fnstcw'])
    .concat(['fnstenv', 'o16 fnstenv'])
    .map((text) => `fninit\nfld1\n${text} [ebx]`),
];

function randomCase(random: Random, access: string): string {
  const level = random.oneIn(6) ? random.below(3) : 3;
  return `
    mov eax, ${0x11 | (random.oneIn(8) ? 0 : AM)}
    mov cr0, eax
    mov ebx, ${0x2_0100 + random.pick([0, 1, 2, 2, 3, 4, 4, 6])}
    call clear
    TRY
    DROP_TO ${level}, ${2 | (random.oneIn(8) ? 0 : AC)}
    mov es, [0x500]
    ${level === 3 ? access : access.replace('mov esp, ebx', '')}
    CATCH
    and ebp, ${AC}
    REPORT ebp`;
}

const PRELUDE = `
  mov word [0x500], DATA3
  jmp cases
clear:
  xor eax, eax
  mov [ebx], eax
  mov [ebx + 4], eax
  mov ecx, 2
  ret
cases:`;

it('agrees with Bochs on which accesses raise exception 17', (context) => {
  const random = new Random(17);
  const cases = ACCESSES.flatMap((access) => Array.from({ length: 10 }, () => randomCase(random, access)));
  const outcomes = expectAgreement(context, PRELUDE, cases, { model: '486DX', judge: 'Bochs' });
  const faults = outcomes.filter((outcome) => outcome.startsWith(' 11 0 '));
  expect(Math.min(faults.length, cases.length - faults.length)).toBeGreaterThan(100);
});
