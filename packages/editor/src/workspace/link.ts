// A link holds its workspace after the `#`, which a browser never sends to a server: deflated JSON in base 64.

import { messageOf } from '@mca-kit/sim';
import { forSharing, fromBase64, fromStored, toBase64, toStored } from './stored.ts';
import type { Workspace } from './workspace.ts';

export const LINK_PREFIX = '#workspace=';

const LOCAL_HOST = /^(127(\.\d+){3}|\[::1\]|0\.0\.0\.0|(.+\.)?localhost)$/;
const MAX_CHARACTERS = 100_000;
const MAX_UNPACKED_BYTES = 2_000_000;

/** The fragment of a link, from its `#`. Throws if the workspace is too large for one. */
export async function packLink(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify(toStored(forSharing(workspace)))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  const payload = toBase64(new Uint8Array(packed));
  const excess = excessOf(payload.length, json.size);
  if (excess) throw new Error(`This workspace cannot be a link: ${excess}. Close some files, or download them.`);
  return LINK_PREFIX + payload;
}

export async function unpackLink(fragment: string): Promise<Workspace> {
  try {
    return forSharing(fromStored(await inflate(fragment.slice(LINK_PREFIX.length))));
  } catch (error) {
    throw new Error(`The link was not opened: ${messageOf(error)}.`);
  }
}

/** Its commands are between backticks. */
export function whoCanOpen({ host, hostname, port, pathname }: URL): string {
  if (!LOCAL_HOST.test(hostname))
    return `Anyone who has the link and can reach ${host} can open it, and needs only a browser.`;
  const otherwise = 'For anyone else, `mca edit --export DIR` writes a site that you can publish.';
  // `mca edit` answers at no other name or path.
  if (pathname !== '/' || !['127.0.0.1', 'localhost'].includes(hostname))
    return `Only this computer can open it, since it leads to the server here. ${otherwise}`;
  const command = `mca edit --port ${port || 80}`;
  return `Only someone who has mca-kit can open it, since it leads to their own computer. They first run \`${command}\`. ${otherwise}`;
}

function excessOf(characters: number, unpackedBytes: number): string | undefined {
  if (characters > MAX_CHARACTERS) return `it is over the limit of ${MAX_CHARACTERS.toLocaleString('en')} characters`;
  if (unpackedBytes > MAX_UNPACKED_BYTES) return `its files are over the limit of ${MAX_UNPACKED_BYTES / 1e6} MB`;
  return undefined;
}

/** Stops at the limit, so that a short link cannot unpack to fill memory. */
async function inflate(payload: string): Promise<unknown> {
  let unpackedBytes = 0;
  const refuseExcess = (): void => {
    const excess = excessOf(payload.length, unpackedBytes);
    if (excess) throw new Error(excess);
  };
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      unpackedBytes += chunk.length;
      refuseExcess();
      output.enqueue(chunk);
    },
  });
  refuseExcess();
  try {
    const unpacked = new Blob([fromBase64(payload)]).stream().pipeThrough(new DecompressionStream('deflate'));
    return await new Response(unpacked.pipeThrough(counter)).json();
  } catch {
    refuseExcess();
    throw new Error('it is damaged or cut short');
  }
}
