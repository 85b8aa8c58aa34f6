import type { Mnemonic } from '../decode/mnemonics.ts';
import { ARITHMETIC_HANDLERS } from './arithmetic.ts';
import { BIT_HANDLERS } from './bits.ts';
import { DECIMAL_HANDLERS } from './decimal.ts';
import { ESCAPE } from './escape.ts';
import { FAR_HANDLERS } from './far.ts';
import { FLAG_HANDLERS } from './flags.ts';
import type { Handlers } from './handler.ts';
import { JUMP_HANDLERS } from './jumps.ts';
import { MOVE_HANDLERS } from './moves.ts';
import { MULTIPLY_HANDLERS } from './multiply.ts';
import { PORT_HANDLERS } from './ports.ts';
import { SEGMENT_HANDLERS } from './segments.ts';
import { SELECTORS } from './selectors.ts';
import { SHIFT_HANDLERS } from './shifts.ts';
import { STACK_HANDLERS } from './stack.ts';
import { STRING_HANDLERS } from './strings.ts';
import { SYSTEM } from './system.ts';
import { TABLES } from './tables.ts';

export const HANDLERS: Handlers<Mnemonic> = {
  ...ARITHMETIC_HANDLERS,
  ...BIT_HANDLERS,
  ...DECIMAL_HANDLERS,
  ...ESCAPE,
  ...FAR_HANDLERS,
  ...FLAG_HANDLERS,
  ...JUMP_HANDLERS,
  ...MOVE_HANDLERS,
  ...MULTIPLY_HANDLERS,
  ...PORT_HANDLERS,
  ...SEGMENT_HANDLERS,
  ...SELECTORS,
  ...SHIFT_HANDLERS,
  ...STACK_HANDLERS,
  ...STRING_HANDLERS,
  ...SYSTEM,
  ...TABLES,
};
