import { type Connector, checkedAudioLevel } from '@mca-kit/mca-bus';
import type { AudioOutput } from './api.ts';
import type { Part } from './part.ts';

/** A card's audio outputs, which share its one driver on the AUDIO line. */
export class AudioMixer implements Part {
  private readonly levels: number[] = [];
  private connector: Connector | undefined;
  private enabled: boolean = false;

  add(): AudioOutput {
    const { levels } = this;
    const index = levels.push(0) - 1;
    const drive = (): void => this.drive();
    return {
      get level(): number {
        return levels[index];
      },
      set level(level: number) {
        levels[index] = checkedAudioLevel(level);
        drive();
      },
    };
  }

  connect(connector: Connector): void {
    this.connector = connector;
  }

  reset(): void {
    this.levels.fill(0);
  }

  configure(enabled: boolean): void {
    this.enabled = enabled;
    this.drive();
  }

  private drive(): void {
    this.connector?.driveAudio?.(this.enabled ? this.levels.reduce((sum, level) => sum + level, 0) : 0);
  }
}
