// How the two 8259s are set, as their ports show it.
import type { CodeLocation } from '@mca-kit/sim';
import type { WatchedRun } from './watched-run.ts';

const COMMAND_PORTS: readonly number[] = [0x20, 0xa0];
const MASK_PORTS: readonly number[] = [0x21, 0xa1];
const LEVELS_PER_CHIP = 8;
const ICW1 = 0x10;
const ICW4_AUTO_EOI = 0x02;
/** ICW2 to ICW4: an AT's controllers need all three. */
const LATER_WORDS = 3;

export class InterruptMasks {
  /** By level: the program's instruction that cleared its mask bit, while that stays clear. */
  readonly unmaskedAt: (CodeLocation | undefined)[] = [];
  private readonly masks: number[] = [0xff, 0xff];
  private readonly isProgramsMask: boolean[] = [false, false];
  private readonly wordsLeft: number[] = [0, 0];
  private readonly autoEoi: (CodeLocation | undefined)[] = [];

  constructor(private readonly run: WatchedRun) {
    run.machine.watchPorts((port, _bytes, value, isWrite) => {
      if (!isWrite) return;
      if (MASK_PORTS.includes(port)) this.write(MASK_PORTS.indexOf(port), value & 0xff);
      else if (COMMAND_PORTS.includes(port) && value & ICW1) this.wordsLeft[COMMAND_PORTS.indexOf(port)] = LATER_WORDS;
    });
  }

  isMasked(level: number): boolean {
    return (this.masks[chipOf(level)] & (1 << (level % LEVELS_PER_CHIP))) !== 0;
  }

  /** Whether a program, and not only the firmware, has left it unmasked. IRQ 9 reaches a driver for IRQ 2 too. */
  isListenedTo(level: number): boolean {
    return !this.isMasked(level) && (this.isProgramsMask[chipOf(level)] || (level === 9 && this.isProgramsMask[0]));
  }

  /** The instruction that made the level's controller end each interrupt by itself. */
  autoEoiAt(level: number): CodeLocation | undefined {
    return this.autoEoi[chipOf(level)];
  }

  private write(chip: number, value: number): void {
    const location = this.run.isInFirmware ? undefined : this.run.machine.processor.location;
    if (this.wordsLeft[chip] > 0) {
      if (--this.wordsLeft[chip] === 0) this.autoEoi[chip] = value & ICW4_AUTO_EOI ? location : undefined;
      this.isProgramsMask[chip] = false;
      return;
    }
    const changed = this.masks[chip] ^ value;
    for (let bit = 0; changed >> bit !== 0; bit++) {
      if (changed & (1 << bit))
        this.unmaskedAt[LEVELS_PER_CHIP * chip + bit] = value & (1 << bit) ? undefined : location;
    }
    this.masks[chip] = value;
    this.isProgramsMask[chip] ||= location !== undefined;
  }
}

function chipOf(level: number): number {
  return Math.floor(level / LEVELS_PER_CHIP);
}
