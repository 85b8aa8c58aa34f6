import { type Code, code, unsignedLeb, type Value } from './operators.ts';

enum Op {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Call = 0x10,
  CallIndirect = 0x11,
  LocalGet = 0x20,
  LocalSet = 0x21,
}

const NO_RESULT = 0x40;
export const I32 = 0x7f;
/** A module's first type is that of its own function. */
export const OWN_TYPE = 0;
const ONLY_TABLE = 0;

/** A 32-bit local variable. As a `Value`, it is the code that reads it. */
export type Local = readonly [Op.LocalGet, Code];

/** The end of a block or the start of a loop, by how deeply it is nested. */
export interface Label {
  readonly depth: number;
}

/** Collects the statements of one function, which has one parameter. */
export class FunctionBuilder {
  private readonly statements: Code[] = [];
  private depth: number = 0;
  private localCount: number = 0;
  readonly parameter: Local = this.local();

  local(): Local {
    return [Op.LocalGet, unsignedLeb(this.localCount++)];
  }

  emit(statement: Value): void {
    this.statements.push(code(statement));
  }

  set(local: Local, value: Value): void {
    this.emit([code(value), Op.LocalSet, local[1]]);
  }

  /** A block that stays open until `close`. */
  open(): Label {
    return this.begin([Op.Block]);
  }

  close(): void {
    this.depth--;
    this.emit([Op.End]);
  }

  block(body: (end: Label) => void): void {
    body(this.open());
    this.close();
  }

  loop(body: (start: Label) => void): void {
    body(this.begin([Op.Loop]));
    this.close();
  }

  when(condition: Value, body: () => void): void {
    this.begin([code(condition), Op.If]);
    body();
    this.close();
  }

  branch(label: Label): void {
    this.emit([Op.Br, this.distanceTo(label)]);
  }

  branchIf(condition: Value, label: Label): void {
    this.emit([code(condition), Op.BrIf, this.distanceTo(label)]);
  }

  /** Branches to `labels[index]`, or to the last if there is none. */
  branchTable(index: Value, labels: readonly Label[]): void {
    this.emit([code(index), Op.BrTable, unsignedLeb(labels.length - 1), labels.map((label) => this.distanceTo(label))]);
  }

  call(functionIndex: number, parameters: readonly Value[]): Code {
    return [parameters.map(code), Op.Call, functionIndex];
  }

  /** Calls a function in the table, which must be of this one's type. */
  callIndirect(index: Value, parameter: Value): Code {
    return [code(parameter), code(index), Op.CallIndirect, OWN_TYPE, ONLY_TABLE];
  }

  finish(result: Value): Code {
    return [1, unsignedLeb(this.localCount - 1), I32, this.statements, code(result), Op.End];
  }

  private begin(opening: Code): Label {
    this.emit([opening, NO_RESULT]);
    return { depth: ++this.depth };
  }

  private distanceTo(label: Label): Code {
    return unsignedLeb(this.depth - label.depth);
  }
}
