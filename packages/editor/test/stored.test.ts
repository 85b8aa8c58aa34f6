import { readFileSync } from 'node:fs';
import { deflateSync, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { modelledCards, readableFiles, untrustedFiles } from '../src/workspace/card-files.ts';
import { createFile } from '../src/workspace/file.ts';
import { packLink, unpackLink, whoCanOpen } from '../src/workspace/link.ts';
import { Shelf } from '../src/workspace/shelf.ts';
import { fromStored, toStored } from '../src/workspace/stored.ts';
import type { Workspace } from '../src/workspace/workspace.ts';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8').trim();
const linkOf = (json: string) => `#workspace=${deflateSync(json).toString('base64url')}`;

const STORED = JSON.parse(fixture('workspace-v1.json'));

const STORED_V2 = JSON.parse(fixture('workspace-v2.json'));

function expectCards(workspace: Workspace) {
  expect(modelledCards(workspace)).toEqual([
    { slot: 1, adf: '@6A01.adf', kind: 'typescript', model: ['card.ts'], script: 'verify.ts', options: { rate: 8000 } },
    {
      slot: 2,
      adf: '@6A01.adf',
      kind: 'verilog',
      model: ['../logic/card.v'],
      pinMap: 'board.json',
      script: 'verify.ts',
      options: {},
    },
  ]);
  expect(Object.fromEntries(readableFiles(workspace))).toEqual({
    'card.ts': '// größer\n',
    'verify.ts': '// script\n',
    '../logic/card.v': '// logic\n',
    'board.json': '{}\n',
    'roms/boot.bin': Uint8Array.of(0x55, 0xaa, 0x01, 0xff),
  });
}

const ENTRY = '{ "adf": "cards/@6A01.adf", "model": "card.ts" }';
const WITH_SYSTEM = {
  ...STORED,
  slots: { ...STORED.slots, 1: { ...STORED.slots[1], entry: ENTRY } },
  system: {
    file: { name: 'system.json', savedText: `{ "slots": { "2": ${ENTRY} } }`, encoding: 'utf-8', bom: false, tail: '' },
    paths: [['cards/@6A01.adf', '@6A01.adf']],
  },
};

const SHARED = {
  machine: '8565',
  memoryMb: 4,
  coprocessor: true,
  boardChoices: { 'Serial Port': 'SERIAL_2' },
  slots: {
    1: { file: '@6A01.adf', needs: 'video-extension', choices: { Base: '300h' } },
    8: { builtIn: 'esdi', image: 'disk.img', choices: {} },
  },
  activeFile: 'old/@6A02.adf',
  files: [
    {
      name: '@6A01.adf',
      text: 'AdapterName "Größer"\n',
      savedText: 'AdapterName "Größer"\r\n',
      form: { encoding: 'cp850', bom: false, lineEnd: '\r\n', tail: Uint8Array.of(0x1a, 0x1a, 0xff) },
    },
    {
      name: 'old/@6A02.adf',
      text: '; a\n; b\n',
      savedText: '; a\r\n; b\n',
      form: { encoding: 'utf-8', bom: true, tail: new Uint8Array() },
    },
  ],
};

describe('a stored workspace', () => {
  it('of version 1 opens whole, and is written back the same', () => {
    const workspace = fromStored(STORED);
    expect(workspace).toEqual({
      ...SHARED,
      served: { key: '0123abcd', system: '{}' },
      files: [{ ...SHARED.files[0], savedText: 'AdapterName "Größe"\r\n', revision: 'feed' }, SHARED.files[1]],
    });
    expect(JSON.parse(JSON.stringify(toStored(workspace)))).toEqual(STORED);
  });

  it('of version 1 keeps its system.json, whose model becomes that of the slot', () => {
    const slots = { ...WITH_SYSTEM.slots, 1: { ...WITH_SYSTEM.slots[1], model: ['card.ts'] } };
    expect(JSON.parse(JSON.stringify(toStored(fromStored(WITH_SYSTEM))))).toEqual({
      ...WITH_SYSTEM,
      version: 2,
      slots,
    });
  });

  it('of version 2 opens whole, with the trust that the user gave, and is written back the same', () => {
    const workspace = fromStored(STORED_V2);
    expectCards(workspace);
    expect(untrustedFiles(workspace)).toEqual(['../logic/card.v']);
    expect(JSON.parse(JSON.stringify(toStored(workspace)))).toEqual(STORED_V2);
  });

  it('is found where version 1 kept it, and a record that cannot be read is named', () => {
    const records = new Map([
      ['mca-kit.workspace.a', `{ "changedAt": 1000, "workspace": ${fixture('workspace-v1.json')} }`],
      ['mca-kit.workspace.b', '{ "changedAt": 2000, "worksp'],
      ['mca-kit.theme', 'dark'],
    ]);
    const storage = {
      length: records.size,
      key: (index: number) => [...records.keys()][index],
      getItem: (key: string) => records.get(key) ?? null,
    } as Storage;
    expect(
      new Shelf(
        () => storage,
        () => storage,
      ).list(),
    ).toEqual([
      { id: 'a', changedAt: 1000, workspace: fromStored(STORED) },
      { id: 'b', changedAt: 0, fault: 'it is damaged' },
    ]);
  });

  it('of a newer version is refused by name', () => {
    expect(() => fromStored({ ...STORED, version: 3 })).toThrow(
      'it comes from a newer mca-kit (format 3; this one reads 2)',
    );
  });

  it.each([
    { machine: '5150' },
    { memoryMb: 7 },
    { slots: { 9: STORED.slots[1] } },
    { slots: { 1: { file: 'a', choices: { Base: 1 } } } },
    { files: [STORED.files[0], STORED.files[0]] },
    { files: [{ ...STORED.files[0], encoding: 'ebcdic' }] },
    { files: [null] },
    { slots: { 1: { ...STORED.slots[1], entry: '{' } } },
    { system: { ...WITH_SYSTEM.system, paths: [[]] } },
  ])('is refused with the damage %j', (damage) => {
    expect(() => fromStored({ ...STORED, ...damage })).toThrow('it is damaged');
  });
});

describe('a link', () => {
  it('of version 1 opens whole', async () => {
    expect(await unpackLink(fixture('link-v1.txt'))).toEqual(SHARED);
  });

  it('of version 2 opens whole, and is never trusted, whatever it claims', async () => {
    const links = [fixture('link-v2.txt'), linkOf(JSON.stringify(STORED_V2)), await packLink(fromStored(STORED_V2))];
    for (const link of links) {
      const workspace = await unpackLink(link);
      expectCards(workspace);
      expect(untrustedFiles(fromStored(toStored(workspace))).sort()).toEqual(
        [...readableFiles(workspace).keys()].sort(),
      );
    }
  });

  it('carries the present text, and nothing of the disk or of earlier text', async () => {
    const link = await packLink(fromStored(WITH_SYSTEM));
    expect(await unpackLink(link)).toEqual(SHARED);
    const json = inflateSync(Buffer.from(link.slice('#workspace='.length), 'base64url')).toString();
    expect(json).not.toMatch(/0123abcd|feed|card\.ts|Größe\\"/);
  });

  it('of version 1 cannot bring a model, or tie itself to files on disk', async () => {
    const slots = { ...STORED.slots, 1: { ...STORED.slots[1], model: 'card.ts' } };
    expect(await unpackLink(linkOf(JSON.stringify({ ...STORED, slots })))).toEqual(SHARED);
    expect(await unpackLink(linkOf(JSON.stringify(WITH_SYSTEM)))).toEqual(SHARED);
  });

  it('cannot hide code from the question, as an ADF or as data', async () => {
    const link = (changes: object) => unpackLink(linkOf(JSON.stringify({ ...STORED, ...changes })));
    const files = [STORED.files[0], { ...STORED.files[0], name: 'verify.ts' }];
    for (const version of [1, 2]) expect(untrustedFiles(await link({ version, files }))).toEqual(['verify.ts']);
    await expect(link({ version: 2, dataFiles: [{ name: 'verify.ts', bytes: '' }] })).rejects.toThrow('it is damaged');
  });

  it.each([
    ['http://127.0.0.1:8581/', /^Only someone who has mca-kit.*`mca edit --port 8581`.*`mca edit --export DIR`/],
    ['http://localhost:8000/site/', /^Only this computer.*--export/],
    ['http://cards.localhost/', /^Only this computer/],
    ['https://example.org:8443/card/', /^Anyone who has the link and can reach example.org:8443/],
    ['https://localhost.example.org/', /^Anyone/],
  ])('to %s says who can open it', (address, words) => {
    expect(whoCanOpen(new URL(address))).toMatch(words);
  });

  it('is refused when it is cut short, too long, or unpacks to too much', async () => {
    await expect(unpackLink(fixture('link-v1.txt').slice(0, -20))).rejects.toThrow('it is damaged or cut short');
    await expect(unpackLink(`#workspace=${'A'.repeat(100_001)}`)).rejects.toThrow('the limit of 100,000 characters');
    await expect(unpackLink(linkOf(' '.repeat(2_000_001)))).rejects.toThrow('the limit of 2 MB');
    const large = { ...fromStored(STORED), files: [createFile('a', ' '.repeat(2_000_000))] };
    await expect(packLink(large)).rejects.toThrow('the limit of 2 MB');
  });
});
