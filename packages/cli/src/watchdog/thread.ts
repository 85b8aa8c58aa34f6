// The watchdog's own thread, which goes on while the main one is in a card's model.

import type { MessagePort } from 'node:worker_threads';

export interface ThreadSetup {
  readonly port: MessagePort;
  readonly lookEveryMs: number;
  /** The main thread clears this when it has had a look. */
  readonly lookIsDue: Int32Array;
  /** Counts while the main thread's event loop turns. */
  readonly heartbeat: Int32Array;
  /** Is set while the main thread has the terminal in raw mode, where Ctrl+C is a key and no signal. */
  readonly takesKeys: Int32Array;
  /** The global function that has a look. */
  readonly lookName: string;
  readonly signalPipe: number | undefined;
  readonly quitKeys: readonly string[];
  /** How many looks a run may take to obey a signal or a key. */
  readonly graceLooks: number;
}

export type News = { readonly signal: NodeJS.Signals } | { readonly keys: Uint8Array } | 'simulatorsKilled';

/** It is started from its own source text, so it may use nothing outside itself. */
export function watchdogThread(load: NodeJS.Require): void {
  const fs = load('node:fs') as typeof import('node:fs');
  const setup = load('node:worker_threads').workerData as ThreadSetup;
  const { port, lookIsDue, heartbeat, takesKeys, signalPipe } = setup;
  let simulators: number[] = [];
  let lastBeat = -1;
  let isAskedToEnd = false;
  let missedLooks = 0;

  const watchdog = {
    tell(news: News): void {
      port.postMessage(news);
    },

    tick(): void {
      const beat = Atomics.load(heartbeat, 0);
      const isBusy = beat === lastBeat;
      lastBeat = beat;
      if (!isBusy) {
        isAskedToEnd = false;
        return;
      }
      if (Atomics.load(takesKeys, 0)) watchdog.readKeys();
      if (Atomics.exchange(lookIsDue, 0, 1) === 0) {
        missedLooks = 0;
        watchdog.interrupt();
      } else if (++missedLooks >= setup.graceLooks && isAskedToEnd && simulators.length > 0) {
        watchdog.tell('simulatorsKilled');
        watchdog.killSimulators();
      }
    },

    /** The inspector can run a function in the middle of any JavaScript. This session is in-process, with no port. */
    interrupt(): void {
      const { Session } = load('node:inspector') as typeof import('node:inspector');
      const session = new Session();
      session.connectToMainThread();
      session.post('Runtime.evaluate', { expression: `${setup.lookName}()` });
      session.disconnect();
    },

    readKeys(): void {
      let terminal: number | undefined;
      try {
        terminal = fs.openSync('/dev/tty', fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
        const buffer = Buffer.alloc(0x1000);
        const keys = buffer.subarray(0, fs.readSync(terminal, buffer));
        isAskedToEnd ||= setup.quitKeys.some((key) => keys.includes(key));
        if (keys.length > 0) watchdog.tell({ keys });
      } catch {
        // No key is waiting, or this is Windows.
      } finally {
        if (terminal !== undefined) fs.closeSync(terminal);
      }
    },

    killSimulators(): void {
      for (const pid of simulators.splice(0)) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It has just ended by itself.
        }
      }
    },
  };

  port.on('message', (pids: number[]) => {
    simulators = pids;
  });
  setInterval(watchdog.tick, setup.lookEveryMs);
  if (signalPipe === undefined) return;
  const { Socket } = load('node:net') as typeof import('node:net');
  new Socket({ fd: signalPipe, writable: false })
    .on('data', (names) => {
      isAskedToEnd = true;
      watchdog.tell({ signal: String(names).split('\n')[0] as NodeJS.Signals });
    })
    .on('error', () => {})
    .on('close', () => {
      // The process that the user knows was killed, so this one must go in the same way.
      watchdog.killSimulators();
      process.kill(process.pid, 'SIGKILL');
    });
}
