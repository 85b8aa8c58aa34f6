import { tryStorage } from '../workspace/shelf.ts';
import type { CompiledCard, DesignRequest, FileListing, PackedFiles } from './protocol.ts';

const CHANGED_ON_DISK = 412;
const PICKED_KEY = 'mca-kit.picked';

export interface DiskFile {
  readonly bytes: Uint8Array;
  readonly revision: string;
}

/** The page's side of the protocol. Each method throws a sentence for the user when the server refuses or is gone. */
export class ServerClient {
  private readonly token: string;
  private readonly query: string;

  /** `card` is one of the served card folders. */
  constructor(token: string, card?: string) {
    this.token = token;
    this.query = card === undefined ? '' : `?card=${encodeURIComponent(card)}`;
  }

  async list(): Promise<FileListing> {
    return (await this.request('api/files')).json();
  }

  async read(name: string): Promise<DiskFile> {
    const response = await this.request(pathOf(name));
    return { bytes: new Uint8Array(await response.arrayBuffer()), revision: revisionOf(response) };
  }

  /** The new revision; undefined if the file is no longer at `revision`, and so was left alone. */
  async write(name: string, bytes: Uint8Array, revision: string): Promise<string | undefined> {
    const headers = { 'If-Match': `"${revision}"` };
    const response = await this.request(pathOf(name), { method: 'PUT', body: bytes.slice(), headers });
    return response.ok ? revisionOf(response) : undefined;
  }

  /** Gives the new file's revision. */
  async create(name: string, bytes: Uint8Array): Promise<string> {
    const headers = { 'If-None-Match': '*' };
    return revisionOf(await this.request(pathOf(name), { method: 'PUT', body: bytes.slice(), headers }));
  }

  /** `to` has no folder. */
  rename(name: string, to: string): Promise<FileListing> {
    return this.post('api/rename', { name, to });
  }

  /** With no `folder`, into the served folder itself. */
  createCard(folder: string | undefined, files: PackedFiles): Promise<FileListing> {
    return this.post('api/cards', { folder, files });
  }

  compile(design: DesignRequest): Promise<CompiledCard> {
    return this.post('api/netlist', design);
  }

  private async post<Answer>(path: string, body: object): Promise<Answer> {
    return (await this.request(path, { method: 'POST', body: JSON.stringify(body) })).json();
  }

  private async request(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = { ...init.headers, Authorization: `Bearer ${this.token}` };
    const response = await fetch(path + this.query, { ...init, headers }).catch(() => {
      throw new Error('mca edit is no longer running.');
    });
    if (!response.ok && response.status !== CHANGED_ON_DISK) throw new Error(await response.text());
    return response;
  }
}

/** The `mca edit` that opened this page. A static site has none. */
export function commandServer(): ServerClient | undefined {
  const token = new URLSearchParams(location.search).get('token');
  return token ? new ServerClient(token, chosenCard()) : undefined;
}

/** In the address, this stands for every ADF of a folder of card folders, in one machine. */
export const ALL_CARDS = '.';

/** The card folder that the address names. */
export function chosenCard(): string | undefined {
  const card = new URLSearchParams(location.search).get('card');
  return card === null || card === ALL_CARDS ? undefined : card;
}

/** Loads the page anew on one of the served or exported card folders, or with none on what the command line gave. */
export function goToCard(card: string | undefined): void {
  const query = new URLSearchParams(location.search);
  if (card === undefined) query.delete('card');
  else query.set('card', card);
  tryStorage(
    () => sessionStorage,
    (storage) => storage.setItem(PICKED_KEY, '1'),
  );
  location.assign(`${location.pathname}?${query}`);
}

/** True once after `goToCard`: the user wants that card, and not whatever this tab last showed at its address. */
export function wasJustPicked(): boolean {
  const isPicked = tryStorage(
    () => sessionStorage,
    (storage) => {
      const mark = storage.getItem(PICKED_KEY);
      storage.removeItem(PICKED_KEY);
      return mark !== null;
    },
  );
  return isPicked ?? false;
}

function pathOf(name: string): string {
  return `api/files/${encodeURIComponent(name)}`;
}

function revisionOf(response: Response): string {
  return response.headers.get('ETag')?.replaceAll('"', '') ?? '';
}
