import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const LOOPBACK_NAMES: readonly string[] = ['127.0.0.1', 'localhost'];
const DEFAULT_HTTP_PORT = 80;

/** Ends a request with a status and a sentence for the user. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** A foreign Host is a name that someone pointed at loopback; a foreign Origin is another site's script. */
export function checkSender(request: IncomingMessage): void {
  const port = request.socket.localPort;
  const hosts = LOOPBACK_NAMES.map((name) => (port === DEFAULT_HTTP_PORT ? name : `${name}:${port}`));
  const { host = '', origin } = request.headers;
  if (!hosts.includes(host.toLowerCase())) throw new Refusal(403, `This server answers only as ${hosts.join(' or ')}.`);
  if (origin !== undefined && origin !== `http://${host.toLowerCase()}`) {
    throw new Refusal(403, 'This server answers only its own page.');
  }
}

export function checkToken(offered: string | undefined, token: string): void {
  const [given, wanted] = [Buffer.from(offered ?? ''), Buffer.from(token)];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) {
    throw new Refusal(403, 'The token is wrong, or comes from an earlier run. Open the address that mca edit printed.');
  }
}

export function bearerToken(request: IncomingMessage): string | undefined {
  return request.headers.authorization?.match(/^Bearer (\S+)$/)?.[1];
}

export function allowOnly(request: IncomingMessage, ...methods: string[]): void {
  if (!methods.includes(request.method ?? '')) throw new Refusal(405, `Use ${methods.join(' or ')} here.`);
}
