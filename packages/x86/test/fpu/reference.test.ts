import { expect, it } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';
import { BOCHS_MARK, onBochs } from '../support/bochs.ts';
import { Random } from '../support/random.ts';
import { describeImage, EXACT, IMAGE_BYTES, makeCase, runCase, STATE_BYTES, TRANSCENDENTAL } from './cases.ts';

/** A ROM that runs each case from a table at 10000h, and sends the outcomes to port E9h between two marks. */
const program = (count) => `
        bits 16
start:  mov sp, 0x8000
        call mark
        mov ax, 0x1000
        mov ds, ax
        mov ebp, ${count}
        xor ax, ax
        mov es, ax
.case:  mov ax, [${IMAGE_BYTES}]        ; the instruction, then RETF, run from RAM
        mov [es:0x500], ax
        mov byte [es:0x502], 0xcb
        mov bx, ${STATE_BYTES}
        frstor [0]
        call 0:0x500
        fnsave [0]
        xor si, si
        mov cx, ${IMAGE_BYTES}
        rep outsb
        mov ax, ds
        add ax, 7
        mov ds, ax
        dec ebp
        jnz .case
        call mark
        mov si, .stop
        mov cx, 8
        mov dx, 0x8900
        cs rep outsb
.stop:  db 'Shutdown'
mark:   mov si, .text
        mov cx, ${BOCHS_MARK.length}
        mov dx, 0xe9
        cs rep outsb
        ret
.text:  db '${BOCHS_MARK}'
        times 0xfff0 - ($ - $$) db 0
        jmp 0xf000:start
        times 0x10000 - ($ - $$) db 0`;

function runInBochs(context, cases) {
  const table = cases.map(({ code, image }) => Buffer.concat([image, Buffer.from([code >> 8, code])], 7 * 16));
  const output = onBochs(context, assemble(context, program(cases.length)), Buffer.concat(table));
  expect(output.length).toBe(cases.length * IMAGE_BYTES);
  return cases.map((_, index) => output.subarray(index * IMAGE_BYTES, (index + 1) * IMAGE_BYTES));
}

function normalNumber(powers) {
  return (random) => {
    const significand =
      (BigInt(random.below(2 ** 31) + 2 ** 31) << 32n) | BigInt(random.pick([0, random.below(2 ** 32)]));
    return [(16383 + random.pick(powers)) | (random.below(2) << 15), significand];
  };
}

it('agrees with Bochs to the bit on seeded cases, with every kind of value and exception', (context) => {
  const random = new Random(387);
  const cases = EXACT.flatMap((code) => Array.from({ length: 36 }, () => makeCase(random, code)));
  // Where an unmasked FSCALE is too far out to wrap, Intel's manual gives infinity or zero and Bochs does not.
  for (const { code, image } of cases) if (code === 0xd9fd) image[0] |= 0x18;
  for (const [index, outcome] of runInBochs(context, cases).entries()) {
    const given = JSON.stringify([cases[index].code.toString(16), describeImage(cases[index].image)]);
    expect.soft(describeImage(runCase(cases[index])), given).toEqual(describeImage(outcome));
  }
});

const FPATAN = 0xd9f3;

it('gives the arctangent that mpmath does, on a case where Bochs keeps only 47 bits', () => {
  const { code, image } = makeCase(new Random(1), FPATAN, { faults: false });
  image.writeUInt16LE(0x037f, 0); // Exceptions masked, full precision, round to nearest.
  Buffer.from('3ffcfe00590d32cdf06e', 'hex').reverse().copy(image, 14);
  Buffer.from('bffb85faa90d1923a65a', 'hex').reverse().copy(image, 24);
  expect(describeImage(runCase({ code, image })).stack[0]).toBe('bffd8406eb572d81ecbc');
});

it('agrees with Bochs on the transcendental functions, to 53 bits, or 45 for the arctangent', (context) => {
  const random = new Random(80387);
  const makeValue = normalNumber([-30, -8, -4, -3]);
  const cases = TRANSCENDENTAL.flatMap((code) =>
    Array.from({ length: 40 }, () => makeCase(random, code, { makeValue, faults: false })),
  ).filter(({ image }) => image.compare(image, 14, 24, 24, 34) !== 0); // Bochs puts (-x, -x) in the wrong quadrant.
  const inUnits = (hex) => (BigInt(`0x${hex.slice(0, 4)}`) << 63n) + BigInt.asUintN(63, BigInt(`0x${hex}`));
  for (const [index, outcome] of runInBochs(context, cases).entries()) {
    const [ours, theirs] = [runCase(cases[index]), outcome].map((image) =>
      describeImage(image)
        .stack.filter((value) => value !== '-')
        .map(inUnits),
    );
    const { code } = cases[index];
    const agreeingBits = code === FPATAN ? 45 : 53;
    expect(ours.length).toBe(theirs.length);
    for (const [register, value] of ours.entries()) {
      expect(Math.abs(Number(value - theirs[register])), code.toString(16)).toBeLessThan(2 ** (64 - agreeingBits));
    }
  }
});
