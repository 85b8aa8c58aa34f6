// The trials of a card's ports and memory: those that read back, those that are only read, and those only written.
import { type Corner, SLOW_CORNER } from '@mca-kit/mca-bus';
import { describeAddress, formatHex } from '@mca-kit/sim';
import { type CardPort, followingBits, isRegister, PATTERNS, portsOf, read, write } from '../registers.ts';
import { UNUSED_PORT } from '../rival.ts';
import type { Session } from '../session.ts';
import type { Notes } from './trials.ts';

/** An unsteady read counts only when it is seen again and again. */
const READS = 3;
/** Two turns are three changes of port. */
const TURNS = 2;
const PAUSE_NS = 37;
/** A port that reads otherwise than with slow cycles this often in a row does not do so by chance. */
const WRONG_READS = 12;
/** Which of the first two patterns each write has. No clock or counter of the card's keeps this rhythm. */
const RHYTHM: readonly number[] = [0, 1, 1, 0, 0, 0, 1, 0, 1, 1];
/** How soon an output must show a write with slow cycles to be watched, and how long it is then given in any corner. */
const PROMPT_NS = 1000;
const PATIENT_NS = 5000;

export class PortTrials {
  /** By port, in the first run, which is slow: the card-side outputs that keep a write. */
  private readonly latches: Map<string, readonly string[]> = new Map();
  /** By I/O port, in that run: whether a write to it shows. */
  private readonly showsWrites: Map<string, boolean> = new Map();

  constructor(private readonly session: Session) {}

  /** How many I/O ports were written, and how many of them showed what they stored. */
  get writes(): { readonly tried: number; readonly seen: number } {
    return { tried: this.showsWrites.size, seen: [...this.showsWrites.values()].filter(Boolean).length };
  }

  run(notes: Notes, corner: Corner): void {
    const { channel } = this.session.bench;
    const ports = portsOf(this.session);
    for (const [index, port] of ports.entries()) {
      const place = describeAddress(port.space, port.address);
      notes.set(`the size and feedback of ${place}`, { value: `${8 * port.size} bits, ${port.feedback}` });
      const following = followingBits(channel, port);
      notes.set(place, { value: following, judge: (slow) => judgeRegister(Number(slow), following, port) });
      if (isRegister(following)) this.tryNeighbours(port, following, notes);
      const values = new Set(Array.from({ length: READS }, () => read(channel, port)));
      if (port.space === 'memory' && following === 0)
        notes.set(`what ${place} reads`, { value: [...values].map((value) => formatHex(value)).join(' and ') });
      this.tryReads(port, ports.at(index - 1) ?? port, corner, notes);
      const isLatch = port.space === 'io' && !isRegister(following) && this.tryLatches(port, notes);
      if (port.space === 'io' && !this.showsWrites.has(place))
        this.showsWrites.set(place, isRegister(following) || isLatch);
    }
  }

  /** A register must keep its value while cycles for others, and for its other bytes, come close before and after. */
  private tryNeighbours(port: CardPort, mask: number, notes: Notes): void {
    const { channel } = this.session.bench;
    const values = PATTERNS.map((pattern) => {
      this.writeAmongOthers(port, pattern);
      if (port.size > 1) write(channel, { ...port, address: port.address + (pattern & 1), size: 1 }, 0x96);
      return formatHex((read(channel, port) & mask) >>> 0);
    });
    notes.set(`${describeAddress(port.space, port.address)}, between other cycles,`, { value: values.join(', ') });
  }

  private writeAmongOthers(port: CardPort, pattern: number): void {
    const { channel } = this.session.bench;
    channel.readIo(UNUSED_PORT);
    write(channel, port, pattern);
    channel.writeIo(UNUSED_PORT, ~pattern & 0xff);
    channel.readIo(UNUSED_PORT);
  }

  /**
   * Reads a port by turns with another, which shows a slow multiplexer or ROM. A status may change at any time, so a
   * read is compared with a slow one just before it, and not with the slow corner's.
   */
  private tryReads(port: CardPort, other: CardPort, corner: Corner, notes: Notes): void {
    const { bench, pins } = this.session;
    const { channel } = bench;
    const readIn = (timing: Corner, round: number): number => {
      pins?.setCorner(timing);
      // The pauses grow, so that neither a clock of the card's nor a busy flag stays in step with the reads.
      bench.advance(PAUSE_NS * round * round);
      channel.readIo(UNUSED_PORT);
      return read(channel, port);
    };
    for (let count = 0; count < TURNS; count++) for (const each of [other, port]) read(channel, each);
    const slow = readIn(SLOW_CORNER, 0);
    let value = readIn(corner, 0);
    let wrong = 0;
    while (value !== slow && ++wrong < WRONG_READS && readIn(SLOW_CORNER, wrong) === slow)
      value = readIn(corner, wrong);
    pins?.setCorner(corner);
    const isWrong = wrong === WRONG_READS;
    const symptom = `gave ${formatHex(value)}, and ${formatHex(slow)} in a slow cycle`;
    notes.set(`a read of ${describeAddress(port.space, port.address)}`, {
      value: Number(isWrong),
      judge: (always) => (isWrong && !always ? symptom : undefined),
    });
  }

  /** What cannot be read back may show on the card's own side. Tells whether it does. */
  private tryLatches(port: CardPort, notes: Notes): boolean {
    const { bench } = this.session;
    const place = describeAddress(port.space, port.address);
    const names = this.latches.get(place) ?? bench.card.pins?.outputs ?? [];
    if (names.length === 0) return false;
    // By output: the bits that have been high with just one of the two patterns.
    const following = names.map(() => -1);
    let first: number[] | undefined;
    for (const which of RHYTHM) {
      this.writeAmongOthers(port, PATTERNS[which]);
      bench.advance(this.latches.has(place) ? PATIENT_NS : PROMPT_NS);
      const levels = names.map((name) => bench.getPin(name) ?? Number.NaN);
      first ??= levels;
      for (const [index, level] of levels.entries()) {
        const changed = level ^ first[index];
        following[index] &= Number.isNaN(level) ? 0 : which === RHYTHM[0] ? ~changed : changed;
      }
      if (following.every((bits) => bits === 0)) break;
    }
    write(bench.channel, port, 0);
    if (!this.latches.has(place)) {
      const latched = names.filter((_, index) => following[index] !== 0);
      this.latches.set(place, latched);
    }
    for (const name of this.latches.get(place) ?? []) {
      const index = names.indexOf(name);
      const value = `${(first?.[index] ?? 0) & following[index]} of ${following[index]}`;
      const judge = (slow: string | number): string | undefined =>
        slow === value ? undefined : 'does not keep what is written';
      notes.set(`the output ${name}, behind ${place},`, { value, judge });
    }
    return following.some((bits) => bits !== 0);
  }
}

function judgeRegister(slow: number, following: number, { size }: CardPort): string | undefined {
  const lost = (slow & ~following) >>> 0;
  return isRegister(slow) && lost
    ? `does not read back what was written (bits ${formatHex(lost, 2 * size)})`
    : undefined;
}
