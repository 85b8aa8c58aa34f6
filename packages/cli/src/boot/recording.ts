import { closeSync, fstatSync, openSync, writeFileSync, writeSync } from 'node:fs';
import type { PcMachine } from '@mca-kit/pc';
import { SPEAKER_SAMPLE_HZ } from '@mca-kit/pc';
import { fileError } from '../files.ts';
import { UNKNOWN_SAMPLE_COUNT, wavHeader } from './wav.ts';

/** A file that grows as the run goes on, so that it can be followed and a long run needs no memory for it. */
export class Recording {
  private readonly descriptor: number;
  private pending: number[] = [];

  constructor(private readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, 'w'));
  }

  add(byte: number): void {
    this.pending.push(byte);
  }

  flush(): void {
    const bytes = Uint8Array.from(this.pending);
    this.pending = [];
    if (bytes.length > 0) this.attempt(() => writeFileSync(this.descriptor, bytes));
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  /** A pipe cannot go back, and keeps its first header. */
  protected replaceStart(header: Uint8Array): void {
    if (fstatSync(this.descriptor).isFile())
      this.attempt(() => writeSync(this.descriptor, header, 0, header.length, 0));
  }

  private attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}

export class AudioRecording extends Recording {
  private sampleCount: number = 0;

  constructor(
    path: string,
    private readonly speaker: PcMachine['speaker'],
  ) {
    super(path);
    for (const byte of wavHeader(SPEAKER_SAMPLE_HZ, UNKNOWN_SAMPLE_COUNT)) this.add(byte);
    speaker.listen((sample) => {
      this.add(sample & 0xff);
      this.add((sample >> 8) & 0xff);
      this.sampleCount++;
    });
  }

  override flush(): void {
    this.speaker.flush();
    super.flush();
  }

  override close(): void {
    this.flush();
    this.replaceStart(wavHeader(SPEAKER_SAMPLE_HZ, this.sampleCount));
    super.close();
  }
}
