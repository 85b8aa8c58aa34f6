import type { CardVerdict } from '@mca-kit/adapter-kit/report';

/** Where a card's code went wrong. Each part is absent if it is not known. */
export interface Blame {
  readonly slot?: number;
  /** The name of one of the workspace's files. */
  readonly file?: string;
  readonly line?: number;
}

/**
 * `declined`: the user did not agree to run the code. `load`: the card could not be made. `threw` and `hung`: its code
 * did so. `unavailable`: this page cannot run it, as with Verilog in the static build.
 */
export type FailureKind = 'declined' | 'load' | 'threw' | 'hung' | 'unavailable';

/** The message is whole: it names the card, its slot and the place. It is text from the card, never markup. */
export class CardFailure extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly blame: Blame = {},
  ) {
    super(message);
  }
}

export function notLoaded(): CardFailure {
  const advice = 'Is the server still running? It must also let this page show its own files in a frame.';
  return new CardFailure('unavailable', `The machine could not be loaded. ${advice}`);
}

/** A run of Verify whose model or script would not return. */
export class AbandonedRun extends Error {
  constructor(readonly verdict: CardVerdict) {
    super('The run was abandoned.');
  }
}
