/**
 * Sees DOS load a program, from outside and with no knowledge of any one DOS. Every load is a call of INT 21h with
 * AH=4Bh, a device driver's included. Not seen: a load by any other means, such as a DOS extender's own.
 */
import type { PcMachine } from '@mca-kit/pc';
import { readByte } from './address.ts';

const DOS_VECTOR_ADDRESS = 4 * 0x21;
const EXEC = 0x4b;
const LOAD_ONLY = 0x01;
const LOAD_OVERLAY = 0x03;
const CARRY = 0x01;
const LONGEST_PATH = 128;
const PSP_PARAGRAPHS = 0x10;
/** INT 20h. */
const PSP_SIGNATURE = 0x20cd;
const END_OF_CONVENTIONAL_MEMORY = 0xa000;
const SEGMENTS = 0x10000;
/** What a driver's file has in its link to the next driver. */
const NO_NEXT_DRIVER = 0xffff;

export interface LoadedProgram {
  /** As DOS was given it. */
  readonly path: string;
  /** What its map's addresses count from: the PSP of a .COM file, else the start of the image. */
  readonly segment: number;
  /** The segments that DOS gave it, from the first to just past the last. Of a driver, only the first is known; an overlay gets none. */
  readonly memory: { readonly start: number; readonly end: number };
  /** Where an .EXE started. */
  readonly entry?: { readonly cs: number; readonly ip: number };
}

interface Call {
  readonly path: string;
  readonly kind: number;
  readonly returnAddress: number;
  /** For an overlay or a driver, the caller says where. */
  readonly segment: number;
  hasReturned?: boolean;
}

export interface LoadListener {
  /** It is in memory. */
  loaded(program: LoadedProgram): void;
  /** The next instruction is its first. Of an overlay that is no driver, it is the one after the call. */
  starting(program: LoadedProgram): void;
}

export class ProgramLoads {
  private call: Call | undefined;
  /** The paragraphs written since the call: a new PSP is among them, and a resident program's is not. */
  private readonly written: Uint8Array = new Uint8Array(SEGMENTS);
  /** Loaded, and not yet called. */
  private driver: LoadedProgram | undefined;
  private lastCs: number = 0;

  constructor(
    private readonly machine: PcMachine,
    private readonly listener: LoadListener,
  ) {}

  /** Call it before each instruction. */
  arrive(linear: number, cs: number, ax: number): void {
    const { call, driver } = this;
    if (call && linear === call.returnAddress && !call.hasReturned) this.seeReturn(call);
    else if (call && call.kind !== LOAD_OVERLAY && cs !== this.lastCs) this.lookForEntry(call, cs, linear - 16 * cs);
    if (cs === driver?.segment) {
      this.driver = undefined;
      this.listener.starting(driver);
    }
    if (ax >> 8 === EXEC && linear === this.farPointerAt(DOS_VECTOR_ADDRESS)) this.seeCall(ax & 0xff);
    this.lastCs = cs;
  }

  seeWrite(linear: number): void {
    if (this.call) this.written[linear >>> 4] = 1;
  }

  private seeCall(kind: number): void {
    const { processor } = this.machine;
    if (processor.mode === 'protected' || ![0, LOAD_ONLY, LOAD_OVERLAY].includes(kind)) return;
    const { ds, edx, es, ebx, ss, esp } = processor.registers();
    const at = (segment: number, offset: number): number => segment * 16 + (offset & 0xffff);
    this.call = {
      path: this.textAt(at(ds, edx)),
      kind,
      returnAddress: this.farPointerAt(at(ss, esp)),
      segment: this.wordAt(at(es, ebx)),
    };
    this.written.fill(0);
  }

  private seeReturn(call: Call): void {
    const { path, kind, segment } = call;
    const hasFailed = (this.machine.registers().eflags & CARRY) !== 0;
    call.hasReturned = true;
    if (hasFailed || kind !== LOAD_ONLY) this.call = undefined;
    if (hasFailed || kind !== LOAD_OVERLAY) return;
    const isDriver = /\.sys$/i.test(path) || [0, 2].some((at) => this.wordAt(segment * 16 + at) === NO_NEXT_DRIVER);
    const program = { path, segment, memory: { start: segment, end: segment + Number(isDriver) } };
    this.listener.loaded(program);
    if (isDriver) this.driver = program;
    else this.listener.starting(program);
  }

  /** DOS enters a program with DS and ES at its PSP. */
  private lookForEntry({ path }: Call, cs: number, ip: number): void {
    const { processor } = this.machine;
    if (processor.mode === 'protected') return;
    const psp = processor.segment('ds').selector;
    if (!this.written[psp] || processor.segment('es').selector !== psp) return;
    if (this.wordAt(psp * 16) !== PSP_SIGNATURE) return;
    const top = this.wordAt(psp * 16 + 2);
    const memory = { start: psp, end: top > psp ? top : END_OF_CONVENTIONAL_MEMORY };
    const paragraph = cs + (ip >> 4);
    if (paragraph < psp + PSP_PARAGRAPHS || paragraph >= memory.end) return;
    this.call = undefined;
    const isCom = cs === psp && ip === 16 * PSP_PARAGRAPHS;
    const program = isCom
      ? { path, segment: psp, memory }
      : { path, segment: psp + PSP_PARAGRAPHS, memory, entry: { cs, ip } };
    this.listener.loaded(program);
    this.listener.starting(program);
  }

  /** Memory on a card reads as 0, since a look at it would take cycles. */
  private byteAt(linear: number): number {
    return readByte(this.machine, linear, 'unseen') ?? 0;
  }

  private wordAt(linear: number): number {
    return this.byteAt(linear) | (this.byteAt(linear + 1) << 8);
  }

  private farPointerAt(linear: number): number {
    return this.wordAt(linear + 2) * 16 + this.wordAt(linear);
  }

  private textAt(linear: number): string {
    let text = '';
    while (text.length < LONGEST_PATH && this.byteAt(linear + text.length) !== 0) {
      text += String.fromCharCode(this.byteAt(linear + text.length));
    }
    return text;
  }
}

/** Whether a DOS path is of this file. A name with no extension stands for any. */
export function isProgramNamed(path: string, name: string): boolean {
  const [given, wanted] = [path, name].map(partsOfName);
  return given.stem === wanted.stem && (wanted.extension === undefined || given.extension === wanted.extension);
}

export function partsOfName(path: string): { stem: string; extension?: string } {
  const [stem, extension] = path
    .toUpperCase()
    .replace(/^.*[\\/:]/, '')
    .split('.');
  return { stem: stem.slice(0, 8), extension };
}
