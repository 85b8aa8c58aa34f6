import { I32, OWN_TYPE } from './function-builder.ts';
import { type Code, flatten, unsignedLeb } from './operators.ts';

/** Takes and returns 32-bit integers. */
export type WasmFunction = (...parameters: number[]) => number;

export interface Imports {
  readonly memory: WebAssembly.Memory;
  /** For `call`, by their index. */
  readonly helpers: readonly WasmFunction[];
  /** For `callIndirect`. */
  readonly table?: WebAssembly.Table;
}

enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

enum Kind {
  Function = 0,
  Table = 1,
  Memory = 2,
}

const MAGIC_AND_VERSION: Code = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const ANY_SIZE: Code = [0, 0];

function vector(items: readonly (number | Code)[]): Code {
  return [unsignedLeb(items.length), items];
}

function name(text: string): Code {
  return vector([...text].map((character) => character.charCodeAt(0)));
}

function section(id: Section, items: readonly Code[]): Code {
  return [id, vector(flatten(vector(items)))];
}

function signature(parameterCount: number): Code {
  return [FUNCTION_TYPE, vector(new Array<number>(parameterCount).fill(I32)), vector([I32])];
}

/** Makes a module of one function, which has one parameter. */
export function instantiate(body: Code, { memory, helpers, table }: Imports): WasmFunction {
  const bytes = flatten([
    MAGIC_AND_VERSION,
    section(Section.Type, [signature(1), ...helpers.map((helper) => signature(helper.length))]),
    section(Section.Import, [
      [name('host'), name('memory'), Kind.Memory, ANY_SIZE],
      ...(table ? [[name('host'), name('table'), Kind.Table, FUNCTION_REFERENCE, ANY_SIZE]] : []),
      ...helpers.map((_, index) => [name('host'), name(String(index)), Kind.Function, OWN_TYPE + 1 + index]),
    ]),
    section(Section.Function, [[OWN_TYPE]]),
    section(Section.Export, [[name('run'), Kind.Function, helpers.length]]),
    section(Section.Code, [vector(flatten(body))]),
  ]);
  const host = { memory, ...(table && { table }), ...Object.fromEntries(helpers.entries()) };
  return new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes)), { host }).exports.run as WasmFunction;
}
