// The files in which a run of `mca config` finds and leaves its CMOS.
import { blankCmos, type CmosImage, cmosDamage, extensionFileName, formatStateFile } from '@mca-kit/pos-sim';
import { UsageError } from '../exit.ts';
import { updateCmos } from '../system/cmos-file.ts';
import { loadCmos, readCmos, saveCmos, saveRawCmos } from '../system/index.ts';
import type { ConfigOptions } from './options.ts';

/** Reads a CMOS that has to hold a configuration. */
export function readIntactCmos(path: string): CmosImage {
  const cmos = readCmos(path);
  const damage = cmosDamage(cmos);
  if (!damage) return cmos;
  const cause = damage === 161 ? 'it is blank, or its battery failed' : 'a CRC is wrong';
  throw new UsageError(`${path} holds no configuration: ${cause} (POST error ${damage})`);
}

export class CmosStore {
  readonly written: string[] = [];
  /** What the file holds now. */
  private saved: CmosImage;

  constructor(
    readonly path: string | undefined,
    private readonly options: ConfigOptions,
  ) {
    this.saved = loadCmos(path);
  }

  /** The CMOS that configuration starts from. */
  start(): CmosImage {
    if (this.options.restore !== undefined) return readIntactCmos(this.options.restore);
    return this.options.reset ? blankCmos() : this.saved;
  }

  /** Backup Configuration, once: of what was saved, or else of `fresh`. */
  backUp(fresh?: CmosImage): void {
    const { backup, dryRun } = this.options;
    const cmos = cmosDamage(this.saved) ? fresh : this.saved;
    if (dryRun || backup === undefined || !cmos || this.written.includes(backup)) return;
    if (cmos === fresh && !cmosDamage(loadCmos(backup))) {
      throw new UsageError(
        `there is no saved configuration to back up, and ${backup} holds one: --restore brings it back`,
      );
    }
    saveCmos(backup, cmos);
    this.note(backup);
  }

  exportRaw(cmos: CmosImage): void {
    const { exportRaw, dryRun } = this.options;
    if (dryRun || exportRaw === undefined) return;
    saveRawCmos(exportRaw, cmos);
    this.note(exportRaw, extensionFileName(exportRaw));
  }

  save(result: CmosImage): void {
    this.backUp(result);
    this.exportRaw(result);
    if (this.path === undefined || this.options.dryRun || formatStateFile(result) === formatStateFile(this.saved))
      return;
    // Choices that were made by hand cannot be had again by another run.
    updateCmos(this.path, this.saved, result, this.options.interactive);
    this.saved = result;
    this.note(this.path);
  }

  private note(...paths: string[]): void {
    this.written.push(...paths.filter((path) => !this.written.includes(path)));
  }
}
