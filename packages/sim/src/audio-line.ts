/**
 * AUDIO, the channel's audio sum node. Source: Model 80 Technical Reference, "Signal Descriptions".
 * On ISA, which has no such line, it mixes the cards' own outputs.
 * Modelled: the sum of what the cards drive, each within the limit of 2.5 V peak to peak.
 * Not modelled: the load that each driver and receiver puts on the others, and cards that listen.
 */
export class AudioLine {
  /** Is given each new sum. */
  onChange: (level: number) => void = () => {};
  private readonly levels: number[] = [];

  /** 1 is the peak of one driver. */
  get level(): number {
    return this.levels.reduce((sum, level) => sum + level, 0);
  }

  drive(slot: number, level: number): void {
    const clipped = Math.max(-1, Math.min(1, checkedAudioLevel(level)));
    if (clipped === (this.levels[slot] ?? 0)) return;
    this.levels[slot] = clipped;
    this.onChange(this.level);
  }
}

export function checkedAudioLevel(level: number): number {
  if (!Number.isFinite(level)) throw new RangeError(`an audio level is a number from -1 to 1, not ${level}`);
  return level;
}
