import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { UsageError } from '../exit.ts';
import { answerApi, type Reply } from './api.ts';
import { allowOnly, bearerToken, checkSender, checkToken, Refusal } from './guards.ts';
import type { Projects } from './projects.ts';
import type { Asset } from './site.ts';

const LOOPBACK = '127.0.0.1';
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

interface Served {
  readonly site: ReadonlyMap<string, Asset>;
  readonly projects: Projects;
  readonly token: string;
}

/** Serves the workbench and the given files on loopback. Resolves to the address to open, token included. */
export async function serve(site: Served['site'], projects: Projects, port?: number): Promise<string> {
  const served: Served = { site, projects, token: randomBytes(TOKEN_BYTES).toString('hex') };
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

async function answer(request: IncomingMessage, { site, projects, token }: Served): Promise<Reply> {
  checkSender(request);
  const { pathname, searchParams } = new URL(request.url ?? '/', `http://${LOOPBACK}`);
  if (pathname.startsWith('/api/')) {
    checkToken(bearerToken(request), token);
    return answerApi(request, pathname, searchParams.get('card') ?? undefined, projects);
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
  // The page runs a card's code in a frame of this kind.
  if (isImmutable && mediaType.startsWith('text/html')) headers['Content-Security-Policy'] = "frame-ancestors 'self'";
  if (compressed) headers['Content-Encoding'] = 'gzip';
  return { status: 200, headers, body: compressed ? await promisify(gzip)(read(), { level: QUICK_GZIP }) : read() };
}

function explain(error: Error): Reply {
  const malformed = error instanceof URIError || (error as NodeJS.ErrnoException).code === 'ERR_INVALID_URL';
  const status = error instanceof Refusal ? error.status : malformed ? 400 : 500;
  return { status, headers: { 'Content-Type': 'text/plain; charset=utf-8' }, body: error.message };
}
