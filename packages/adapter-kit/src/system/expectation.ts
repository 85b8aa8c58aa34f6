import type { Patience, Transcript } from './transcript.ts';

/** A scroll shows each row twice for a moment, so text that was there already must look new for longer than that. */
const STEADY_SECONDS = 0.02;

export const FOR_AN_ANSWER: Patience = { quietSeconds: 1, longestSeconds: 10 };

/**
 * One wait for text. After typing, only the guest's answer should end it: not the old prompt, not the echo of the
 * command, and not a prompt that comes while the keys are still unread.
 */
export class Expectation {
  /** The text has shown, but perhaps not as an answer. That will do if nothing better comes. */
  isProbablyMet: boolean = false;

  /** The guest took the keys right behind the text. Only its return counts. */
  private isPrompt: boolean;
  private awaitsKeys: boolean;
  /** How many copies on the screen are older than the last key. */
  private staleCount: number;
  private newSinceSeconds: number | undefined;

  /** Make it before the keys are typed, if any are. */
  constructor(
    private readonly transcript: Transcript,
    private readonly text: string,
    private readonly typed?: string,
  ) {
    const followsTyping = typed !== undefined;
    this.awaitsKeys = followsTyping;
    this.isPrompt = followsTyping && transcript.endsAtCursor(text);
    this.staleCount = followsTyping ? transcript.countOnScreen(text) : 0;
  }

  /** Call this after every update of the transcript, even before it is this step's turn. */
  watch(): void {
    const { transcript, text } = this;
    const count = transcript.countOnScreen(text);
    if (this.awaitsKeys && transcript.hasUnreadKeys) {
      this.isProbablyMet ||= count > (this.isPrompt ? this.staleCount : 0);
      return;
    }
    if (this.awaitsKeys) {
      this.awaitsKeys = false;
      this.staleCount = count;
      this.isPrompt ||= this.hasEchoBehindIt();
      this.isProbablyMet = !this.isPrompt && (this.isProbablyMet || count > 0);
    }
    this.staleCount = Math.min(this.staleCount, count);
    const isNew = count > this.staleCount || transcript.endsAtCursor(text);
    this.newSinceSeconds = isNew ? (this.newSinceSeconds ?? transcript.seconds) : undefined;
  }

  isMet(stepSeconds: number): boolean {
    const { transcript, newSinceSeconds = Number.POSITIVE_INFINITY } = this;
    return (
      transcript.takeFromSerial(this.text) ||
      transcript.seconds - newSinceSeconds >= (this.staleCount > 0 ? STEADY_SECONDS : 0) ||
      (this.isProbablyMet && transcript.hasSettled(stepSeconds, FOR_AN_ANSWER))
    );
  }

  private hasEchoBehindIt(): boolean {
    const [start] = this.typed?.split(/[\\\r\n]/) ?? [];
    return Boolean(start) && ['', ' '].some((gap) => this.transcript.countOnScreen(this.text + gap + start) > 0);
  }
}
