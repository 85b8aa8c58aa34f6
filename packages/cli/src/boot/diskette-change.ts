import type { ScriptAction } from '@mca-kit/adapter-kit/system';
import type { PcMachine } from '@mca-kit/pc';
import { UsageError } from '../exit.ts';
import type { Media } from './media.ts';
import { DRIVE_LETTERS } from './script-options.ts';

/** For the debugger and the live screen. With no path it empties the drive. Returns what to tell the user. */
export function changeDiskette(media: Media, { drives }: PcMachine, drive: number, path: string | undefined): string {
  const name = `Drive ${DRIVE_LETTERS[drive]}`;
  if (!drives[drive]) throw new UsageError('this machine has no drive B; --share or a second --diskette fits one');
  if (path === undefined) {
    drives[drive].eject();
    return `${name} is empty.`;
  }
  const { medium, remark } = media.diskette(path, drives[1 - drive]?.medium);
  drives[drive].insert(medium);
  return `${name} holds ${path}${remark ? `, ${remark}` : ''}.`;
}

/** For a script's changes, in their order. Each image is opened before the run, so that a fault costs none of it. */
export function plannedChanges(media: Media): (drive: number, path: string | undefined) => ScriptAction {
  const inDrives = [...media.diskettes];
  return (drive, path) => {
    inDrives[drive] = path === undefined ? undefined : media.diskette(path, inDrives[1 - drive]).medium;
    return { drive, diskette: inDrives[drive] };
  };
}
