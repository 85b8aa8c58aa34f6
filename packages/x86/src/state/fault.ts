export enum Vector {
  DivideError = 0,
  Debug = 1,
  Nmi = 2,
  Breakpoint = 3,
  Overflow = 4,
  BoundsCheck = 5,
  InvalidOpcode = 6,
  CoprocessorNotAvailable = 7,
  DoubleFault = 8,
  InvalidTss = 10,
  SegmentNotPresent = 11,
  StackFault = 12,
  GeneralProtection = 13,
  PageFault = 14,
  FloatingPointError = 16,
  AlignmentCheck = 17,
}

/** Thrown to abandon an instruction. It is no Error, because guests fault often and a stack trace is slow. */
export class ProcessorFault {
  constructor(
    readonly vector: Vector,
    readonly errorCode: number = 0,
  ) {}
}

const SELECTOR_WITHOUT_RPL = 0xfffc;

export function selectorFault(vector: Vector, selector: number): ProcessorFault {
  return new ProcessorFault(vector, selector & SELECTOR_WITHOUT_RPL);
}

export function generalProtection(selector: number = 0): ProcessorFault {
  return selectorFault(Vector.GeneralProtection, selector);
}

export function invalidOpcode(): ProcessorFault {
  return new ProcessorFault(Vector.InvalidOpcode);
}
