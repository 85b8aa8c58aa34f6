import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { Worker } from 'node:worker_threads';
import type { Launch, Pipe, PipeEnd } from './pipe.ts';

// The cells that the watchdog shares. REQUEST is odd while an answer is due.
const REQUEST = 0;
const TIMED_OUT = 1;

interface Watch {
  readonly request: Int32Array;
  readonly timedOut: Int32Array;
  readonly pid: number;
  readonly timeoutMs: number;
}

/** The body of a worker thread. It is started from its own source text, so it may use nothing outside itself. */
function watchdog(load: NodeJS.Require): void {
  const { request, timedOut, pid, timeoutMs } = load('node:worker_threads').workerData as Watch;
  const looks = 10;
  for (let stale = 0; stale < looks; ) {
    const before = Atomics.load(request, 0);
    Atomics.wait(timedOut, 0, 0, timeoutMs / looks);
    stale = before & 1 && Atomics.load(request, 0) === before ? stale + 1 : 0;
  }
  Atomics.store(timedOut, 0, 1);
  process.kill(pid, 'SIGKILL');
}

/** Both ends of a FIFO. Holding it open both ways first keeps either `open` from waiting for the other. */
function openEnds(path: string): [read: number, write: number] {
  const both = openSync(path, 'r+');
  const ends: [number, number] = [openSync(path, 'r'), openSync(path, 'w')];
  closeSync(both);
  return ends;
}

/** Blocking reads on FIFOs: about three times as fast as a relay thread. A watchdog ends a read by killing vvp. */
export class FifoPipe implements Pipe {
  private readonly child: ChildProcess;
  private readonly requests: number;
  private readonly replies: number;
  private readonly shared: Int32Array = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  private readonly watchdog: Worker | undefined;
  private readonly buffer: Buffer = Buffer.alloc(0x10000);
  private readonly decoder: StringDecoder = new StringDecoder('utf8');

  /** Gives nothing on a system that has no FIFOs. They are made beside the program. */
  static open(launch: Launch): FifoPipe | undefined {
    const paths = ['requests', 'replies'].map((name) => join(dirname(launch.program), name));
    const made = process.platform !== 'win32' && spawnSync('mkfifo', paths).status === 0;
    return made ? new FifoPipe(launch, paths) : undefined;
  }

  private constructor({ program, folder, timeoutMs }: Launch, paths: string[]) {
    const [[stdin, requests], [replies, stdout]] = paths.map(openEnds);
    this.requests = requests;
    this.replies = replies;
    this.child = spawn('vvp', ['-n', program], { cwd: folder, stdio: [stdin, stdout, 'inherit'] });
    // A failed start shows as a missing pid.
    this.child.on('error', () => {}).unref();
    closeSync(stdin);
    closeSync(stdout);

    const { pid } = this.child;
    if (pid === undefined) return;
    const workerData: Watch = {
      request: this.shared.subarray(REQUEST),
      timedOut: this.shared.subarray(TIMED_OUT),
      pid,
      timeoutMs,
    };
    this.watchdog = new Worker(`(${watchdog})(require)`, { eval: true, execArgv: [], workerData });
    this.watchdog.unref();
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  send(text: string): void {
    Atomics.add(this.shared, REQUEST, 1);
    try {
      writeSync(this.requests, text);
    } catch (error) {
      // vvp has gone, which the next read reports after its last words.
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
    }
  }

  receive(): { text: string } | PipeEnd {
    const count = readSync(this.replies, this.buffer, 0, this.buffer.length, null);
    if (count > 0) return { text: this.decoder.write(this.buffer.subarray(0, count)) };
    if (this.child.pid === undefined) return 'missing';
    return Atomics.load(this.shared, TIMED_OUT) ? 'timed-out' : 'exited';
  }

  answered(): void {
    Atomics.add(this.shared, REQUEST, 1);
  }

  close(): void {
    void this.watchdog?.terminate();
    if (this.child.pid !== undefined) this.child.kill('SIGKILL');
    closeSync(this.requests);
    closeSync(this.replies);
  }
}
