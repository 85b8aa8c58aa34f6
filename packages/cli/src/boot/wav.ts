const HEADER_BYTES = 44;
const BYTES_PER_SAMPLE = 2;
const FORMAT_CHUNK_BYTES = 16;
const FORMAT_PCM = 1;

/** What a recording that was cut short leaves in its header: players then read to the end of the file. */
export const UNKNOWN_SAMPLE_COUNT = 0x3fffffe0;

/** The start of a WAV file of 16-bit mono samples. */
export function wavHeader(sampleHz: number, sampleCount: number): Uint8Array {
  const dataBytes = Math.min(sampleCount, UNKNOWN_SAMPLE_COUNT) * BYTES_PER_SAMPLE;
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RIFF', 0);
  header.writeUInt32LE(HEADER_BYTES - 8 + dataBytes, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(FORMAT_CHUNK_BYTES, 16);
  header.writeUInt16LE(FORMAT_PCM, 20);
  header.writeUInt16LE(1, 22);
  header.writeUInt32LE(sampleHz, 24);
  header.writeUInt32LE(sampleHz * BYTES_PER_SAMPLE, 28);
  header.writeUInt16LE(BYTES_PER_SAMPLE, 32);
  header.writeUInt16LE(8 * BYTES_PER_SAMPLE, 34);
  header.write('data', 36);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}
