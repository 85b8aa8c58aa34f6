// What the worker tells the page. The page stops a worker that says too much, so all frequent news is gathered here.
import { MAX_OUTPUT_LINES, type News, type OutputLine, type WorkerMessage } from '../protocol.ts';

const GATHER_MS = 100;
const MAX_LINE_CHARACTERS = 1000;

export class Outbox {
  private lines: OutputLine[] = [];
  private progress: News['progress'] | undefined;
  private lastFlushMs: number = 0;

  constructor(private readonly port: MessagePort) {}

  tell<Kind extends keyof News>(news: Kind, value: News[Kind]): void {
    this.port.postMessage({ news, value } satisfies WorkerMessage);
  }

  answer(message: WorkerMessage): void {
    this.flush();
    this.port.postMessage(message);
  }

  print(slot: number, text: string): void {
    this.lines.push({ slot, text: text.slice(0, MAX_LINE_CHARACTERS) });
    if (this.lines.length >= 2 * MAX_OUTPUT_LINES) this.lines.splice(0, MAX_OUTPUT_LINES);
    this.flushIfDue();
  }

  showProgress(doing: string, share: number): void {
    this.progress = { doing, share };
    this.flushIfDue();
  }

  flush(): void {
    const { lines, progress } = this;
    if (lines.length === 0 && !progress) return;
    if (lines.length > 0) this.tell('output', lines.slice(-MAX_OUTPUT_LINES));
    if (progress) this.tell('progress', progress);
    this.lines = [];
    this.progress = undefined;
    this.lastFlushMs = performance.now();
  }

  private flushIfDue(): void {
    if (performance.now() - this.lastFlushMs >= GATHER_MS) this.flush();
  }
}
