// Diskettes as they are downloaded: ZIPs, SAVEDSKF files and images without their tail.
import {
  type ContainedFile,
  containerFormat,
  MAX_IMAGE_BYTES,
  otherContainer,
  readContainer,
  toRawImage,
  type UnreadFile,
} from '@mca-kit/diskette';
import { messageOf } from '@mca-kit/sim';
import { notify } from '../ui/notices.tsx';

const UNREAD_LISTED = 3;

/** Whether a file that is not named as an image is one, or a ZIP. Throws for a container that is not read, with the tool that converts it. */
export function isDownload(name: string, bytes: Uint8Array): boolean {
  if (containerFormat(bytes)) return true;
  const other = otherContainer(bytes);
  if (other) throw new Error(`Cannot open ${name}: ${other.cause}.`);
  return false;
}

/** A fixed disk's image passes as it is. */
function rawImageOf(name: string, bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_IMAGE_BYTES && containerFormat(bytes) !== 'ZIP') return bytes;
  try {
    const raw = toRawImage(bytes);
    warnOfUnread(`The diskette made from ${name} lacks`, raw.unread);
    return raw.bytes;
  } catch (error) {
    throw new Error(`Cannot put ${name} in a drive: ${messageOf(error)}.`);
  }
}

/** What goes into a drive. Nothing for a ZIP that makes no one diskette, whose ADFs can be opened all the same. */
export function sectorsOf(name: string, bytes: Uint8Array): Uint8Array | undefined {
  try {
    return rawImageOf(name, bytes);
  } catch (error) {
    if (containerFormat(bytes) !== 'ZIP') throw error;
    notify('warning', messageOf(error));
    return undefined;
  }
}

export function holdsFiles(bytes: Uint8Array): boolean {
  const format = containerFormat(bytes);
  return format === 'ZIP' || (format !== undefined && bytes.length <= MAX_IMAGE_BYTES);
}

export function filesOf(name: string, bytes: Uint8Array): readonly ContainedFile[] {
  const { files, unread } = readContainer(bytes);
  warnOfUnread(`In ${name}, passed over`, unread);
  return files;
}

/** The page holds raw sectors, which must not be saved under the name of their container. */
export function rawImageName(name: string): string {
  return /\.(img|ima|vfd|flp)$/i.test(name) ? name : `${name.replace(/\.[^.]*$/, '')}.img`;
}

function warnOfUnread(lead: string, unread: readonly UnreadFile[]): void {
  if (unread.length === 0) return;
  const listed = unread.slice(0, UNREAD_LISTED).map(({ path, cause }) => `${path} (${cause})`);
  const more = unread.length > listed.length ? `, and ${unread.length - listed.length} more` : '';
  notify('warning', `${lead} ${listed.join(', ')}${more}.`);
}
