import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startEditServer } from '../../../test/support/edit-server.ts';
import { ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { exportSite } from '../src/edit/export.ts';
import { Projects } from '../src/edit/projects.ts';

const adf = (id: string) => `AdapterId ${id}h\r\nAdapterName "Card"\r\nNumBytes 1\r\n`;
const packed = (files: Record<string, string>) =>
  Object.entries(files).map(([name, text]) => [name, Buffer.from(text).toString('base64url')]);
const kinds = (projects: Projects, card?: string) =>
  Object.fromEntries(projects.listing(card).files.map(({ name, kind }) => [name, kind]));
const tree = (folder: string) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();

describe("a card's files", () => {
  it('are the model and what it names, and nothing else of the folder or beyond it', async () => {
    const folder = scratch({
      'card/@6A01.adf': adf('6A01'),
      'card/card.ts': `import './lib/chip.js'; import '../shared/util'; read('fonts/8x8.fnt', '../secret.txt', '.env');`,
      'card/lib/chip.ts': `import table from './table.json';`,
      'card/lib/table.json': '["notes.txt"]',
      'card/fonts/8x8.fnt': 'font',
      'card/boot.rom': 'rom',
      'card/verify.ts': '',
      'card/card.waivers.json': '{}',
      'card/card.test.ts': '',
      'card/notes.txt': '',
      'card/.env': '',
      'shared/util.ts': '',
      'shared/other.ts': '',
      'secret.txt': '',
    });
    symlinkSync(join(folder, 'secret.txt'), join(folder, 'card/link.bin'));
    const projects = await Projects.open([join(folder, 'card')]);
    const served = {
      '@6A01.adf': 'adf',
      'card.ts': 'source',
      'verify.ts': 'source',
      'card.waivers.json': 'source',
      'lib/chip.ts': 'source',
      'lib/table.json': 'source',
      '../shared/util.ts': 'source',
      'fonts/8x8.fnt': 'data',
      'boot.rom': 'data',
    };
    expect(kinds(projects)).toEqual(served);
    expect(projects.listing().card).toEqual({ adf: '@6A01.adf', model: ['card.ts'] });

    const { key } = projects.listing();
    writeFileSync(join(folder, 'card/card.ts'), `import './card.test.ts'; import '../shared/other.ts';`);
    expect(kinds(projects)).toEqual({ ...served, 'card.test.ts': 'source' });
    // As in a release that served the ADF alone, whose unsaved work must be found again.
    expect([projects.listing().key, (await Projects.open([join(folder, 'card/@6A01.adf')])).listing().key]).toEqual([
      key,
      key,
    ]);
  });

  it('are found beside an ADF that is named alone, unless it shares its folder', async () => {
    const folder = scratch({
      'one/@6A01.adf': adf('6A01'),
      'one/card.ts': '',
      'one/rtl/old.v': '',
      'two/@6A01.adf': adf('6A01'),
      'two/@6A02.adf': adf('6A02'),
      'two/card.ts': '',
    });
    const listingOf = async (name: string) => (await Projects.open([join(folder, name, '@6A01.adf')])).listing();
    expect(await listingOf('one')).toMatchObject({
      card: { adf: '@6A01.adf', model: ['card.ts'] },
      designFiles: [{ path: 'rtl/old.v', kind: 'Verilog' }],
    });
    expect(await listingOf('two')).toMatchObject({
      card: undefined,
      files: [{ name: '@6A01.adf' }],
      designFiles: [{ path: 'card.ts', kind: 'TypeScript' }],
    });
  });

  it('of each example are offered by the folder of them all', async () => {
    const projects = await Projects.open([join(ROOT, 'examples')]);
    expect(projects.gallery.filter(({ description }) => !description)).toEqual([]);
    expect(projects.gallery.map(({ name }) => name)).toEqual(expect.arrayContaining(['crowded', 'hello-card']));
    expect(kinds(projects, 'sound-timer')).toMatchObject({
      'card.v': 'source',
      'pins.json': 'source',
      'chips.ts': 'source',
      'verify.ts': 'source',
      'boot-sector.bin': 'data',
    });
  });
});

describe('the server', () => {
  async function serveFolder(folder: string) {
    const { url, stop } = await startEditServer(['card'], folder);
    onTestFinished(async () => void (await stop()));
    const send = async (path: string, method: string, body?: string, headers = {}) => {
      const authorization = `Bearer ${url.searchParams.get('token')}`;
      const response = await fetch(new URL(path, url), { method, body, headers: { authorization, ...headers } });
      return [response.status, await response.text()] as const;
    };
    return { send, post: (path: string, body: object) => send(path, 'POST', JSON.stringify(body)) };
  }

  it('creates and renames files only inside the served folder, never over another, and compiles from no file on disk', async () => {
    const slots = {
      1: { adf: '@6A01.adf' },
      2: { adf: '../out/@6A02.adf' },
      3: { adf: 'via/@6A03.adf' },
      4: { adf: '@6A04.adf' },
    };
    const folder = scratch({
      'card/system.json': JSON.stringify({ slots }),
      'card/@6A01.adf': adf('6A01'),
      'card/@6A09.ADF': 'theirs',
      ...Object.fromEntries(['6A02', '6A03', '6A04'].map((id) => [`out/@${id}.adf`, adf(id)])),
    });
    symlinkSync('../out', join(folder, 'card/via'));
    symlinkSync('../out/@6A04.adf', join(folder, 'card/@6A04.adf'));
    symlinkSync('../out/new.ts', join(folder, 'card/dangling.ts'));
    const { send, post } = await serveFolder(folder);
    const create = async (name: string) =>
      (await send(`api/files/${encodeURIComponent(name)}`, 'PUT', 'mine', { 'If-None-Match': '*' }))[0];
    const rename = async (name: string, to: string) => (await post('api/rename', { name, to }))[0];
    const card = async (name: string, files: Record<string, string>) =>
      (await post('api/cards', { folder: name, files: packed(files) }))[0];
    const before = tree(folder);

    const strays = [
      '../x.adf',
      '..\\x.adf',
      join(folder, 'x.adf'),
      'via/x.adf',
      'C:x.adf',
      '.x.adf',
      'nul.adf',
      'x.sh',
    ];
    for (const name of strays)
      expect([name, await create(name), await rename('@6A01.adf', name)]).toEqual([name, 400, 400]);
    for (const name of ['@6A09.ADF', '@6a09.adf'])
      expect([await create(name), await rename('@6A01.adf', name)]).toEqual([409, 409]);
    expect([await create('dangling.ts'), await create('SYSTEM.json'), await rename('@6A01.adf', 'x.ts')]).toEqual([
      409, 409, 400,
    ]);
    for (const id of ['6A02', '6A03', '6A04']) expect(await rename(`@${id}.adf`, '@6B00.adf')).toBe(403);
    const own = { '@6A05.adf': adf('6A05'), 'system.json': '{"slots":{"1":{"adf":"@6A05.adf"}}}' };
    expect([await card('..', own), await card('../x', own), await card('via', own), await card('VIA', own)]).toEqual([
      400, 400, 409, 409,
    ]);
    expect(await card('x', { ...own, '../y.ts': '' })).toBe(400);
    expect(await card('x', { ...own, '@6a05.ADF': '' })).toBe(409);
    expect(await card('x', { 'system.json': '{"slots":{"1":{"adf":"../../out/@6A02.adf"}}}' })).toBe(400);
    expect([tree(folder), readFileSync(join(folder, 'card/@6A09.ADF'), 'utf8')]).toEqual([before, 'theirs']);

    expect([await create('chip.ts'), await rename('@6A01.adf', '@6a01.ADF'), await card('second', own)]).toEqual([
      201, 200, 200,
    ]);
    expect(tree(folder).filter((name) => !before.includes(name))).toEqual(
      ['@6a01.ADF', 'chip.ts', 'second', 'second/@6A05.adf', 'second/system.json'].map((name) => join('card', name)),
    );
    expect(existsSync(join(folder, 'card/@6A01.adf'))).toBe(false);
    expect(await send('api/files/%406A05.adf?card=second', 'GET')).toEqual([200, adf('6A05')]);

    const design = (text: string, pins = '{\n"version": 1, "pins": { "r": "CHRESET" } }') =>
      post('api/netlist', {
        model: ['card.v'],
        pinMap: 'pins.json',
        files: packed({ 'card.v': text, 'pins.json': pins, 'inc/ports.vh': 'input r' }),
      });
    const module = (body: string) => `module top(\n\`include "inc/ports.vh"\n);\n${body}\nendmodule\n`;
    const [status, answer] = await design(module(''));
    expect([status, JSON.parse(answer)]).toMatchObject([
      200,
      { netlist: { top: 'top' }, pinMap: { pins: { r: 'CHRESET' } } },
    ]);
    writeFileSync(join(folder, 'outside.vh'), '');
    for (const path of [join(folder, 'outside.vh'), '../outside.vh', 'outside.vh']) {
      expect(await design(module(`\`include "${path}"`))).toEqual([
        422,
        expect.stringMatching(/^card\.v:4: .*outside\.vh/),
      ]);
      const memory = `reg [7:0] m[0:1]; initial $readmemh("${path}", m);`;
      expect(await design(module(memory))).toEqual([422, expect.stringMatching(/^card\.v:4: .*outside\.vh/)]);
    }
    expect(await design(module(''), '{\n"version": 1, "pins": {},\n"delay": 1 }')).toEqual([
      422,
      expect.stringMatching(/^pins\.json:3:1: /),
    ]);
  });
});

describe('an export', () => {
  it('holds no path of this machine, and replaces only what an export wrote', async () => {
    const folder = scratch({
      'page/index.html': '<head></head>',
      'page/assets/old.js': '',
      'far/away/@6A01.adf': adf('6A01'),
      'far/away/card.ts': '// the model',
    });
    const at = (name: string) => join(folder, name);
    mkdirSync(at('card'));
    const slots = { 1: { adf: at('far/away/@6A01.adf'), model: at('far/away/card.ts') } };
    writeFileSync(at('card/system.json'), JSON.stringify({ slots }));
    const projects = await Projects.open([at('card')]);
    const write = () => exportSite(projects, at('page'), at('site'));
    // As version 1 of the manifest has it: the start of SHA-256, here of an empty file.
    mkdirSync(at('site'));
    writeFileSync(at('site/index.html'), '');
    writeFileSync(
      at('site/.mca-export.json'),
      '{"version":1,"files":{"index.html":"e3b0c44298fc1c149afbf4c8996fb924"}}',
    );
    await write();
    const texts = tree(at('site')).flatMap((name) =>
      statSync(join(at('site'), name)).isFile() ? readFileSync(join(at('site'), name), 'utf8') : [],
    );
    expect(texts.join()).toContain('// the model');
    expect(texts.join()).not.toMatch(/far|away|isTrusted|revision/);

    writeFileSync(at('site/CNAME'), 'theirs');
    renameSync(at('page/assets/old.js'), at('page/assets/new.js'));
    await write();
    expect(tree(at('site')).filter((name) => /CNAME|\.js$/.test(name))).toEqual(['CNAME', join('assets', 'new.js')]);

    writeFileSync(at('site/index.html'), 'theirs');
    await expect(write()).rejects.toThrow('already has index.html, which no export wrote; nothing was written');
    expect(readFileSync(at('site/index.html'), 'utf8')).toBe('theirs');

    mkdirSync(at('linked'));
    symlinkSync('../far', at('linked/assets'));
    await expect(exportSite(projects, at('page'), at('linked'))).rejects.toThrow('nothing was written');
    expect(readdirSync(at('far'))).toEqual(['away']);
  });
});
