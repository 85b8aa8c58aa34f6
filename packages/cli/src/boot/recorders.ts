import type { Frame } from '@mca-kit/chips';
import type { PcMachine } from '@mca-kit/pc';
import { writeFileAtomically } from '../files.ts';
import { startTraces } from '../trace/index.ts';
import type { BootOptions } from './options.ts';
import { checkOutputs } from './paths.ts';
import { AudioRecording, Recording } from './recording.ts';
import type { Target } from './target.ts';

/** The files that record a run: the serial and parallel ports, the speaker, the display and the bus. */
export class Recorders {
  private readonly recordings: Recording[] = [];
  private readonly traces: { close(): void };
  private readonly machine: PcMachine;
  private png: typeof import('fast-png') | undefined;

  constructor(
    { system: { machine }, probe }: Target,
    private readonly options: BootOptions,
    inputs: readonly string[],
    /** Those that the script takes. */
    private readonly screenshots: readonly string[],
  ) {
    this.machine = machine;
    const { serial, parallel, audio, screenshot, vcd } = options;
    const trace = options.trace === true || options.trace === '-' ? undefined : options.trace;
    checkOutputs({ serial, parallel, audio, screenshot, vcd, trace, 'screenshot-now': screenshots }, inputs);
    if (serial !== undefined) machine.serial.onTransmit = this.recordTo(serial);
    if (audio !== undefined) this.recordings.push(new AudioRecording(audio, machine.speaker));
    if (parallel !== undefined) machine.parallel.onPrint = this.recordTo(parallel);
    this.traces = startTraces(probe, options);
  }

  flush(): void {
    for (const recording of this.recordings) recording.flush();
  }

  /** So that `close` need not wait: after a hang, nothing can. */
  async prepare(): Promise<void> {
    if (this.options.screenshot !== undefined || this.screenshots.length > 0) this.png = await import('fast-png');
  }

  close(): void {
    this.traces.close();
    for (const recording of this.recordings) recording.close();
    if (this.options.screenshot !== undefined) this.saveFrame(this.options.screenshot, this.machine.vga.frame());
  }

  saveFrame(path: string, { width, height, rgba }: Frame): void {
    if (this.png) writeFileAtomically(path, this.png.encode({ width, height, data: rgba, channels: 4 }));
  }

  private recordTo(path: string): (byte: number) => void {
    const recording = new Recording(path);
    this.recordings.push(recording);
    return (byte) => recording.add(byte);
  }
}
