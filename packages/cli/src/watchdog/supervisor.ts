// Runs `boot` or `verify` in a second process, where one will not do:
// - Node gives signals only to the main thread, which never sees them while a card's model loops. So this process
//   takes them, and passes them to the watchdog's thread in the other.
// - V8 reserves 10 GB of address space for each WebAssembly memory, unless Node is started with a flag.

import { spawn } from 'node:child_process';
import { existsSync, fstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { attempted } from '@mca-kit/sim';
import { EXIT_USAGE, exitCodeAfter } from '../exit.ts';
import { isWatcher } from '../watch/option.ts';

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

const PIPE_VARIABLE = 'MCA_SIGNAL_PIPE';
const NO_GUARD_REGIONS = '--disable-wasm-trap-handler';
/** How V8 ends when it cannot grow its heap. */
const V8_ABORTS: readonly NodeJS.Signals[] = ['SIGABRT', 'SIGTRAP', 'SIGILL'];
const MAX_SYSTEM_FILE_BYTES = 0x100000;

/** In the second process, the descriptor on which the names of signals arrive. It closes if the first one is killed. */
export const signalPipe: number | undefined = Number(process.env[PIPE_VARIABLE]) || undefined;
delete process.env[PIPE_VARIABLE];

/** Someone is debugging a model with Node's inspector. It must stay in this process, and may stand still for long. */
export const isInspected: boolean = /--inspect\b|js-debug/.test([...process.execArgv, process.env.NODE_OPTIONS].join());

/** Returns false if the command is to run in this process. */
export function supervise(args: readonly string[]): boolean {
  // A watcher runs no model itself.
  if (signalPipe !== undefined || isInspected || isWatcher({ watch: args.includes('--watch') })) return false;
  const flags = args[0] === 'boot' && isAddressSpaceLimited() ? [NO_GUARD_REGIONS] : [];
  const paths = args[0] === 'verify' ? [...args, '.'] : args;
  if (flags.length === 0 && !paths.some(mayNameModel)) return false;

  const inherited = inheritedDescriptors(args);
  const pipe = inherited.length;
  const child = spawn(process.execPath, [...process.execArgv, ...flags, process.argv[1], ...args], {
    stdio: [...inherited, 'pipe'],
    env: { ...process.env, [PIPE_VARIABLE]: String(pipe) },
  });
  child.on('error', (error) => {
    process.stderr.write(`mca: cannot start a second process: ${error.message}\n`);
    process.exit(EXIT_USAGE);
  });
  const signals = (child.stdio?.[pipe] as Writable | undefined)?.on('error', () => {});
  for (const signal of ENDING_SIGNALS) {
    process.on(signal, () => {
      signals?.write(`${signal}\n`);
      // Windows would end the process outright.
      if (process.platform !== 'win32') child.kill(signal);
    });
  }
  child.on('exit', (code, signal) => {
    if (signal && V8_ABORTS.includes(signal) && isAddressSpaceLimited()) {
      process.stderr.write('mca: Node stopped, most likely for lack of address space; raise "ulimit -v"\n');
      process.exit(EXIT_USAGE);
    }
    process.exit(signal ? exitCodeAfter(signal) : (code ?? EXIT_USAGE));
  });
  return true;
}

function isAddressSpaceLimited(): boolean {
  const limits = '/proc/self/limits';
  if (!existsSync(limits) || !/^Max address space +\d/m.test(readFileSync(limits, 'utf8'))) return false;
  return process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGIONS);
}

/** A guess that costs no parser. A wrong yes costs a start of Node; after a wrong no, a hang still ends at its limit. */
function mayNameModel(path: string): boolean {
  try {
    const stats = statSync(path);
    if (stats.isFile()) return stats.size < MAX_SYSTEM_FILE_BYTES && readFileSync(path).includes('"model"');
    return readdirSync(path).some((name) =>
      name === 'system.json' ? mayNameModel(join(path, name)) : /^card\.|\.(s?v|vhdl?)$/i.test(name),
    );
  } catch {
    return false;
  }
}

/** The standard three, and those that the arguments name, as the shell's `>(command)` does. */
function inheritedDescriptors(args: readonly string[]): (number | 'ignore')[] {
  const named = args.flatMap((arg) => /\/fd\/(\d+)$/.exec(arg)?.[1] ?? []).map(Number);
  const kept = [0, 1, 2, ...named.filter(isOpen)];
  return Array.from({ length: Math.max(...kept) + 1 }, (_, fd) => (kept.includes(fd) ? fd : 'ignore'));
}

function isOpen(descriptor: number): boolean {
  return attempted(() => Boolean(fstatSync(descriptor))) ?? false;
}
