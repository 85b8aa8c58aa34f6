// The operations, by family. Intel's names, but for those that one name covers with different work.

export type BinaryMnemonic = 'add' | 'or' | 'adc' | 'sbb' | 'and' | 'sub' | 'xor' | 'cmp' | 'test';
export type ArithmeticMnemonic = BinaryMnemonic | 'inc' | 'dec' | 'neg' | 'not' | 'xadd' | 'cmpxchg';
export type MultiplyMnemonic = 'mul' | 'imul' | 'imulShort' | 'div' | 'idiv';
export type DecimalMnemonic = 'daa' | 'das' | 'aaa' | 'aas' | 'aam' | 'aad';
export type ShiftMnemonic = 'rol' | 'ror' | 'rcl' | 'rcr' | 'shl' | 'shr' | 'sar' | 'shld' | 'shrd';
export type BitMnemonic = 'bt' | 'bts' | 'btr' | 'btc' | 'bsf' | 'bsr' | 'setcc';
type ConversionMnemonic = 'movzx' | 'movsx' | 'cbw' | 'cwd' | 'bswap';
export type MoveMnemonic = ConversionMnemonic | 'nop' | 'mov' | 'xchg' | 'lea' | 'xlat' | 'salc';
export type SegmentMnemonic = 'movToSegment' | 'movFromSegment' | 'pushSegment' | 'popSegment' | 'loadFarPointer';
export type StackMnemonic = 'push' | 'pop' | 'pusha' | 'popa' | 'enter' | 'leave';
export type FlagMnemonic = 'clc' | 'stc' | 'cmc' | 'cld' | 'std' | 'cli' | 'sti' | 'lahf' | 'sahf' | 'pushf' | 'popf';
export type StringMnemonic = 'movs' | 'cmps' | 'stos' | 'lods' | 'scas' | 'ins' | 'outs';
export type PortMnemonic = 'in' | 'out';
export type JumpMnemonic = 'jcc' | 'jmp' | 'call' | 'ret' | 'loop' | 'loope' | 'loopne' | 'jcxz';
export type FarMnemonic = 'jmpFar' | 'callFar' | 'retFar' | 'int' | 'int1' | 'int3' | 'into' | 'iret' | 'bound';
export type TableMnemonic = 'lgdt' | 'lidt' | 'lldt' | 'ltr' | 'sgdt' | 'sidt' | 'sldt' | 'str';
export type SelectorMnemonic = 'arpl' | 'lar' | 'lsl' | 'verr' | 'verw';
type SpecialRegisterMnemonic = `mov${'To' | 'From'}${'Control' | 'Debug' | 'Test'}`;
type CacheMnemonic = 'invd' | 'wbinvd' | 'invlpg';
export type SystemMnemonic = SpecialRegisterMnemonic | CacheMnemonic | 'hlt' | 'clts' | 'lmsw' | 'smsw' | 'invalid';
export type EscapeMnemonic = 'esc' | 'wait';

export type Mnemonic =
  | ArithmeticMnemonic
  | MultiplyMnemonic
  | DecimalMnemonic
  | ShiftMnemonic
  | BitMnemonic
  | MoveMnemonic
  | SegmentMnemonic
  | StackMnemonic
  | FlagMnemonic
  | StringMnemonic
  | PortMnemonic
  | JumpMnemonic
  | FarMnemonic
  | TableMnemonic
  | SelectorMnemonic
  | SystemMnemonic
  | EscapeMnemonic;
