/**
 * A diskette drive: head position, motor, write protect and change line. It takes every medium that an image can
 * hold, which no one real drive did, and a 40-track medium needs no double step.
 * Not modelled: spin-up and head settling.
 */
import type { DisketteGeometry, DisketteMedium } from './medium.ts';

export const REVOLUTION_NS = 200e6;
const LAST_CYLINDER = 82;

export class DisketteDrive {
  cylinder: number = 0;
  /** The change line: on from power-on or an ejection, until a step with a diskette in. */
  changed: boolean = true;
  ejections: number = 0;

  constructor(public medium?: DisketteMedium) {}

  insert(medium: DisketteMedium): void {
    this.eject();
    this.medium = medium;
  }

  eject(): void {
    this.medium = undefined;
    this.ejections++;
    this.changed = true;
  }

  /** An empty drive reads as protected. */
  get writeProtected(): boolean {
    return this.medium?.writeProtected ?? true;
  }

  get revolutionNs(): number {
    return REVOLUTION_NS;
  }

  /** The diskette's cylinder that lies under the heads. */
  get mediumCylinder(): number {
    return this.cylinder;
  }

  /** The rate at which such a diskette's bits pass the head, if the drive can take it. */
  rateKbpsOf(geometry: DisketteGeometry): number | undefined {
    return geometry.rateKbps;
  }

  /** How long it is until the diskette has turned to this share of a revolution. Undefined if that is not modelled. */
  nsUntilAngle(_nowNs: number, _turns: number): number | undefined {
    return undefined;
  }

  /** Whether the data of this sector fails its CRC. */
  isBadSector(_cylinder: number, _head: number, _sector: number): boolean {
    return false;
  }

  protected get lastCylinder(): number {
    return LAST_CYLINDER;
  }

  step(inward: boolean): void {
    this.cylinder = Math.max(0, Math.min(this.lastCylinder, this.cylinder + (inward ? 1 : -1)));
    if (this.medium) this.changed = false;
  }
}
