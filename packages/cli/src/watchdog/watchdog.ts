// Ends a command whose card model does not return, and says where the model is. Nothing is added to a bus cycle: while
// the event loop stands still, a thread interrupts this one four times a second to have a look at its stack.
import { closeSync } from 'node:fs';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import {
  filesStarted,
  loadForSlot,
  SimulationHang,
  type UserFrame,
  userFrames,
  watchSimulators,
} from '@mca-kit/adapter-kit/node';
import { EXIT_FINDINGS, EXIT_USAGE, exitCodeAfter } from '../exit.ts';
import { note } from '../terminal.ts';
import { DEFAULT_MODEL_TIMEOUT_SECONDS } from './option.ts';
import { ENDING_SIGNALS, isInspected, signalPipe } from './supervisor.ts';
import { type News, type ThreadSetup, watchdogThread } from './thread.ts';

/** Time is counted in looks, so a process that was suspended does not seem to have hung. */
const LOOKS_PER_SECOND = 4;
const LOOK_MS = 1000 / LOOKS_PER_SECOND;
const GRACE_LOOKS = 3;
const LOOK_NAME = 'mcaWatchdogLook';

const QUIT_KEY = '\x1d';
/** The guest's or the debugger's, unless the machine stands still. */
const CONTROL_C = '\x03';

export interface Stop {
  /** Which card did not return, and where it is. Absent if the run was only too busy to obey. */
  readonly hang?: string;
  /** Absent if the time limit came. */
  readonly request?: NodeJS.Signals | 'key';
}

/** What the command is doing. */
export interface Activity {
  /** Gives the same value for as long as one call into the user's code lasts. */
  progress(): unknown;
  /** The card to blame if none has code on the stack. */
  readonly suspect?: { readonly slot: number; readonly place: string };
  /** The time limit holds even while the event loop turns, as for an `await` that never ends. */
  readonly isAsync?: boolean;
  /** Asks for an orderly end. If none comes within a second, `end` is called. */
  onSignal?(signal: NodeJS.Signals): void;
  /** Saves, reports and gives the exit code. It is called on top of the model's stack, and the process then exits. */
  end(stop: Stop): number;
}

/** With nothing to save or report. It also serves for code that a model left running, in a promise or a timer of Node's. */
export const OUTSIDE_RUN: Activity = {
  progress: () => 0,
  end(stop): number {
    if (stop.hang) note(stop.hang);
    return exitCodeOfStop(stop, EXIT_FINDINGS);
  },
};

export class ModelWatchdog {
  private readonly port: MessagePort;
  private readonly lookIsDue: Int32Array = sharedCell();
  private readonly heartbeat: Int32Array = sharedCell();
  private readonly takesKeys: Int32Array = sharedCell();
  private readonly pulse: NodeJS.Timeout;
  private activity: Activity | undefined;
  private progress: unknown;
  private stalledLooks: number = 0;
  /** The frames that have been on the stack at every look of this stall. The last one holds the loop. */
  private frames: UserFrame[] | undefined;
  private request: { readonly by: NodeJS.Signals | 'key'; readonly isFirm: boolean; looks: number } | undefined;

  /** With no model of the user's, and no supervisor to listen to, it starts no thread. */
  constructor(
    hasModels: boolean,
    readonly limitSeconds: number = DEFAULT_MODEL_TIMEOUT_SECONDS,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.pulse = setInterval(() => this.beat(), LOOK_MS / 2).unref();
    if (signalPipe !== undefined) this.catchSignals();
    if ((hasModels && !isInspected) || signalPipe !== undefined) this.startThread(port2);
  }

  /** From now on a signal is a request. That lasts, so that a second one cannot cut the saving short. */
  catchSignals(): void {
    for (const signal of ENDING_SIGNALS) process.off(signal, this.takeSignal).on(signal, this.takeSignal);
  }

  /** Undefined for work that must not be cut short, such as saving. */
  watch(activity: Activity | undefined): void {
    this.activity = activity;
    this.restartCount();
    if (this.request && this.request.by !== 'key') activity?.onSignal?.(this.request.by);
    if (activity?.isAsync) this.pulse.ref();
    else this.pulse.unref();
  }

  /** Goes back to the present activity after work that has activities of its own. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    const { activity } = this;
    try {
      return await work();
    } finally {
      this.watch(activity);
    }
  }

  /** Loads a card's files. One that never ends is input that cannot be opened. */
  async loading<T>(slot: number, file: string | undefined, load: () => Promise<T>): Promise<T> {
    loadForSlot(slot);
    const end = ({ hang, request }: Stop): number => {
      if (hang) note(`cannot load a model: ${hang}`);
      return exitCodeOfStop({ request }, EXIT_USAGE);
    };
    // Icarus Verilog has time limits of its own.
    const isScript = file !== undefined && !/\.(s?v|vhdl?)$/i.test(file);
    // Until the first file runs, the time is our compiler's.
    const before = filesStarted();
    const progress = (): number => (isScript && filesStarted() === before ? performance.now() : filesStarted());
    this.watch({ progress, suspect: file ? { slot, place: file } : undefined, isAsync: isScript, end });
    try {
      return await load();
    } catch (error) {
      if (error instanceof SimulationHang) error.message = `the card in slot ${slot}: ${error.message}`;
      throw error;
    } finally {
      this.watch(undefined);
    }
  }

  /** While this is on, the thread reads the keys that this one is too busy to read. */
  set readsKeys(isOn: boolean) {
    Atomics.store(this.takesKeys, 0, Number(isOn));
  }

  private startThread(port: MessagePort): void {
    Object.defineProperty(globalThis, LOOK_NAME, { value: () => this.look(), configurable: true });
    watchSimulators((pids) => this.port.postMessage(pids));
    const { lookIsDue, heartbeat, takesKeys } = this;
    const workerData: ThreadSetup = {
      ...{ port, lookIsDue, heartbeat, takesKeys, signalPipe },
      ...{ lookEveryMs: LOOK_MS, lookName: LOOK_NAME, quitKeys: [QUIT_KEY, CONTROL_C], graceLooks: GRACE_LOOKS },
    };
    // The default code range is hundreds of megabytes of address space, which may be limited.
    const options = { eval: true, execArgv: [], resourceLimits: { codeRangeSizeMb: 16 } };
    new Worker(`(${watchdogThread})(require)`, { ...options, workerData, transferList: [port] })
      .on('error', (error) => note(`a model that hangs will not be noticed: ${error.message}`))
      .unref();
  }

  private beat(): void {
    const beats = Atomics.add(this.heartbeat, 0, 1);
    this.takeNews();
    if (this.request?.by === 'key') this.request = undefined;
    const isTimed = this.activity?.isAsync && !isInspected;
    if (!isTimed) this.restartCount();
    if (this.request && !this.activity) process.exit(exitCodeOfStop({ request: this.request.by }, EXIT_USAGE));
    if ((isTimed || this.request) && beats % 2 === 0) this.judge();
  }

  private look(): void {
    const isBlocked = this.takeNews();
    this.judge(isBlocked);
    Atomics.store(this.lookIsDue, 0, 0);
  }

  /** Returns true if this thread was waiting for a simulator, which has been killed to free it. */
  private takeNews(): boolean {
    for (;;) {
      const news: News | undefined = receiveMessageOnPort(this.port)?.message;
      if (news === undefined || news === 'simulatorsKilled') return news !== undefined;
      if ('signal' in news) this.takeSignal(news.signal);
      else this.takeKeys(Buffer.from(news.keys));
    }
  }

  private readonly takeSignal = (signal: NodeJS.Signals): void => {
    if (!this.request || this.request.by === 'key') this.request = { by: signal, isFirm: true, looks: 0 };
    this.activity?.onSignal?.(signal);
  };

  private takeKeys(keys: Buffer): void {
    if (keys.includes(QUIT_KEY) && !this.request?.isFirm) this.request = { by: 'key', isFirm: true, looks: 0 };
    if (keys.includes(CONTROL_C)) this.request ??= { by: 'key', isFirm: false, looks: 0 };
    setImmediate(() => process.stdin.emit('data', keys));
  }

  private restartCount(): void {
    this.stalledLooks = 0;
    this.frames = undefined;
  }

  private judge(isBlocked: boolean = false): void {
    const { request } = this;
    const activity = this.activity ?? (userFrames().length > 0 ? OUTSIDE_RUN : undefined);
    if (!activity) return;
    const progress = activity.progress();
    if (progress === this.progress) this.sampleStack();
    else this.restartCount();
    this.progress = progress;

    const culprit = this.frames?.at(-1) ?? (activity.isAsync || isBlocked ? activity.suspect : undefined);
    const card = culprit && `the card in slot ${culprit.slot}`;
    if (culprit && this.stalledLooks >= this.limitSeconds * LOOKS_PER_SECOND) {
      const limit = `${this.limitSeconds} s (--model-timeout)`;
      this.end(activity, { hang: `${card} hung at ${culprit.place}: it did not return in ${limit}` });
    }
    if (!request) return;
    request.looks++;
    const isStalled = isBlocked || this.stalledLooks >= GRACE_LOOKS - 1;
    const isOverdue = request.looks >= GRACE_LOOKS && (request.isFirm || isStalled);
    if (isBlocked || isOverdue) {
      const hang = isStalled && culprit ? `${card} had not returned from ${culprit.place}` : undefined;
      this.end(activity, { hang, request: request.by });
    }
  }

  private sampleStack(): void {
    this.stalledLooks++;
    const now = userFrames();
    if (now.length === 0) return;
    const before = this.frames ?? now;
    const parting = now.findIndex(({ functionId }, depth) => functionId !== before[depth]?.functionId);
    this.frames = parting > 0 ? now.slice(0, parting) : now;
  }

  private end(activity: Activity, stop: Stop): never {
    this.activity = undefined;
    let code = EXIT_USAGE;
    try {
      code = activity.end(stop);
    } catch (error) {
      note((error as Error).message);
    }
    // Node would take the session that called us for a user's debugger, and say that it waits for it.
    process.on('exit', () => closeSync(process.stderr.fd));
    process.exit(code);
  }
}

export function exitCodeOfStop({ request }: Stop, otherwise: number): number {
  return request && request !== 'key' ? exitCodeAfter(request) : otherwise;
}

function sharedCell(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}
