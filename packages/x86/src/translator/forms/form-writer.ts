import type { Instruction } from '../../decode/instruction.ts';
import { countsOffset } from '../../memory/layout.ts';
import { Seg, Shared } from '../../state/registers.ts';
import { REAL_MODE_LIMIT } from '../../state/segment.ts';
import { Mode } from '../context.ts';
import { allowsBus } from '../coverage.ts';
import { loadShared } from '../emit/emitter.ts';
import { type Target, Writer } from '../emit/writer.ts';
import { USES_BUS } from '../profile.ts';
import { Exit } from '../region.ts';
import type { Label } from '../wasm/function-builder.ts';
import { add, load, or, shl, store, type Value, wide, widen } from '../wasm/operators.ts';
import type { FormFrame } from './form-frame.ts';
import { Field } from './forms.ts';

/** The places in the form interpreter's function to which the code of a form leads. */
export interface FormLabels {
  readonly end: Label;
  readonly jump: Label;
  readonly bailout: Label;
  readonly advance: Label;
}

export function codeLimitIn(mode: number): Value {
  return mode & Mode.FarAddresses ? REAL_MODE_LIMIT : loadShared(Shared.CodeLimit);
}

/** Whether the first eight bytes of the instruction are other than its record has. */
export function headDiffers(f: FormFrame): Value {
  const difference = wide.xor(load(8, f.host), f.field(Field.Head, 8));
  return wide.notEqual(wide.shl(difference, widen(f.field(Field.SpareBits))), widen(0));
}

/** Writes the code of one form. It starts with the starting clocks charged, and may overrun the slice. */
export class FormWriter extends Writer {
  constructor(
    override readonly f: FormFrame,
    target: Target,
    private readonly labels: FormLabels,
    readonly instruction: Instruction,
  ) {
    super(f, target);
    this.bailout = labels.bailout;
  }

  get mayUseBus(): boolean {
    return allowsBus(this.instruction);
  }

  get address(): Value {
    return this.f.address;
  }

  get nextAddress(): Value {
    return add(this.f.address, this.f.field(Field.Length));
  }

  get codeLimit(): Value {
    return codeLimitIn(this.mode);
  }

  get scale(): Value {
    return this.instruction.addressSize === 2 ? 0 : this.f.field(Field.Scale);
  }

  get displacement(): Value {
    return this.f.field(Field.Displacement, 4);
  }

  get immediate(): Value {
    return this.f.field(Field.Immediate, 4);
  }

  get secondImmediate(): Value {
    return this.displacement;
  }

  get repetition(): Value {
    return this.immediate;
  }

  write(): void {
    const { f, instruction } = this;
    f.withLateConstant(() => {
      // No shadow is kept, so the next instruction must start in this slice.
      if (castsShadow(instruction)) this.requireClocks(0);
      this.writeOperation();
      this.deduct(this.owedClocks);
      f.branch(this.labels.advance);
      return this.mostClocks;
    });
  }

  override noteBusAccess(): void {
    const [place, offset] = [shl(this.f.host, 2), countsOffset(this.markDistance)];
    this.f.emit(store(4, place, or(load(4, place, offset), USES_BUS), offset));
  }

  protected override leaveIfOverwritten(): void {
    this.f.when(headDiffers(this.f), () => this.exit(this.address, Exit.Disturbed));
  }

  protected goTo(address: Value): void {
    this.f.set(this.f.address, address);
    this.f.branch(this.labels.jump);
  }

  protected returnAt(address: Value, outcome: Exit): void {
    this.f.set(this.f.address, address);
    this.f.set(this.f.outcome, outcome);
    this.f.branch(this.labels.end);
  }
}

function castsShadow({ mnemonic, destination, third }: Instruction): boolean {
  if (mnemonic === 'movToSegment' || mnemonic === 'popSegment') return destination === Seg.SS;
  return mnemonic === 'sti' || (mnemonic === 'loadFarPointer' && third === Seg.SS);
}
