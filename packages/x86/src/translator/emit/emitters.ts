import type { Mnemonic } from '../../decode/mnemonics.ts';
import { ARITHMETIC_EMITTERS } from './arithmetic.ts';
import { BIT_EMITTERS } from './bits.ts';
import { DECIMAL_EMITTERS } from './decimal.ts';
import type { Emitters } from './emitter.ts';
import { FAR_EMITTERS } from './far.ts';
import { FLAG_EMITTERS } from './flags.ts';
import { JUMP_EMITTERS } from './jumps.ts';
import { MOVE_EMITTERS } from './moves.ts';
import { MULTIPLY_EMITTERS } from './multiply.ts';
import { PORT_EMITTERS } from './ports.ts';
import { SEGMENT_EMITTERS } from './segments.ts';
import { SHIFT_EMITTERS } from './shifts.ts';
import { STACK_EMITTERS } from './stack.ts';
import { STRING_EMITTERS } from './strings.ts';

/** What is missing here is the interpreter's alone. */
export const EMITTERS: Partial<Emitters<Mnemonic>> = {
  ...ARITHMETIC_EMITTERS,
  ...BIT_EMITTERS,
  ...DECIMAL_EMITTERS,
  ...FAR_EMITTERS,
  ...FLAG_EMITTERS,
  ...JUMP_EMITTERS,
  ...MOVE_EMITTERS,
  ...MULTIPLY_EMITTERS,
  ...PORT_EMITTERS,
  ...SEGMENT_EMITTERS,
  ...SHIFT_EMITTERS,
  ...STACK_EMITTERS,
  ...STRING_EMITTERS,
};
