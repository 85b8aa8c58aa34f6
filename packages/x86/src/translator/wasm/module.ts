import { type FunctionBody, I32, OWN_TYPE } from './function-builder.ts';
import { bytes, type Code, unsignedLeb } from './operators.ts';

export type WasmFunction = (parameter: number) => number;

/** All have one type, since the engine compiles a wrapper for each type that a module imports. */
export type HelperFunction = (first: number, second: number, third: number) => number;

/** The functions that `callHelper` reaches. */
export enum Helper {
  ReadPort = 0,
  WritePort = 1,
  ReadMemory = 2,
  WriteMemory = 3,
  Decode = 4,
}

export interface Imports extends Partial<Readonly<Record<Helper, HelperFunction>>> {
  readonly memory: WebAssembly.Memory;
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

const HELPERS: readonly Helper[] = [
  Helper.ReadPort,
  Helper.WritePort,
  Helper.ReadMemory,
  Helper.WriteMemory,
  Helper.Decode,
];
const MAGIC_AND_VERSION: Code = bytes(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const HELPER_TYPE = OWN_TYPE + 1;
const ANY_SIZE: readonly number[] = [0, 0];

function sized(content: Code): Code {
  return unsignedLeb(content.length) + content;
}

function vector(items: readonly Code[]): Code {
  return unsignedLeb(items.length) + items.join('');
}

function section(id: Section, items: readonly Code[]): Code {
  return bytes(id) + sized(vector(items));
}

function signature(parameters: readonly Code[]): Code {
  return bytes(FUNCTION_TYPE) + vector(parameters) + vector([I32]);
}

function imported(name: string, ...description: number[]): Code {
  return sized('host') + sized(name) + bytes(...description);
}

/** Makes a module of one function, which has one parameter. */
export function compileModule({ code, callsHelpers }: FunctionBody, hasTable: boolean = false): WebAssembly.Module {
  const helpers = callsHelpers ? HELPERS.map((helper) => imported(String(helper), Kind.Function, HELPER_TYPE)) : [];
  const table = hasTable ? [imported('table', Kind.Table, FUNCTION_REFERENCE, ...ANY_SIZE)] : [];
  const module = [
    MAGIC_AND_VERSION,
    section(Section.Type, [signature([I32]), signature([I32, I32, I32])]),
    section(Section.Import, [imported('memory', Kind.Memory, ...ANY_SIZE), ...table, ...helpers]),
    section(Section.Function, [bytes(OWN_TYPE)]),
    section(Section.Export, [sized('run') + bytes(Kind.Function, helpers.length)]),
    section(Section.Code, [sized(code)]),
  ].join('');
  return new WebAssembly.Module(toBinary(module));
}

export function instantiate(module: WebAssembly.Module, host: Imports): WasmFunction {
  return new WebAssembly.Instance(module, { host: { ...host } }).exports.run as WasmFunction;
}

function toBinary(code: Code): Uint8Array<ArrayBuffer> {
  const binary = new Uint8Array(code.length);
  for (let index = 0; index < code.length; index++) binary[index] = code.charCodeAt(index);
  return binary;
}
