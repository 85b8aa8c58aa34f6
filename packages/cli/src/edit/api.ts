// The routes under api/, which protocol.ts in the editor describes. The request's token has been checked.
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { compileFromMemory, ModelError } from '@mca-kit/adapter-kit/node';
import { MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import { isText } from '@mca-kit/editor';
import { attempted } from '@mca-kit/sim';
import type { GivenFiles } from './given-files.ts';
import { allowOnly, Refusal } from './guards.ts';
import type { Projects } from './projects.ts';

const FILES_PATH = '/api/files';
const MAX_JSON_BYTES = 0x2000000;

export interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: Uint8Array | string;
}

type Fields = Record<string, unknown>;
type Action = (body: Fields, projects: Projects, card: string | undefined) => Promise<object>;

const ACTIONS: Readonly<Record<string, Action | undefined>> = {
  async '/api/rename'({ name, to }, projects, card): Promise<object> {
    projects.filesOf(card).rename(text(name), text(to));
    return projects.listing(card);
  },
  async '/api/cards'({ folder, files }, projects): Promise<object> {
    const card = folder === undefined ? undefined : text(folder);
    await projects.createCard(card, packedFiles(files));
    return projects.listing(card);
  },
  '/api/netlist': ({ model, pinMap, files }) =>
    compileFromMemory(list(model).map(text), text(pinMap), packedFiles(files)).catch((error) => {
      throw error instanceof ModelError ? new Refusal(422, error.message) : error;
    }),
};

export async function answerApi(
  request: IncomingMessage,
  pathname: string,
  card: string | undefined,
  projects: Projects,
): Promise<Reply> {
  if (pathname === FILES_PATH) {
    allowOnly(request, 'GET');
    return jsonReply(projects.listing(card));
  }
  if (pathname.startsWith(`${FILES_PATH}/`)) {
    return answerForFile(request, decodeURIComponent(pathname.slice(FILES_PATH.length + 1)), projects.filesOf(card));
  }
  const action = ACTIONS[pathname] ?? refuseUnknownFile();
  allowOnly(request, 'POST');
  const body = new TextDecoder().decode(await readBody(request, MAX_JSON_BYTES));
  return jsonReply(await action(attempted(() => JSON.parse(body)) ?? malformed(), projects, card));
}

async function answerForFile(request: IncomingMessage, name: string, files: GivenFiles): Promise<Reply> {
  if (request.method === 'PUT' && request.headers['if-none-match'] === '*') {
    return { status: 201, headers: { ETag: `"${files.create(name, await readBody(request, MAX_FILE_BYTES))}"` } };
  }
  const file = files.find(name) ?? refuseUnknownFile();
  allowOnly(request, 'GET', 'PUT');
  if (request.method === 'GET') {
    const { bytes, revision } = file.read();
    return { status: 200, headers: { 'Content-Type': 'application/octet-stream', ETag: `"${revision}"` }, body: bytes };
  }

  if (!isText(file.kind)) {
    throw new Refusal(
      403,
      `${name} is ${file.kind === 'data' ? 'a data file' : 'a disk image'}, and those are never written.`,
    );
  }
  const expected = request.headers['if-match'];
  if (!expected) throw new Refusal(428, 'A save must name the revision that it replaces.');
  const bytes = await readBody(request, file.maxBytes);
  // Nothing is awaited between the comparison and the write, so two saves cannot both pass.
  if (expected !== `"${file.revision()}"`) throw new Refusal(412, `${name} has changed on disk.`);
  return { status: 200, headers: { ETag: `"${file.write(bytes)}"` } };
}

function jsonReply(value: object): Reply {
  return { status: 200, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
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

function packedFiles(value: unknown): Map<string, Uint8Array> {
  return new Map(list(value).map((pair) => [text(list(pair)[0]), Buffer.from(text(list(pair)[1]), 'base64url')]));
}

function list(value: unknown): unknown[] {
  return Array.isArray(value) ? value : malformed();
}

function text(value: unknown): string {
  return typeof value === 'string' ? value : malformed();
}

function malformed(): never {
  throw new Refusal(400, 'The request is malformed.');
}

function refuseUnknownFile(): never {
  throw new Refusal(404, 'That is not one of the files that mca edit was given.');
}
