import { closeSync, fstatSync, ftruncateSync, openSync, statSync, writeSync } from 'node:fs';
import { UsageError } from '../exit.ts';
import { fileError, readFileStart } from '../files.ts';

const STDOUT = 1;
const CHUNK_CHARACTERS = 0x4000;
const SNIFFED_BYTES = 4096;
const PIPE_FULL_WAIT_MS = 2;

/** A trace on its way to a file or to stdout. It writes in chunks and waits for a slow pipe, so memory stays flat. */
export class TextFile {
  private pending: string = '';
  private readerGone: boolean = false;
  private readonly descriptor: number;

  /** `-` means stdout. The file keeps its old content until `begin`. */
  constructor(private readonly path: string) {
    try {
      if (path !== '-') refuseBinary(path);
      this.descriptor = path === '-' ? STDOUT : openSync(path, 'a');
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  begin(): void {
    if (this.descriptor !== STDOUT && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
  }

  readonly write = (text: string): void => {
    this.pending += text;
    if (this.pending.length >= CHUNK_CHARACTERS) this.flush();
  };

  close(): void {
    try {
      this.flush();
    } finally {
      if (this.descriptor !== STDOUT) closeSync(this.descriptor);
    }
  }

  private flush(): void {
    const bytes = Buffer.from(this.pending, 'latin1');
    this.pending = '';
    for (let done = 0; done < bytes.length && !this.readerGone; ) {
      try {
        done += writeSync(this.descriptor, bytes, done);
      } catch (error) {
        this.recover(error);
      }
    }
  }

  private recover(error: unknown): void {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PIPE_FULL_WAIT_MS);
    else if (code === 'EPIPE') this.readerGone = true;
    else throw fileError('write', this.path, error);
  }
}

/** The file name of `--trace` is optional, so the flag may have taken a disk image that was meant for something else. */
function refuseBinary(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  if (readFileStart(path, SNIFFED_BYTES).includes(0)) {
    throw new UsageError(`will not write a trace over ${path}, which is not a trace; name another file`);
  }
}
