// Containers made from their published layouts, with Node's zlib and none of the code under test.
import { deflateRawSync, gzipSync } from 'node:zlib';

type Content = string | Uint8Array;

export interface ZipEntry {
  readonly content: Content;
  /** For a method other than 0 and 8. */
  readonly packed?: Uint8Array;
  readonly method?: number;
  readonly flags?: number;
  readonly crc?: number;
  readonly sizeBytes?: number;
}

function fields(layout: string, ...values: number[]): Buffer {
  return Buffer.concat(
    [...layout].map((width, index) => {
      const field = Buffer.alloc(Number(width));
      field.writeUIntLE(values[index], 0, field.length);
      return field;
    }),
  );
}

/** Every entry is dated 2 April 1990, at noon. Offsets count from the start of the archive. */
export function zipOf(entries: Record<string, Content | ZipEntry>): Buffer {
  const [time, date] = [12 << 11, (10 << 9) | (4 << 5) | 2];
  const locals: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, given] of Object.entries(entries)) {
    const entry: ZipEntry = typeof given === 'string' || given instanceof Uint8Array ? { content: given } : given;
    const [name, content] = [Buffer.from(path), Buffer.from(entry.content)];
    const { method = 8, flags = 0, sizeBytes = content.length } = entry;
    const crc = entry.crc ?? gzipSync(content).subarray(-8).readUInt32LE();
    const packed = entry.packed ?? (method === 8 ? deflateRawSync(content) : content);
    const common = fields('2222244422', 20, flags, method, time, date, crc, packed.length, sizeBytes, name.length, 0);
    directory.push(Buffer.concat([fields('42', 0x02014b50, 20), common, fields('22244', 0, 0, 0, 0, offset), name]));
    locals.push(Buffer.concat([fields('4', 0x04034b50), common, name, packed]));
    offset += locals[locals.length - 1].length;
  }
  const [count, records] = [directory.length, Buffer.concat(directory)];
  return Buffer.concat([
    ...locals,
    records,
    fields('42222442', 0x06054b50, 0, 0, count, count, records.length, offset, 0),
  ]);
}

export const DOS_PROGRAM = Buffer.concat([Buffer.from('MZ'), Buffer.alloc(3000)]);

/** The first 16 sectors of a 720 KB image, behind the header that LibDsk 1.5.9 writes for them. */
export function savedskfOf(image: Uint8Array): Buffer {
  const header = Buffer.alloc(512);
  header.write('aa59f9000002010101000270000e00ca020307000000000050000200090000000000100028000002', 'hex');
  return Buffer.concat([header, image.subarray(0, 16 * 512)]);
}

/** A header as LibDsk writes it, and then a sector, which shows through as it does in an uncompressed Teledisk file. */
export function telediskOf(sector: string): Buffer {
  return Buffer.concat([Buffer.from('544400c61500030000027804090000340000010200', 'hex'), Buffer.from(sector)]);
}
