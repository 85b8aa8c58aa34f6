// Delays that are made of port accesses. A poll ends when the value changes; a delay makes its count whatever it reads.
import type { PcMachine } from '@mca-kit/pc';
import type { CodeLocation } from '@mca-kit/sim';
import type { BusWatcher, PortAccess } from './bus-events.ts';
import { cardAtPort, codeAddress, type WatchedRun } from './watched-run.ts';

/** Drivers write to these only to pass time. */
const DELAY_PORTS: readonly number[] = [0x80, 0xeb, 0xed];
/** Fewer reads of a card's own port are more likely to empty a latch. */
const LEAST_CARD_READS = 4;
const BYTES_LOOKED_AT = 12;
const MAX_RUNS_KEPT = 1000;

/** Accesses of one kind to one port, right after an access to a card. */
export interface PortRun {
  readonly slot: number;
  readonly port: number;
  readonly isWrite: boolean;
  readonly location: CodeLocation;
  readonly startNs: number;
  lastNs: number;
  count: number;
  /** How many of the reads the code provably throws away. */
  discarded: number;
  /** One instruction made them all, and no instruction that we know to store the value follows it. */
  isBareLoop: boolean;
}

type Fate = 'discarded' | 'kept' | 'unknown';

export class Delays implements BusWatcher {
  /** By instruction and count: those that the code shows to be delays. */
  readonly certain: Map<string, PortRun> = new Map();
  /** Loops that are delays if the other machine makes the same count. */
  private readonly loops: Map<string, PortRun> = new Map();
  /** Those that gave more than one value in a loop that may keep them. */
  private readonly dataPorts: Set<number> = new Set();
  private current: PortRun | undefined;
  private last: (PortAccess & { readonly slot: number | undefined }) | undefined;

  constructor(private readonly run: WatchedRun) {}

  get possible(): Map<string, PortRun> {
    return new Map([...this.loops].filter(([, { port }]) => !this.dataPorts.has(port)));
  }

  port(access: PortAccess): void {
    const { machine } = this.run;
    const { port, isWrite, value } = access;
    const { last } = this;
    const { location } = machine.processor;
    const nowNs = machine.clock.nowNs;
    this.last = { ...access, slot: cardAtPort(this.run, port)?.slot };
    if (last?.port !== port || last.isWrite !== isWrite) {
      this.end();
      // A byte that differs from the last is a checkpoint.
      const mayDelay = !isWrite || (DELAY_PORTS.includes(port) && last?.value === value);
      if (last?.slot === undefined || !mayDelay) return;
      const counts = { count: 0, discarded: 0, isBareLoop: !isWrite };
      this.current = { slot: last.slot, port, isWrite, location, startNs: nowNs, lastNs: nowNs, ...counts };
    }
    const { current } = this;
    if (!current) return;
    const fate = isWrite ? 'discarded' : fateOfRead(machine);
    if (fate === 'discarded') current.discarded++;
    else if (current.count > 0 && value !== last.value) this.dataPorts.add(port);
    if (fate === 'kept' || location.eip !== current.location.eip) current.isBareLoop = false;
    current.count++;
    current.lastNs = nowNs;
  }

  end(): void {
    const run = this.current;
    this.current = undefined;
    if (!run) return;
    const least = cardAtPort(this.run, run.port) ? LEAST_CARD_READS - 1 : 1;
    const isLoop = run.isBareLoop && run.count >= LEAST_CARD_READS;
    const runs = run.discarded >= least ? this.certain : isLoop ? this.loops : undefined;
    const key = `${run.port} ${run.location.eip} ${run.count}`;
    if (runs && runs.size < MAX_RUNS_KEPT && !runs.has(key)) runs.set(key, run);
  }
}

function isIn(opcode: number): boolean {
  return (opcode & 0xf6) === 0xe4;
}

/** From the instructions after the running IN. Code in a card's ROM cannot be read unseen. */
function fateOfRead(machine: PcMachine): Fate {
  const start = codeAddress(machine, 0);
  if (start === undefined || !machine.memory.isMapped(start)) return 'unknown';
  const code = Array.from({ length: BYTES_LOOKED_AT }, (_, offset) => machine.memory.read(start + offset));
  if (!isIn(code[0])) return 'kept';
  let at = code[0] < 0xec ? 2 : 1;
  // NOP, and a jump to the next instruction.
  while (code[at] === 0x90 || (code[at] === 0xeb && code[at + 1] === 0)) at += code[at] === 0x90 ? 1 : 2;
  if (isIn(code[at])) return 'discarded';
  const goesBack = (jump: number): boolean => {
    const target = jump + 2 + ((code[jump + 1] << 24) >> 24);
    return target <= 0 && target >= -4;
  };
  // LOOP; or DEC of another register than AX, and JNZ.
  if (code[at] === 0xe2 && goesBack(at)) return 'discarded';
  const afterDec = code[at] > 0x48 && code[at] <= 0x4f ? at + 1 : code[at] === 0xfe && code[at + 1] > 0xc8 ? at + 2 : 0;
  if (afterDec > 0 && code[afterDec] === 0x75 && goesBack(afterDec)) return 'discarded';
  // A test, as in a poll that times out; or the end of a C library's inp().
  const leavesItOpen = [0x24, 0x28, 0x2a, 0x30, 0x32, 0x3c, 0x5d, 0x84, 0xa8, 0xb4, 0xc3, 0xcb, 0xf6];
  const isSum =
    (code[at] === 0x30 || code[at] === 0x32 || code[at] === 0x28 || code[at] === 0x2a) && code[at + 1] !== 0xe4;
  return leavesItOpen.includes(code[at]) && !isSum ? 'unknown' : 'kept';
}
