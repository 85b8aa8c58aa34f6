import type { CompiledCard, DesignRequest, FileListing } from './protocol.ts';

const CHANGED_ON_DISK = 412;

export interface DiskFile {
  readonly bytes: Uint8Array;
  readonly revision: string;
}

/** The page's side of the protocol. Each method throws a sentence for the user when the server refuses or is gone. */
export class ServerClient {
  private readonly token: string;

  constructor(token: string) {
    this.token = token;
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

  async compile(design: DesignRequest): Promise<CompiledCard> {
    return (await this.request('api/netlist', { method: 'POST', body: JSON.stringify(design) })).json();
  }

  private async request(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = { ...init.headers, Authorization: `Bearer ${this.token}` };
    const response = await fetch(path, { ...init, headers }).catch(() => {
      throw new Error('mca edit is no longer running.');
    });
    if (!response.ok && response.status !== CHANGED_ON_DISK) throw new Error(await response.text());
    return response;
  }
}

/** The `mca edit` that opened this page. A static site has none. */
export function commandServer(): ServerClient | undefined {
  const token = new URLSearchParams(location.search).get('token');
  return token ? new ServerClient(token) : undefined;
}

function pathOf(name: string): string {
  return `api/files/${encodeURIComponent(name)}`;
}

function revisionOf(response: Response): string {
  return response.headers.get('ETag')?.replaceAll('"', '') ?? '';
}
