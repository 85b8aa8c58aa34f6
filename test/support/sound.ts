import { readFileSync } from 'node:fs';

const WAV_HEADER_BYTES = 44;

/** Of a file that `--audio` wrote. */
export function readSamples(path: string): number[] {
  return [...new Int16Array(Uint8Array.from(readFileSync(path).subarray(WAV_HEADER_BYTES)).buffer)];
}

/** The amplitude of one frequency in samples at 44.1 kHz: one term of the Fourier series. */
export function amplitudeAt(samples: readonly number[], hz: number): number {
  const part = (wave: (angle: number) => number) =>
    samples.reduce((sum, sample, index) => sum + sample * wave((2 * Math.PI * hz * index) / 44_100), 0);
  return (2 * Math.hypot(part(Math.sin), part(Math.cos))) / samples.length;
}
