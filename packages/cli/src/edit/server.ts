import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { isText } from '@mca-kit/editor';
import { UsageError } from '../exit.ts';
import type { GivenFiles } from './given-files.ts';
import { bearerToken, checkSender, checkToken, Refusal } from './guards.ts';
import type { Asset } from './site.ts';

const LOOPBACK = '127.0.0.1';
const FILES_PATH = '/api/files';
const TOKEN_BYTES = 24;
const QUICK_GZIP = 4;

/** A browser keeps unsaved work by port, so every run tries the same ones in the same order. */
export const USUAL_PORT = 8580;
const USUAL_PORT_COUNT = 20;
const ANY_PORT = 0;

const COMMON_HEADERS: OutgoingHttpHeaders = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: Uint8Array | string;
}

interface Served {
  readonly site: ReadonlyMap<string, Asset>;
  readonly files: GivenFiles;
  readonly token: string;
}

/** Serves the workbench and the given files on loopback. Resolves to the address to open, token included. */
export async function serve(site: Served['site'], files: GivenFiles, port?: number): Promise<string> {
  const served: Served = { site, files, token: randomBytes(TOKEN_BYTES).toString('hex') };
  const server = createServer(async (request, response) => {
    const { status, headers, body } = await answer(request, served).catch(explain);
    response.writeHead(status, { ...COMMON_HEADERS, ...headers }).end(body);
  });
  if (port === undefined) await listenFrom(server, USUAL_PORT);
  else await listen(server, port);
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${served.token}`;
}

async function listenFrom(server: Server, port: number): Promise<void> {
  if (port === USUAL_PORT + USUAL_PORT_COUNT) return listen(server, ANY_PORT);
  return listen(server, port).catch(() => listenFrom(server, port + 1));
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'it is in use' : code === 'EACCES' ? 'permission denied' : message;
    throw new UsageError(`cannot listen on port ${port}: ${cause}; choose another with --port`);
  }
}

async function answer(request: IncomingMessage, { site, files, token }: Served): Promise<Reply> {
  checkSender(request);
  const { pathname, searchParams } = new URL(request.url ?? '/', `http://${LOOPBACK}`);
  if (pathname.startsWith('/api/')) {
    checkToken(bearerToken(request), token);
    return answerForFiles(request, pathname, files);
  }

  // The page itself holds nothing of the user's and needs no token, but a stale one deserves a clear answer.
  const offered = searchParams.get('token');
  if (offered !== null) checkToken(offered, token);
  allowOnly(request, 'GET', 'HEAD');
  const asset = site.get(pathname);
  if (!asset) throw new Refusal(404, 'There is no such page.');
  return assetReply(asset, /\bgzip\b/.test(request.headers['accept-encoding'] ?? ''));
}

/** Compression is for those who reach a lab machine through an SSH tunnel. */
async function assetReply({ mediaType, isImmutable, read }: Asset, compressed: boolean): Promise<Reply> {
  const headers: OutgoingHttpHeaders = { 'Content-Type': mediaType, Vary: 'Accept-Encoding' };
  if (isImmutable) headers['Cache-Control'] = 'max-age=31536000, immutable';
  if (compressed) headers['Content-Encoding'] = 'gzip';
  return { status: 200, headers, body: compressed ? await promisify(gzip)(read(), { level: QUICK_GZIP }) : read() };
}

async function answerForFiles(request: IncomingMessage, pathname: string, files: GivenFiles): Promise<Reply> {
  if (pathname === FILES_PATH) {
    allowOnly(request, 'GET');
    return { status: 200, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(files.listing()) };
  }

  const name = decodeURIComponent(pathname.slice(FILES_PATH.length + 1));
  const file = pathname.startsWith(`${FILES_PATH}/`) ? files.find(name) : undefined;
  if (!file) throw new Refusal(404, 'That is not one of the files that mca edit was given.');
  allowOnly(request, 'GET', 'PUT');
  if (request.method === 'GET') {
    const { bytes, revision } = file.read();
    return { status: 200, headers: { 'Content-Type': 'application/octet-stream', ETag: `"${revision}"` }, body: bytes };
  }

  if (!isText(file.kind)) throw new Refusal(403, `${name} is a disk image, and those are never written.`);
  const expected = request.headers['if-match'];
  if (!expected) throw new Refusal(428, 'A save must name the revision that it replaces.');
  const bytes = await readBody(request, file.maxBytes);
  // Nothing is awaited between the comparison and the write, so two saves cannot both pass.
  if (expected !== `"${file.revision()}"`) throw new Refusal(412, `${name} has changed on disk.`);
  return { status: 200, headers: { ETag: `"${file.write(bytes)}"` } };
}

function allowOnly(request: IncomingMessage, ...methods: string[]): void {
  if (!methods.includes(request.method ?? '')) throw new Refusal(405, `Use ${methods.join(' or ')} here.`);
}

async function readBody(request: IncomingMessage, maxBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    total += chunk.length;
    if (total <= maxBytes) chunks.push(chunk);
  }
  if (total > maxBytes) throw new Refusal(413, `The limit for this file is ${maxBytes.toLocaleString('en')} bytes.`);
  return Buffer.concat(chunks);
}

function explain(error: Error): Reply {
  const malformed = error instanceof URIError || (error as NodeJS.ErrnoException).code === 'ERR_INVALID_URL';
  const status = error instanceof Refusal ? error.status : malformed ? 400 : 500;
  return { status, headers: { 'Content-Type': 'text/plain; charset=utf-8' }, body: error.message };
}
