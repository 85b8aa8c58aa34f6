// Runs the command again whenever its inputs change. Each run is a process of its own, so a model that hangs, throws or
// leaves a timer behind cannot spoil the next.
import { type ChildProcess, spawn } from 'node:child_process';
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { joined } from '@mca-kit/sim';
import { exitCodeAfter } from '../exit.ts';
import { note } from '../terminal.ts';
import { ENDING_SIGNALS } from '../watchdog/supervisor.ts';
import { type Stamps, WatchedFiles, type WatchedRun } from './files.ts';
import { WATCHED_VARIABLE } from './option.ts';

/** Looking at the files' times works with every editor's way of saving, and on every file system. */
const LOOK_MS = 150;
const NAMES_SHOWN = 3;

/** Ends only at a signal. */
export async function watch(run: WatchedRun): Promise<void> {
  const files = new WatchedFiles(run);
  let child: ChildProcess | undefined;
  let ending: NodeJS.Signals | undefined;
  for (const signal of ENDING_SIGNALS) {
    process.on(signal, () => {
      ending = signal;
      child?.kill(signal);
    });
  }
  while (!ending) {
    await files.findAnew();
    const before = files.stamps();
    if (ending) break;
    let changed: string[] = [];
    child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: 'inherit',
      env: { ...process.env, [WATCHED_VARIABLE]: '1' },
    }).on('error', (error) => note(`cannot start the run: ${error.message}`));
    const closed = new Promise<void>((resolve) =>
      child?.on('close', (code, signal) => {
        if (!ending && changed.length === 0)
          note(`exit code ${code ?? exitCodeAfter(signal ?? 'SIGKILL')}; waiting for a change (Ctrl+C quits)`);
        resolve();
      }),
    );
    changed = await nextChange(files, before, () => ending !== undefined);
    // As at any signal, the run still saves what the guest wrote.
    if (!ending) child.kill('SIGTERM');
    await closed;
    if (!ending) note(`${describe(changed)} changed; running again`);
  }
  process.exitCode = exitCodeAfter(ending);
}

/** Waits until the files differ from `before` and have come to rest, as a build writes several. */
async function nextChange(files: WatchedFiles, before: Stamps, isOver: () => boolean): Promise<string[]> {
  for (let last = before; !isOver(); ) {
    await sleep(LOOK_MS);
    const now = files.stamps();
    const changed = differences(before, now);
    if (changed.length > 0 && differences(last, now).length === 0) return changed;
    last = now;
  }
  return [];
}

function differences(before: Stamps, now: Stamps): string[] {
  return [...new Set([...before.keys(), ...now.keys()])].filter((path) => before.get(path) !== now.get(path));
}

function describe(paths: readonly string[]): string {
  const names = paths.slice(0, NAMES_SHOWN).map((path) => relative('.', path));
  return joined(paths.length > NAMES_SHOWN ? [...names, `${paths.length - NAMES_SHOWN} more`] : names);
}
