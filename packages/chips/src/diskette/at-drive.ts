/**
 * One of the AT's four kinds of diskette drive. Its diskette turns at the true speed, so that a sector must be waited
 * for. Source of the speeds: AMI-386 BIOS manual, "Drive Speed Test".
 * The 1.2 MB drive has two speeds. It reads a 360 KB diskette at 300 rpm and 250 kbit/s, as that manual says, and at
 * 360 rpm and 300 kbit/s, as the AT's drive does and AMI's ROM of 1989 expects.
 * The 1.44 MB drive takes every image, as a PS/2's does here.
 * Not modelled: spin-up, head settling, and the narrow tracks that a 1.2 MB drive leaves on a 360 KB diskette.
 */
import { DisketteDrive, REVOLUTION_NS } from './drive.ts';
import type { DisketteGeometry, DisketteMedium } from './medium.ts';

/** The most that it holds, in KB. */
export type DisketteDriveKb = 360 | 720 | 1200 | 1440;

const WIDE_TRACK_CYLINDERS = 40;
const LAST_WIDE_CYLINDER = 43;
const DOUBLE_DENSITY_KBPS = 250;
const SECTORS_OF_1200_KB = 15;
/** 360 rpm against 300. */
const HIGH_SPEED = 1.2;

/** The drive for which a diskette was made. 720 KB and no diskette at all get the 1.44 MB drive. */
export function usualDriveKb(medium: DisketteMedium | undefined): DisketteDriveKb {
  if (medium?.geometry.cylinders === WIDE_TRACK_CYLINDERS) return 360;
  return medium?.geometry.sectorsPerTrack === SECTORS_OF_1200_KB ? 1200 : 1440;
}

export class AtDisketteDrive extends DisketteDrive {
  /** Faults: the motor's speed as a share of the right one, and a change line that never goes active. */
  speed: number = 1;
  hasChangeLine: boolean;
  /** The controller's data rate, from which the drive takes its speed. */
  rateKbps: number = DOUBLE_DENSITY_KBPS;
  private readonly badSectors: Set<string> = new Set();

  constructor(
    readonly kb: DisketteDriveKb,
    medium?: DisketteMedium,
  ) {
    super(medium);
    this.hasChangeLine = kb !== 360;
  }

  override get revolutionNs(): number {
    return REVOLUTION_NS / this.nominalSpeed / this.speed;
  }

  override get mediumCylinder(): number {
    const needsDoubleStep = this.kb === 1200 && this.medium?.geometry.cylinders === WIDE_TRACK_CYLINDERS;
    return needsDoubleStep ? this.cylinder >> 1 : this.cylinder;
  }

  override rateKbpsOf({ rateKbps, cylinders, sectorsPerTrack }: DisketteGeometry): number | undefined {
    if (this.kb === 1440) return rateKbps;
    if (rateKbps !== DOUBLE_DENSITY_KBPS) {
      return this.kb === 1200 && sectorsPerTrack === SECTORS_OF_1200_KB ? rateKbps : undefined;
    }
    return this.kb !== 360 || cylinders === WIDE_TRACK_CYLINDERS ? rateKbps * this.nominalSpeed : undefined;
  }

  override nsUntilAngle(nowNs: number, turns: number): number {
    const ahead = turns - nowNs / this.revolutionNs;
    return (ahead - Math.floor(ahead)) * this.revolutionNs;
  }

  override isBadSector(cylinder: number, head: number, sector: number): boolean {
    return this.badSectors.has([cylinder, head, sector].join());
  }

  /** A fault: a flaw at this place on every diskette, which no format mends. */
  spoilSector(cylinder: number, head: number, sector: number): void {
    this.badSectors.add([cylinder, head, sector].join());
  }

  private get nominalSpeed(): number {
    return this.kb === 1200 && this.rateKbps !== DOUBLE_DENSITY_KBPS ? HIGH_SPEED : 1;
  }

  protected override get lastCylinder(): number {
    return this.kb === 360 ? LAST_WIDE_CYLINDER : super.lastCylinder;
  }
}
