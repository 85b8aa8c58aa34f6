// Which debugger takes the run: our own, or GDB.
import { GdbListener } from '../gdb/connection.ts';
import { serveGdb } from '../gdb/stub.ts';
import { runHeadless } from '../headless.ts';
import type { BootOptions } from '../options.ts';
import type { Run } from '../run.ts';
import { Debugger } from './debugger.ts';
import { readMapFile } from './map-file.ts';
import { Symbols } from './symbols.ts';

export interface Debugging {
  /** Returns when the run has ended. */
  take(run: Run): Promise<void>;
  close?(): void;
}

/** `restore` makes the machine of the next run from a saved state. */
export async function startDebugging(
  options: BootOptions,
  restore: (path: string) => Promise<void>,
): Promise<Debugging> {
  const symbols = new Symbols();
  for (const path of options.symbols ?? []) symbols.add(readMapFile(path));
  if (options.gdb === undefined) return new Debugger(symbols, restore);
  const listener = await GdbListener.open(options.gdb);
  return {
    close: listener.close,
    async take(run): Promise<void> {
      const { machine } = run.system;
      const allowedSeconds = run.limitSeconds - machine.seconds;
      // An idle guest would use up the usual limit before anyone could press Ctrl+C.
      if (options.maxSeconds === undefined) run.limitSeconds = Number.POSITIVE_INFINITY;
      await serveGdb(run, listener, symbols);
      run.limitSeconds = Math.min(run.limitSeconds, machine.seconds + allowedSeconds);
      await runHeadless(run);
    },
  };
}
