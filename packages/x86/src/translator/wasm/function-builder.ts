import { bytes, type Code, code, unsignedLeb, type Value } from './operators.ts';

export const I32: Code = bytes(0x7f);
/** A module's first type is that of its own function. */
export const OWN_TYPE = 0;

const NO_RESULT = 0x40;
const ONLY_TABLE = 0;
const BLOCK: Code = bytes(0x02, NO_RESULT);
const LOOP: Code = bytes(0x03, NO_RESULT);
const IF: Code = bytes(0x04, NO_RESULT);
const ELSE: Code = bytes(0x05);
const END: Code = bytes(0x0b);
const BR: Code = bytes(0x0c);
const BR_IF: Code = bytes(0x0d);
const BR_TABLE: Code = bytes(0x0e);
const CALL: Code = bytes(0x10);
const CALL_INDIRECT: Code = bytes(0x11, OWN_TYPE, ONLY_TABLE);
const LOCAL_GET: Code = bytes(0x20);
const LOCAL_SET: Code = bytes(0x21);

/** Stands for the constant of `withLateConstant`. It is no byte, so that no other code can look like it. */
export const LATE_CONSTANT: Code = '\u0100';

/** A 32-bit variable. As a `Value`, it is the code that reads it. */
export type Variable = Code;

/** The end of a block or the start of a loop, by how deeply it is nested. */
export interface Label {
  readonly depth: number;
}

export interface FunctionBody {
  readonly code: Code;
  readonly callsHelpers: boolean;
}

/** Collects the statements of one function, which has one parameter. */
export class FunctionBuilder {
  private statements: Code = '';
  private depth: number = 0;
  private localCount: number = 0;
  private callsHelpers: boolean = false;
  readonly parameter: Variable = this.local();

  local(): Variable {
    return LOCAL_GET + unsignedLeb(this.localCount++);
  }

  emit(statement: Code): void {
    this.statements += statement;
  }

  set(local: Variable, value: Value): void {
    this.statements += code(value) + LOCAL_SET + local.slice(LOCAL_GET.length);
  }

  /** `body` may use `LATE_CONSTANT`, and returns its value. */
  withLateConstant(body: () => number): void {
    const before = this.statements;
    this.statements = '';
    const constant = code(body());
    this.statements = before + this.statements.split(LATE_CONSTANT).join(constant);
  }

  /** A block that stays open until `close`. */
  open(): Label {
    return this.begin(BLOCK);
  }

  close(): void {
    this.depth--;
    this.statements += END;
  }

  block(body: (end: Label) => void): void {
    body(this.open());
    this.close();
  }

  loop(body: (start: Label) => void): void {
    body(this.begin(LOOP));
    this.close();
  }

  when(condition: Value, body: () => void): void {
    this.begin(code(condition) + IF);
    body();
    this.close();
  }

  either(condition: Value, ifTrue: () => void, ifFalse: () => void): void {
    if (condition === 0) {
      ifFalse();
      return;
    }
    this.when(condition, () => {
      ifTrue();
      this.statements += ELSE;
      ifFalse();
    });
  }

  branch(label: Label): void {
    this.statements += BR + this.distanceTo(label);
  }

  branchIf(condition: Value, label: Label): void {
    if (condition !== 0) this.statements += code(condition) + BR_IF + this.distanceTo(label);
  }

  /** Branches to `labels[index]`, or to the last if there is none. */
  branchTable(index: Value, labels: readonly Label[]): void {
    const distances = labels.map((label) => this.distanceTo(label));
    this.statements += code(index) + BR_TABLE + unsignedLeb(labels.length - 1) + distances.join('');
  }

  callHelper(index: number, parameters: readonly [Value, Value, Value]): Code {
    this.callsHelpers = true;
    return parameters.map(code).join('') + CALL + unsignedLeb(index);
  }

  /** Calls a function in the table, which must be of this one's type. */
  callIndirect(index: Value, parameter: Value): Code {
    return code(parameter) + code(index) + CALL_INDIRECT;
  }

  finish(result: Value): FunctionBody {
    const locals = bytes(1) + unsignedLeb(this.localCount - 1) + I32;
    return { code: locals + this.statements + code(result) + END, callsHelpers: this.callsHelpers };
  }

  private begin(opening: Code): Label {
    this.statements += opening;
    return { depth: ++this.depth };
  }

  private distanceTo(label: Label): Code {
    return unsignedLeb(this.depth - label.depth);
  }
}
