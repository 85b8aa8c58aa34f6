import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { MCA } from './mca.ts';

export interface EditServer {
  readonly url: URL;
  readonly stderr: Readable;
  stop(): Promise<unknown>;
}

/** Runs `mca edit` until `stop`, on any free port unless one is given. With `'default'` it has no --port. */
export async function startEditServer(args: string[], cwd?: string, port: number | 'default' = 0): Promise<EditServer> {
  const portArgs = port === 'default' ? [] : ['--port', String(port)];
  const child = spawn(process.execPath, [MCA, 'edit', '--no-open', ...portArgs, ...args], { cwd });
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const stop = (): Promise<unknown> => {
    child.kill();
    return exited;
  };
  for await (const line of createInterface(child.stdout)) return { url: new URL(line), stderr: child.stderr, stop };
  throw new Error(`mca edit printed no address: ${await child.stderr.toArray()}`);
}
