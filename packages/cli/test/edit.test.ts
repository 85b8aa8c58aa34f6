import { chmodSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startEditServer } from '../../../test/support/edit-server.ts';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const adf = (id: string) => `AdapterId ${id}h\r\nAdapterName "Card"\r\nNumBytes 1\r\n`;
const FILE = '/api/files/%406A01.adf';

async function serve(args: string[], files: Record<string, string | Uint8Array>) {
  const folder = scratch(files);
  const { url, stop } = await startEditServer(args, folder);
  onTestFinished(async () => void (await stop()));
  const authorization = `Bearer ${url.searchParams.get('token')}`;

  /** Unlike fetch, this sends the path and the headers exactly as given. */
  async function send(path: string, headers: Record<string, string> = {}, method = 'GET', body?: string) {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { host: url.hostname, port: url.port, path, method, headers: { authorization, ...headers } };
      request(options, resolve).on('error', reject).end(body);
    });
    return { status: response.statusCode, etag: response.headers.etag!, text: (await response.toArray()).join('') };
  }
  const listing = async () => JSON.parse((await send('/api/files')).text);
  return { folder, url, send, listing, onDisk: (name: string) => readFileSync(join(folder, name), 'latin1') };
}

describe('mca edit', () => {
  it('serves the page on loopback, and the files in slot order', async () => {
    const files = { 'new/@6A01.adf': adf('6A01'), 'old/@6A01.adf': adf('6A01'), '@6A02.adf': adf('6A02') };
    const boot = { 'boot.img': new Uint8Array(1_474_560) };
    const { url, send, listing } = await serve(['@6A02.adf', 'old', 'new/@6A01.adf', '@6A02.adf', 'boot.img'], {
      ...files,
      ...boot,
    });
    expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
    expect(await send(`/${url.search}`)).toMatchObject({
      status: 200,
      text: expect.stringContaining('<title>mca-kit'),
    });
    expect((await listing()).system).toEqual({
      slots: {
        1: { adf: '@6A02.adf' },
        2: { adf: 'old/@6A01.adf' },
        3: { adf: 'new/@6A01.adf' },
        4: { adf: '@6A02.adf' },
      },
      diskettes: ['boot.img'],
    });
    expect(await send('/api/files/old%2F%406A01.adf')).toMatchObject({ status: 200, text: adf('6A01') });
    expect((await send('/api/files/boot.img', { 'if-match': '"any"' }, 'PUT', 'x')).status).toBe(403);
  });

  it('serves what a system.json names, and not the rest of its folder', async () => {
    const system = { machine: '8565', slots: { 3: { id: '6A01' }, 5: { card: 'dual-async' } } };
    const files = { 'system.json': JSON.stringify(system), '@6A01.adf': adf('6A01'), '@6A02.adf': adf('6A02') };
    const { listing, send, onDisk } = await serve(['system.json'], files);
    const served = [
      { name: '@6A01.adf', kind: 'adf' },
      { name: 'system.json', kind: 'system' },
    ];
    expect(await listing()).toMatchObject({ files: served, paths: expect.arrayContaining([['6A01', '@6A01.adf']]) });

    const wider = '{ "slots": { "1": { "adf": "@6A02.adf" } } }';
    const save = async (etag: string) =>
      (await send('/api/files/system.json', { 'if-match': etag }, 'PUT', wider)).status;
    expect([await save('"stale"'), onDisk('system.json')]).toEqual([412, files['system.json']]);
    expect([await save((await send('/api/files/system.json')).etag), onDisk('system.json')]).toEqual([200, wider]);
    expect(await listing()).toMatchObject({ files: served });
    expect((await send('/api/files/%406A02.adf')).status).toBe(404);
  });

  it('refuses a wrong token, a foreign Origin or Host, and any other path', async () => {
    const { url, send, onDisk, folder } = await serve(['@6A01.adf'], {
      '@6A01.adf': adf('6A01'),
      'other.adf': 'private',
    });
    const { etag } = await send(FILE);
    const strangers: Record<string, string>[] = [
      { authorization: '' },
      { authorization: `Bearer ${'0'.repeat(48)}` },
      { origin: 'http://example.test' },
      { origin: 'null' },
      { origin: `http://127.0.0.1:${Number(url.port) + 1}` },
      { host: `example.test:${url.port}` },
      { host: `example.test:${url.port}`, origin: `http://example.test:${url.port}` },
    ];
    for (const headers of strangers) {
      const answers = [
        await send('/api/files', headers),
        await send(FILE, headers),
        await send(FILE, { ...headers, 'if-match': etag }, 'PUT', 'x'),
      ];
      expect(
        answers.map(({ status }) => status),
        JSON.stringify(headers),
      ).toEqual([403, 403, 403]);
    }
    expect((await send('/?token=stale')).status).toBe(403);
    expect((await send('/', { host: 'example.test' })).status).toBe(403);
    expect((await send(FILE, { host: `localhost:${url.port}`, origin: `http://localhost:${url.port}` })).status).toBe(
      200,
    );

    const outside = [
      'other.adf',
      './other.adf',
      '..%2Fother.adf',
      encodeURIComponent(join(folder, 'other.adf')),
      '__proto__',
    ];
    for (const path of [...outside.map((name) => `/api/files/${name}`), '/other.adf', '/../mca.js', '/..%2Fmca.js']) {
      expect((await send(path)).status, path).toBe(404);
    }
    expect((await send('/api/files/new.adf', { 'if-match': '"missing"' }, 'PUT', 'x')).status).toBe(404);
    expect((await send('/api/files/%E0%A4%A')).status).toBe(400);
    expect((await send(FILE, {}, 'DELETE')).status).toBe(405);
    expect([onDisk('@6A01.adf'), readdirSync(folder)]).toEqual([adf('6A01'), ['@6A01.adf', 'other.adf']]);
  });

  it('replaces a file whole, and only the revision that the page has seen', async () => {
    const { folder, send, onDisk, listing } = await serve(['@6A01.adf'], { '@6A01.adf': adf('6A01') });
    const path = join(folder, '@6A01.adf');
    chmodSync(path, 0o640);
    const before = statSync(path);
    const save = (etag: string, text: string) => send(FILE, { 'if-match': etag }, 'PUT', text);

    const saved = await save((await send(FILE)).etag, 'mine');
    expect([saved.status, onDisk('@6A01.adf'), readdirSync(folder)]).toEqual([200, 'mine', ['@6A01.adf']]);
    expect(statSync(path).ino).not.toBe(before.ino);
    expect(statSync(path).mode).toBe(before.mode);

    expect((await save(saved.etag, 'x'.repeat(0x100001))).status).toBe(413);
    expect((await send(FILE, {}, 'PUT', 'blind')).status).toBe(428);
    writeFileSync(path, 'ours');
    expect([(await save(saved.etag, 'late')).status, onDisk('@6A01.adf')]).toEqual([412, 'ours']);

    rmSync(path);
    expect((await listing()).files[0].revision).toBe('missing');
    expect([(await save('"missing"', 'back')).status, onDisk('@6A01.adf')]).toEqual([200, 'back']);
  });

  it("changes an image's revision with its content, and not with its time", async () => {
    const image = new Uint8Array(368640);
    const { folder, send, listing } = await serve(['boot.img'], { 'boot.img': image });
    const path = join(folder, 'boot.img');
    const revision = async () => `"${(await listing()).files[0].revision}"`;
    const { etag } = await send('/api/files/boot.img');
    utimesSync(path, 1e9, 1e9);
    expect(await revision()).toBe(etag);
    writeFileSync(path, image.fill(1, 512));
    utimesSync(path, 1e9, 1e9);
    expect(await revision()).not.toBe(etag);
  });

  it('comes back to the same port while 8580 is busy, and says which', async () => {
    const blocker = createServer();
    // If something else has the port, that serves as well.
    await new Promise((resolve) => blocker.on('error', resolve).listen(8580, '127.0.0.1', () => resolve(undefined)));
    onTestFinished(() => void blocker.close());
    const run = async () => {
      const { url, stderr, stop } = await startEditServer([], undefined, 'default');
      const said = stderr.toArray();
      await fetch(url, { method: 'HEAD' });
      await stop();
      return { port: url.port, said: (await said).join('') };
    };
    const { port, said } = await run();
    expect((await run()).port).toBe(port);
    expect(said).toMatch(new RegExp(`Port 8580 is in use.* add --port ${port}\\.`));
  });

  it('says clearly why it cannot start', async () => {
    const { folder, url } = await serve([], { 'program.adf': 'MZ\0\0' });
    const failure = (...args: string[]) => {
      const { status, stdout, stderr } = mca(['edit', '--no-open', ...args], { cwd: folder });
      expect([status, stdout]).toEqual([2, '']);
      return stderr;
    };
    expect(failure('absent.adf')).toBe('mca: cannot read absent.adf: no such file or folder\n');
    expect(failure('program.adf')).toMatch(/^mca: cannot read program\.adf: /);
    expect(failure('--port', url.port)).toContain(`cannot listen on port ${url.port}: it is in use`);
    expect(failure('--port', '70000')).toContain('A port is a number from 0 to 65535.');
  });
});
