// The diskette controller and its drives in a saved state. The diskettes may be others when it is restored.
import { ALARM, eachOf, Layout, type Restoring, restoreImage, type SavedImage, saveImage } from '@mca-kit/sim';
import type { DisketteController } from '../diskette/controller.ts';
import type { DisketteDrive } from '../diskette/drive.ts';
import { Execution } from '../diskette/execution.ts';
import { DisketteMedium } from '../diskette/medium.ts';
import type { Upd765 } from '../diskette/upd765.ts';

interface SavedDiskette extends SavedImage {
  readonly writeProtected: boolean;
  /** For a drive that is given no diskette. */
  readonly content: Uint8Array;
}

const EXECUTION = new Layout<Execution>({
  values: 'operation command startNs stage head st1 st2 id track field index fieldByteNs idCount formatted',
  unsaved: 'board drives data',
});

const UPD765 = new Layout<Upd765>({
  values: `value waiting terminalCount interrupting inward head command result toHost stepRate nonDma presentCylinders
    seeks unreported`,
  alarms: 'executionAlarm',
  parts: {
    seekAlarms: eachOf(ALARM),
    execution: {
      of: (chip, saving) => chip['execution'] && EXECUTION.save(chip['execution'], saving),
      into(chip, saved, restoring) {
        const blank = new Execution('read', [], 0, chip['board'], chip['pins'].drives, chip);
        chip['execution'] = saved && EXECUTION.restore(saved, blank, restoring);
      },
    },
  },
  unsaved: 'pins board commands',
});

function driveLayout(letter: string): Layout<DisketteDrive> {
  return new Layout<DisketteDrive>({
    values: 'cylinder changed ejections',
    parts: {
      medium: {
        of: ({ medium }): SavedDiskette | undefined =>
          medium && { ...saveImage(medium.written), writeProtected: medium.writeProtected, content: medium.bytes },
        into: (drive, saved, restoring) => restoreDiskette(drive, letter, saved, restoring),
      },
    },
  });
}

function savedDiskette({ content, writeProtected, writtenSectors, checksumsBefore }: SavedDiskette): DisketteMedium {
  const medium = new DisketteMedium(content, { writeProtected });
  for (const [place, sector] of writtenSectors.entries()) medium.written.before.set(sector, checksumsBefore[place]);
  return medium;
}

function restoreDiskette(
  drive: DisketteDrive,
  letter: string,
  saved: SavedDiskette | undefined,
  { notes }: Restoring,
): void {
  const given = drive.medium;
  if (!given) {
    drive.medium = saved && savedDiskette(saved);
    return;
  }
  const outcome = saved ? restoreImage(saved, given.written) : 'other';
  given.modified ||= outcome === 'updated';
  if (outcome !== 'other') return;
  drive.insert(given);
  const hadWritten = saved && saved.checksum !== saved.checksumAsGiven;
  notes.push(
    `Drive ${letter} has another diskette now${hadWritten ? ', without what the guest wrote to the last' : ''}.`,
  );
}

const DRIVES = [driveLayout('A'), driveLayout('B')];

export const DISKETTE_CONTROLLER_STATE = new Layout<DisketteController>({
  values: 'output rateCode',
  parts: {
    chip: UPD765,
    drives: {
      of: (controller, saving) =>
        controller['pins'].drives.map((drive, unit) => drive && DRIVES[unit].save(drive, saving)),
      into(controller, saved, restoring) {
        for (const [unit, drive] of controller['pins'].drives.entries()) {
          if (drive) DRIVES[unit].restore(saved[unit], drive, restoring);
        }
      },
    },
  },
  unsaved: 'pins',
});
