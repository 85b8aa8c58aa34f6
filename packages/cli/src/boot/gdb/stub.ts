/**
 * A GDB remote stub. Source: "Debugging with GDB", appendix "GDB Remote Serial Protocol".
 * Every address is linear. Breakpoints are the probe's, so they work in ROM and change no byte of the guest's.
 */
import { note, printable } from '../../terminal.ts';
import { CommandError, readByte, writeByte } from '../debug/address.ts';
import { answer } from '../debug/answer.ts';
import type { Hit } from '../debug/breakpoints.ts';
import { inspectingCommands } from '../debug/commands.ts';
import { Stepper } from '../debug/stepper.ts';
import type { Symbols } from '../debug/symbols.ts';
import { describeEnding, hasSucceeded } from '../report.ts';
import type { Run } from '../run.ts';
import { type GdbListener, LOOPBACK, PACKET_BYTES } from './connection.ts';
import { readRegisters, targetDescription, writeRegisters } from './registers.ts';

const FEATURES: string = `PacketSize=${PACKET_BYTES.toString(16)};qXfer:features:read+;swbreak+;hwbreak+`;
const UNSUPPORTED = '';
const OK = 'OK';
const ERROR = 'E01';
const INTERRUPTED = 'T02';
const TRAPPED = 'T05';
/** By the type in a Z packet. */
const STOP_REASONS: readonly string[] = ['swbreak', 'hwbreak', 'watch', 'rwatch', 'awatch'];

/** Serves GDB until it leaves. Unless it has killed the run, the machine is then free to go on. */
export async function serveGdb(run: Run, listener: GdbListener, symbols: Symbols): Promise<void> {
  const stepper = new Stepper(run, symbols);
  const stub = new Stub(stepper, listener);
  const { signal } = run.interruption;
  signal.addEventListener('abort', listener.close);
  if (!signal.aborted) note(`waiting for GDB: target remote ${LOOPBACK}:${listener.port}`);
  try {
    while (!signal.aborted) {
      const packet = await listener.receive();
      if (packet === undefined || !(await stub.serve(packet))) break;
    }
  } finally {
    listener.close();
    stepper.breakpoints.detach();
  }
}

class Stub {
  private lastStop: string = TRAPPED;
  private wasInterrupted: boolean = false;
  /** A GDB that knows the reason swbreak does not move EIP back over an INT 3 that was never there. */
  private knowsBreakReasons: boolean = false;

  constructor(
    private readonly stepper: Stepper,
    private readonly listener: GdbListener,
  ) {
    listener.onBreak = () => {
      this.wasInterrupted = true;
      stepper.pause();
    };
  }

  /** Returns false if that was the last packet. */
  async serve(packet: string): Promise<boolean> {
    const { run } = this.stepper;
    const isKill = /^(k|vKill)/.test(packet);
    if (isKill) run.ending ??= 'quit';
    if (isKill || packet.startsWith('D')) {
      if (packet !== 'k') this.listener.send(OK);
      return false;
    }
    try {
      this.listener.send(await this.replyTo(packet));
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.listener.send(ERROR);
    }
    return run.ending !== 'timeLimit';
  }

  private replyTo(packet: string): string | Promise<string> {
    const { machine } = this.stepper;
    const rest = packet.slice(1);
    switch (packet[0]) {
      case '?':
        return this.lastStop;
      case 'g':
        return readRegisters(machine.processor);
      case 'p':
        return readRegisters(machine.processor, hexNumber(rest));
      case 'G':
      case 'P': {
        const [number, values = ''] = packet[0] === 'G' ? ['0', rest] : rest.split('=');
        writeRegisters(machine.processor, hexNumber(number), values);
        return OK;
      }
      case 'm':
        return this.readMemory(rest);
      case 'M':
        return this.writeMemory(rest);
      case 'Z':
      case 'z':
        return this.changeBreakpoint(rest, packet[0] === 'Z');
      // A signal to pass on means nothing here.
      case 'c':
      case 'C':
        return this.resume(() => this.stepper.runOn());
      case 's':
      case 'S':
        return this.resume(() => this.stepper.stepOnce());
      case 'H':
      case 'T':
        return OK;
      case 'q':
        return this.query(rest);
      default:
        return UNSUPPORTED;
    }
  }

  private query(text: string): string | Promise<string> {
    const [name] = text.split(/[:,]/);
    if (name === 'Supported') {
      this.knowsBreakReasons = text.includes('swbreak+');
      return FEATURES;
    }
    // So that leaving GDB detaches, and does not kill.
    if (name === 'Attached') return '1';
    if (name === 'Rcmd') return this.monitor(Buffer.from(text.slice('Rcmd,'.length), 'hex').toString());
    const [, start, length] = /^Xfer:features:read:target\.xml:(\w+),(\w+)$/.exec(text) ?? [];
    if (start === undefined) return UNSUPPORTED;
    const rest = targetDescription(this.stepper.machine.processor).slice(hexNumber(start));
    return (rest.length > hexNumber(length) ? 'm' : 'l') + rest.slice(0, hexNumber(length));
  }

  private async monitor(line: string): Promise<string> {
    for (const text of await answer(inspectingCommands(this.stepper), line.trim() || 'help')) this.tell(text);
    return OK;
  }

  /** A line on GDB's console. */
  private tell(text: string): void {
    this.listener.send(`O${Buffer.from(`${printable(text)}\n`).toString('hex')}`);
  }

  /** As much as is present. */
  private readMemory(request: string): string {
    const [start, length] = request.split(',');
    const [address, count] = [hexNumber(start), Math.min(hexNumber(length), PACKET_BYTES / 2)];
    const bytes: number[] = [];
    while (bytes.length < count) {
      const byte = readByte(this.stepper.machine, address + bytes.length);
      if (byte === undefined) break;
      bytes.push(byte);
    }
    return bytes.length > 0 ? Buffer.from(bytes).toString('hex') : ERROR;
  }

  private writeMemory(request: string): string {
    const [start, length, data = ''] = request.split(/[,:]/);
    const [address, bytes] = [hexNumber(start), Buffer.from(data, 'hex')];
    if (bytes.length !== hexNumber(length)) return ERROR;
    for (const [index, byte] of bytes.entries()) writeByte(this.stepper.machine, address + index, byte);
    return OK;
  }

  private changeBreakpoint(request: string, isInsertion: boolean): string {
    const { breakpoints } = this.stepper;
    const [key] = request.split(';');
    const [type, start, size] = key.split(',');
    const reason = STOP_REASONS[hexNumber(type)];
    if (!reason) return UNSUPPORTED;
    const place = { base: 0, offset: hexNumber(start) };
    const watched = { length: hexNumber(size), onRead: reason !== 'watch', onWrite: reason !== 'rwatch' };
    if (!isInsertion) breakpoints.delete(key);
    else
      breakpoints.add(reason.endsWith('break') ? { kind: 'code', place } : { kind: 'memory', place, ...watched }, key);
    return OK;
  }

  private async resume(move: () => Hit[] | Promise<Hit[]>): Promise<string> {
    const { run } = this.stepper;
    this.wasInterrupted = false;
    run.resume();
    let hits: Hit[] = [];
    try {
      hits = await move();
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.tell(`Error: ${error.message}.`);
    }
    if (run.ending) this.tell(describeEnding(run));
    if (run.ending === 'timeLimit') return hasSucceeded(run) ? 'W00' : 'W01';
    for (const { key, text } of hits) if (typeof key === 'number') this.tell(text);
    const asked = hits.find(({ key }) => typeof key === 'string');
    this.lastStop = asked ? TRAPPED + this.reasonOf(String(asked.key)) : this.wasInterrupted ? INTERRUPTED : TRAPPED;
    return this.lastStop;
  }

  private reasonOf(key: string): string {
    const [type, start] = key.split(',');
    const reason = STOP_REASONS[hexNumber(type)];
    if (reason.endsWith('watch')) return `${reason}:${start};`;
    return this.knowsBreakReasons ? `${reason}:;` : '';
  }
}

/** GDB may extend the sign of an address to 64 bits. */
function hexNumber(digits: string | undefined): number {
  if (!/^[0-9a-f]{1,16}$/i.test(digits ?? '')) throw new CommandError('a number is missing');
  return Number(BigInt(`0x${digits}`) & 0xffff_ffffn);
}
