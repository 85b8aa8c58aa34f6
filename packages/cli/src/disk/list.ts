import { counted } from '@mca-kit/sim';
import { print, printJson, safeText } from '../terminal.ts';
import { noteUnread, openContainer } from './image.ts';

export function listImage(image: string, { format }: { format: 'text' | 'json' }): void {
  const { diskette, unread, ...contents } = openContainer(image);
  const files = contents.files.map(({ path, bytes, modified }) => {
    return { path, sizeBytes: bytes.length, modified: localTime(modified) };
  });
  noteUnread(image, unread);
  if (format === 'json') {
    printJson({ label: diskette?.label ?? null, freeBytes: diskette?.freeBytes ?? 0, files });
    return;
  }

  if (diskette?.label) print(`Label: ${safeText(diskette.label)}`);
  const width = files.reduce((widest, { path }) => Math.max(widest, path.length), 12);
  for (const { path, sizeBytes, modified } of files) {
    print(`${safeText(path).padEnd(width)} ${String(sizeBytes).padStart(8)}  ${modified.replace('T', ' ')}`);
  }
  print(
    `${counted(files.length, 'file')}${diskette ? `, ${diskette.freeBytes.toLocaleString('en')} bytes free` : ''}.`,
  );
}

/** DOS knows no time zones, so none is given. */
export function localTime(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
