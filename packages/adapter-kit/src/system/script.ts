import type { CheckpointName } from '@mca-kit/pc';
import type { Machine } from '@mca-kit/ps2';
import { Expectation, FOR_AN_ANSWER } from './expectation.ts';
import { parseKeystrokes } from './keystrokes.ts';
import { type Patience, Transcript } from './transcript.ts';

/** As `mca boot` takes them after --expect and --type. */
export type ScriptStep = { readonly expect: string } | { readonly type: string };

/** Before these, POST would throw keys away. */
const STAGES_THAT_READ_KEYS: readonly (CheckpointName | undefined)[] = [
  'password',
  'waitingForF1',
  'postDone',
  'booting',
  'nothingToBoot',
];

/** After the last awaited text, the guest may finish its line, unless it pauses or goes on too long. */
const FOR_THE_LINE: Patience = { quietSeconds: 0.05, longestSeconds: 0.5 };

/** Waits for text and types, in order. Call `advance` as the machine runs. */
export class Script {
  private readonly transcript: Transcript;
  private index: number = 0;
  /** For the steps from this one up to the next that types. */
  private expectations: Expectation[];
  /** When the last step ended. */
  private stepSeconds: number;
  private lineEndsAtStep: number = 0;

  /** @throws RangeError for text that the keyboard cannot type. */
  constructor(
    private readonly machine: Machine,
    private readonly steps: readonly ScriptStep[],
  ) {
    for (const step of steps) if ('type' in step) parseKeystrokes(step.type);
    this.transcript = new Transcript(machine);
    this.stepSeconds = machine.seconds;
    this.expectations = this.expectationsFrom(0);
  }

  /** @internal */
  get hasExpectations(): boolean {
    return this.steps.some((step) => 'expect' in step);
  }

  /** The first step that has not happened, if any. */
  get pendingStep(): ScriptStep | undefined {
    const unmet = this.expectations.findIndex(({ isProbablyMet }) => !isProbablyMet);
    return this.steps.at(this.index + (unmet < 0 ? this.expectations.length : unmet));
  }

  /** Does what is due. Returns whether the script is over. */
  advance(): boolean {
    const { transcript, steps } = this;
    transcript.update();
    for (const expectation of this.expectations) expectation.watch();
    for (; this.index < steps.length; this.index++) {
      const step = steps[this.index];
      if (!('type' in step ? this.type(step.type) : this.expect())) return false;
      this.stepSeconds = transcript.seconds;
      this.lineEndsAtStep = transcript.lineEnds;
    }
    if (steps.length > 0 && 'type' in steps[steps.length - 1]) {
      return !transcript.isDiskBusy && transcript.hasSettled(this.stepSeconds, FOR_AN_ANSWER);
    }
    return transcript.lineEnds > this.lineEndsAtStep || transcript.hasSettled(this.stepSeconds, FOR_THE_LINE);
  }

  private expect(): boolean {
    const isMet = this.expectations[0].isMet(this.stepSeconds);
    if (isMet) this.expectations.shift();
    return isMet;
  }

  private type(text: string): boolean {
    const { typist, post, hasKnownFirmware } = this.machine;
    if (this.index === 0 && hasKnownFirmware && !STAGES_THAT_READ_KEYS.includes(post.stage)) return false;
    this.expectations = this.expectationsFrom(this.index + 1, text);
    for (const keys of parseKeystrokes(text)) typist.press(...keys);
    return true;
  }

  private expectationsFrom(index: number, typed?: string): Expectation[] {
    const expectations: Expectation[] = [];
    for (const step of this.steps.slice(index)) {
      if ('type' in step) break;
      expectations.push(new Expectation(this.transcript, step.expect, typed));
    }
    return expectations;
  }
}
