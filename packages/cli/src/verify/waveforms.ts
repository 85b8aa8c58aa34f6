import { lstatSync, mkdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Fault } from '@mca-kit/adapter-kit';
import { type CardVerdict, RULES_OF_CHECKS } from '@mca-kit/adapter-kit/report';
import { SigrokVcd } from '@mca-kit/sim';
import { fileError, namesIn, readFileStart, writeFileAtomically } from '../files.ts';
import { note } from '../terminal.ts';
import { signalsOfSlots, type VcdFormOptions } from '../trace/vcd-form.ts';

/** One fault usually shows in every choice, and the first few waveforms tell all. */
const FILES_PER_CHECK = 4;
const FIRST_LINE = '$version mca-kit $end\n';
/** The card's, and its rival's. */
const BENCH_SLOTS: readonly number[] = [1, 2];

interface Destination extends VcdFormOptions {
  readonly folder: string;
  /** The user did not name it, so it goes when its last file does. */
  readonly isOurFolder: boolean;
}

/**
 * Saves the waveforms of a card's faults, and removes those of faults that are gone. A folder that cannot be written
 * costs the waveforms, not the report.
 */
export function updateWaveforms(card: CardVerdict, destination: Destination): Map<Fault, string> {
  const { folder, vcdForm } = destination;
  const prefix = `slot${card.slots[0]}-${card.id}-${card.machine ? `${card.machine}-` : ''}`;
  const saved = new Map<Fault, string>();
  try {
    for (const { id, faults } of card.checks) {
      for (const [index, fault] of faults.entries()) {
        if (fault.waveform === undefined || (index >= FILES_PER_CHECK && !fault.timing)) continue;
        const path = join(folder, `${prefix}${id}-${index + 1}.vcd`);
        mkdirSync(folder, { recursive: true });
        if (lstatSync(path, { throwIfNoEntry: false }) && !isOurs(path)) {
          note(`will not write a waveform over ${path}, which verify did not write`);
          continue;
        }
        writeFileAtomically(path, vcdForm === 'sigrok' ? forSigrok(fault.waveform) : fault.waveform);
        saved.set(fault, path);
      }
    }
    // A run that ended early has not shown that anything is mended.
    if (!card.endedEarly) removeOthers(prefix, [...saved.values()], destination);
  } catch (error) {
    note(fileError('write', folder, error).message);
  }
  return saved;
}

function forSigrok(waveform: string): string {
  const pieces: string[] = [];
  const sigrok = new SigrokVcd((text) => pieces.push(text), signalsOfSlots(BENCH_SLOTS));
  sigrok.write(waveform);
  sigrok.close();
  return pieces.join('');
}

function isOurs(path: string): boolean {
  return lstatSync(path).isFile() && new TextDecoder().decode(readFileStart(path, FIRST_LINE.length)) === FIRST_LINE;
}

function removeOthers(prefix: string, kept: readonly string[], { folder, isOurFolder }: Destination): void {
  const ourName = new RegExp(`^${prefix}(${Object.keys(RULES_OF_CHECKS).join('|')})-\\d+\\.vcd$`);
  const names = namesIn(folder);
  const stale = names
    .filter((name) => ourName.test(name))
    .map((name) => join(folder, name))
    .filter((path) => !kept.includes(path) && isOurs(path));
  for (const path of stale) rmSync(path);
  if (isOurFolder && stale.length > 0 && stale.length === names.length && lstatSync(folder).isDirectory())
    rmdirSync(folder);
}
