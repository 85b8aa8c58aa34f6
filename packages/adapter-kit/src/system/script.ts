import type { PcMachine, PostStage } from '@mca-kit/pc';
import type { Machine } from '@mca-kit/ps2';
import { Expectation, FOR_AN_ANSWER } from './expectation.ts';
import { parseKeystrokes } from './keystrokes.ts';
import { checkAction, type ScriptAction, startAction } from './script-actions.ts';
import { type Patience, Transcript } from './transcript.ts';

/** As `mca boot` takes them after --expect and --type. */
export type ScriptStep = { readonly expect: string } | { readonly type: string };

/** Before these, POST would throw keys away. */
const STAGES_THAT_READ_KEYS: readonly (PostStage | undefined)[] = [
  'password',
  'waitingForF1',
  'postDone',
  'booting',
  'nothingToBoot',
];

/** After the last awaited text, the guest may finish its line, unless it pauses or goes on too long. */
const FOR_THE_LINE: Patience = { quietSeconds: 0.05, longestSeconds: 0.5 };

/** Waits for text, types and acts, in order. Call `advance` as the machine runs. */
export class Script {
  private readonly transcript: Transcript;
  private index: number = 0;
  /** For the steps from this one up to the next that types. */
  private expectations: Expectation[];
  /** When the last step ended. */
  private stepSeconds: number;
  private lineEndsAtStep: number = 0;
  /** Says whether the action that has begun is over. */
  private isActionOver: (() => boolean) | undefined;

  /** @throws RangeError for text that the keyboard cannot type, or an action that the machine cannot do. */
  constructor(
    private readonly machine: Machine | PcMachine,
    private readonly steps: readonly (ScriptStep | ScriptAction)[],
  ) {
    for (const step of steps) {
      if ('type' in step) parseKeystrokes(step.type);
      else if (!('expect' in step)) checkAction(machine, step);
    }
    this.transcript = new Transcript(machine);
    this.stepSeconds = machine.seconds;
    this.expectations = this.expectationsFrom(0);
  }

  /** @internal */
  get hasExpectations(): boolean {
    return this.steps.some((step) => 'expect' in step);
  }

  /** The steps that have not happened. */
  get stepsLeft(): readonly (ScriptStep | ScriptAction)[] {
    const left = this.steps.slice(this.index);
    const unmet = left.findIndex((step, index) => !('expect' in step && this.expectations[index]?.isProbablyMet));
    return unmet < 0 ? [] : left.slice(unmet);
  }

  /** The first of those that types or waits for text, if any. */
  get pendingStep(): ScriptStep | undefined {
    return this.stepsLeft.find(isText);
  }

  /** @internal Whether what comes next needs nothing of the guest. */
  get isActing(): boolean {
    return this.index < this.steps.length && !isText(this.steps[this.index]);
  }

  /** Does what is due. Returns whether the script is over. */
  advance(): boolean {
    const { transcript, steps } = this;
    transcript.update();
    for (const expectation of this.expectations) expectation.watch();
    for (; this.index < steps.length; this.index++) {
      const step = steps[this.index];
      if (!('type' in step ? this.type(step.type) : 'expect' in step ? this.expect() : this.act(step))) return false;
      this.stepSeconds = transcript.seconds;
      this.lineEndsAtStep = transcript.lineEnds;
    }
    return this.hasAnswered();
  }

  /** Whether the guest has had its time to follow the step before. */
  private hasAnswered(): boolean {
    const { transcript } = this;
    const before = this.steps[this.index - 1];
    if (before && 'type' in before)
      return !transcript.isDiskBusy && transcript.hasSettled(this.stepSeconds, FOR_AN_ANSWER);
    if (before && !('expect' in before)) return true;
    return transcript.lineEnds > this.lineEndsAtStep || transcript.hasSettled(this.stepSeconds, FOR_THE_LINE);
  }

  private act(action: ScriptAction): boolean {
    if (!this.isActionOver) {
      const isDue = 'waitSeconds' in action || this.index === 0 || this.hasAnswered();
      if (!isDue) return false;
      this.isActionOver = startAction(this.machine, action);
    }
    if (!this.isActionOver()) return false;
    this.isActionOver = undefined;
    return true;
  }

  private expect(): boolean {
    const isMet = this.expectations[0].isMet(this.stepSeconds);
    if (isMet) this.expectations.shift();
    return isMet;
  }

  private type(text: string): boolean {
    const { typist, post, hasKnownFirmware } = this.machine;
    const isFirst = !this.steps.slice(0, this.index).some(isText);
    if (isFirst && hasKnownFirmware && !STAGES_THAT_READ_KEYS.includes(post.stage)) return false;
    this.expectations = this.expectationsFrom(this.index + 1, text);
    for (const keys of parseKeystrokes(text)) typist.press(...keys);
    return true;
  }

  private expectationsFrom(index: number, typed?: string): Expectation[] {
    const expectations: Expectation[] = [];
    for (const step of this.steps.slice(index)) {
      if ('type' in step) break;
      if ('expect' in step) expectations.push(new Expectation(this.transcript, step.expect, typed));
    }
    return expectations;
  }
}

function isText(step: ScriptStep | ScriptAction): step is ScriptStep {
  return 'expect' in step || 'type' in step;
}
