import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ModelError, shownPath } from '../model-error.ts';
import { FifoPipe } from './fifo-pipe.ts';
import type { Pipe, PipeEnd } from './pipe.ts';
import { missingIcarus, withTemporaryFolder } from './programs.ts';
import { RelayPipe } from './relay-pipe.ts';

// The last field of a step for the wrapper.
export const GO_ON = 0;
export const ANSWER = 1;
/** Answers at the first change of an output, if that comes sooner. */
export const ANSWER_EARLY = 2;

/** Lets the design take its initial values, with every input unknown. */
const FIRST_STEP = `x 0 ${ANSWER}\n`;

/** The card's own `$display` shares the output, so a sample lies between marks that text does not use. */
const SAMPLE_MARK = '\x01';
const END_MARK = '\x02';

export interface SimulatorOptions {
  /** The design's first file. */
  readonly file: string;
  readonly timeoutSeconds: number;
}

/** The simulator gave no answer in its time. */
export class SimulationHang extends ModelError {}

/** A hung simulation never reads the end of its input, so it must be killed when we go. */
const running: Set<Pipe> = new Set();
process.once('exit', () => {
  for (const pipe of running) pipe.close();
});

let watcher: ((pids: number[]) => void) | undefined;

/** Tells of the simulators for which this thread may wait in a system call, from which only their end frees it. */
export function watchSimulators(onChange: (pids: number[]) => void): void {
  watcher = onChange;
}

function tellWatcher(): void {
  watcher?.([...running].flatMap((pipe) => (pipe instanceof FifoPipe && pipe.pid) || []));
}

/** One run of vvp: it takes steps, and gives samples and whatever the design prints. */
export class Simulator {
  private readonly options: SimulatorOptions;
  private pipe: Pipe | undefined;
  /** The start of a line that the design has not finished printing. */
  private unprinted: string = '';
  private failure: ModelError | undefined;

  constructor(compiled: string, options: SimulatorOptions) {
    this.options = options;
    withTemporaryFolder((temporary) => {
      const program = join(temporary, 'card.vvp');
      const launch = { program, folder: dirname(resolve(options.file)), timeoutMs: options.timeoutSeconds * 1000 };
      writeFileSync(program, compiled);
      this.pipe = FifoPipe.open(launch) ?? new RelayPipe(launch);
      running.add(this.pipe);
      tellWatcher();
      // Once vvp has answered, it has read its program, and the folder can go.
      this.exchange(FIRST_STEP);
    });
  }

  /** Sends steps, the last of which asks for an answer, and gives their samples. */
  exchange(steps: string): string[] {
    const { pipe } = this;
    if (!pipe) throw this.failure ?? this.error('the simulation has been closed');
    pipe.send(steps);
    const samples: string[] = [];
    for (let unread = '', ended = false; !ended; ) {
      const output = pipe.receive();
      if (typeof output === 'string') this.fail(output);
      const parts = (unread + output.text).split(SAMPLE_MARK);
      // Text and samples alternate, so an even count means that a sample is cut in two.
      unread = parts.length % 2 === 0 ? SAMPLE_MARK + parts.pop() : '';
      for (const [index, part] of parts.entries()) {
        if (index % 2 === 1) samples.push(part);
        else this.print(part.replace(END_MARK, ''));
        ended ||= part.includes(END_MARK);
      }
    }
    pipe.answered();
    return samples;
  }

  close(): void {
    if (this.unprinted !== '') this.print('\n');
    if (this.pipe && running.delete(this.pipe)) this.pipe.close();
    this.pipe = undefined;
    tellWatcher();
  }

  /** To stderr, because results have stdout to themselves. */
  private print(text: string): void {
    const all = this.unprinted + text;
    const end = all.lastIndexOf('\n') + 1;
    if (end > 0) process.stderr.write(all.slice(0, end));
    this.unprinted = all.slice(end);
  }

  private error(cause: string, kind: typeof ModelError = ModelError): ModelError {
    return new kind(`${shownPath(this.options.file)}: ${cause}`);
  }

  private fail(end: PipeEnd): never {
    const limit = `${this.options.timeoutSeconds} s ("timeoutSeconds" in the pin map)`;
    this.failure = {
      missing: missingIcarus('vvp', this.options.file),
      exited: this.error('the simulation ended by itself, as after $finish, $stop or $fatal'),
      'timed-out': this.error(
        `the simulation hung and timed out after ${limit}; look for a loop with no delay in it`,
        SimulationHang,
      ),
    }[end];
    this.close();
    throw this.failure;
  }
}
