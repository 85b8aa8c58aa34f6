// The page's end of the line to a card's worker. Once a card's code has run there, nothing in it can be trusted.
import { messageOf } from '@mca-kit/sim';
import { AbandonedRun, CardFailure, notLoaded } from './card-failure.ts';
import { type CallMessage, type Calls, type News, STALL_LIMIT_SECONDS, type Suspect } from './protocol.ts';
import { conformed } from './shape.ts';
import { NEWS, REPLIES, sentence } from './shapes.ts';

/** Silence is counted in looks, so a tab that was asleep does not take its worker for hung. */
const LOOK_MS = 500;
/** Slow lines need more for the frame than a worker needs to answer. */
const START_LIMIT_SECONDS = 60;
/** The kit's own code sends about 60 a second, and they pile up while the page is busy. */
const NEWS_PER_SECOND = 200;
const NEWS_AT_ONCE = 5000;

export type Remote = {
  readonly [Method in keyof Calls]: (...args: Parameters<Calls[Method]>) => Promise<ReturnType<Calls[Method]>>;
};

/** A listener that throws has found the news to be false. */
export type Listeners = { [Kind in keyof News]?: (news: News[Kind]) => void };

interface Pending {
  readonly method: keyof Calls;
  resolve(value: never): void;
  reject(reason: unknown): void;
}

export class SandboxLink {
  readonly on: Listeners = {};
  /** Once the link is closed, every call rejects with the reason. */
  readonly remote: Remote;
  /** Resolves to the reason. */
  readonly closed: Promise<unknown>;
  private readonly pending: Map<number, Pending> = new Map();
  private lastId: number = 0;
  private ending: { readonly reason: unknown } | undefined;
  private announce: (reason: unknown) => void = () => {};
  private suspect: Suspect = { title: 'The machine' };
  private hasSpoken: boolean = false;
  private silentLooks: number = 0;
  private looks: ReturnType<typeof setInterval> | undefined;
  private allowance: number = NEWS_AT_ONCE;
  private lastNewsMs: number = performance.now();

  constructor(
    private readonly port: MessagePort,
    private readonly endWorker: () => void,
  ) {
    const methods = Object.keys(REPLIES) as (keyof Calls)[];
    const callers = methods.map((method) => [
      method,
      (...args: unknown[]) => {
        const answer = this.call(method, args);
        // Nobody waits for a key to be pressed, and `closed` gives the cause once.
        answer.catch(() => {});
        return answer;
      },
    ]);
    this.remote = Object.fromEntries(callers);
    this.closed = new Promise((resolve) => {
      this.announce = resolve;
    });
    port.onmessage = ({ data }) => {
      try {
        if (!this.ending) this.take(data);
      } catch (error) {
        this.dismiss(messageOf(error));
      }
    };
    port.onmessageerror = () => this.dismiss('it could not be read');
  }

  get isClosed(): boolean {
    return this.ending !== undefined;
  }

  /** Ends the worker, whatever it is doing. */
  close(reason: unknown = new Error('The card has been stopped.')): void {
    if (this.ending) return;
    this.ending = { reason };
    clearInterval(this.looks);
    this.port.close();
    this.endWorker();
    for (const { reject } of this.pending.values()) reject(reason);
    this.pending.clear();
    this.announce(reason);
  }

  /** For a worker that says what the kit's own code never would. */
  dismiss(cause: string): void {
    const { title, ...blame } = this.suspect;
    this.close(new CardFailure('threw', `${title} was stopped: it sent the page a bad message (${cause}).`, blame));
  }

  private call(method: keyof Calls, args: readonly unknown[]): Promise<unknown> {
    if (this.ending) return Promise.reject(this.ending.reason);
    this.looks ??= setInterval(() => this.look(), LOOK_MS);
    return new Promise((resolve, reject) => {
      const message: CallMessage = { id: ++this.lastId, method, args };
      this.port.postMessage(message);
      this.pending.set(message.id, { method, resolve, reject });
    });
  }

  private take(message: unknown): void {
    const { id, news, value, error } = Object(message);
    this.hasSpoken = true;
    this.silentLooks = 0;
    const call = this.pending.get(id);
    if (call) {
      if (error === undefined) call.resolve(conformed<unknown>(REPLIES[call.method], value) as never);
      else call.reject(new Error(conformed(sentence, error)));
      this.pending.delete(id);
    } else if (typeof news === 'string' && Object.hasOwn(NEWS, news)) {
      this.ration();
      this.takeNews(news as keyof News, value);
    } else {
      throw new Error('it answers nothing that was asked');
    }
  }

  private takeNews<Kind extends keyof News>(kind: Kind, value: unknown): void {
    const own: Listeners = {
      suspect: (suspect) => {
        this.suspect = suspect;
      },
      stopped: ({ kind: failure, message, blame, verdict }) =>
        this.close(verdict ? new AbandonedRun(verdict) : new CardFailure(failure, message, blame)),
    };
    (own[kind] ?? this.on[kind])?.(conformed<News[Kind]>(NEWS[kind], value));
  }

  private ration(): void {
    const nowMs = performance.now();
    this.allowance = Math.min(NEWS_AT_ONCE, this.allowance + ((nowMs - this.lastNewsMs) * NEWS_PER_SECOND) / 1000) - 1;
    this.lastNewsMs = nowMs;
    if (this.allowance < 0) throw new Error('one of too many');
  }

  private look(): void {
    const seconds = (++this.silentLooks * LOOK_MS) / 1000;
    const { title, ...blame } = this.suspect;
    if (this.hasSpoken && seconds >= STALL_LIMIT_SECONDS) {
      const place = blame.file ? ` in ${blame.file}` : '';
      this.close(new CardFailure('hung', `${title} hung${place}: it did not answer in ${seconds} s.`, blame));
    } else if (seconds >= START_LIMIT_SECONDS) {
      this.close(notLoaded());
    }
  }
}
