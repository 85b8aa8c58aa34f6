import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cardFilesOf } from '../src/workspace/card-files.ts';
import { bytesToSave, openFile, openSource } from '../src/workspace/file.ts';
import { forSharing, fromStored, toStored } from '../src/workspace/stored.ts';
import { namesOffDisk, newSystemText, systemFileOf, withSystemFile } from '../src/workspace/system-file.ts';
import {
  EMPTY_WORKSPACE,
  moveCard,
  setCard,
  setChoices,
  setMachine,
  setPlanar,
  setSwitch,
  type Workspace,
} from '../src/workspace/workspace.ts';

const opened = (text: string) =>
  withSystemFile(EMPTY_WORKSPACE, openFile('system.json', Buffer.from(text)), [['../option.img', 'option.img']]);
const saved = (workspace: Workspace) => Buffer.from(bytesToSave(systemFileOf(workspace)!)).toString();

describe('a file that a system.json names', () => {
  const TEXT =
    '{"slots":{"1":{"adf":"cards\\\\Net.ADF"},"2":{"id":"6A0B"},"3":{"adf":"TWIN.ADF"},"4":{"adf":"et.adf"}}}';
  const files = ['NET.adf', '@6a0b.adf', 'twin.adf', 'TWIN.ADF'].map((name) => openFile(name, new Uint8Array()));
  const dropped = () => withSystemFile({ ...EMPTY_WORKSPACE, files }, openFile('system.json', Buffer.from(TEXT)));

  it('is the open one of that name in any case, and the exact one if there are two', () => {
    expect([1, 2, 3, 4].map((slot) => dropped().slots[slot]?.file)).toEqual([
      'NET.adf',
      '@6a0b.adf',
      'TWIN.ADF',
      'et.adf',
    ]);
  });

  it('keeps its spelling in a save', () => {
    expect(saved(dropped())).toBe(TEXT);
  });
});

describe('a saved system.json', () => {
  it('that was plain ASCII takes an accent as UTF-8', () => {
    const workspace = setChoices(opened('{"slots":{"1":{"id":"6A01"}}}'), 1, { Größe: '5 €' });
    expect(saved(workspace)).toBe('{"slots":{"1":{"id":"6A01","choices":{"Größe":"5 €"}}}}');
  });

  it('keeps the memory only if the new machine holds it', () => {
    const onModel80 = (memory: number) =>
      saved(setMachine(opened(`{"machine":"8565","memory":${memory}}`), '8580-071'));
    expect([onModel80(1), onModel80(8)]).toEqual(['{"machine":"8580-071","memory":1}', '{"machine":"8580-071"}']);
  });

  it("finds an ADF by its image's path, and knows which ADFs have no place on disk", () => {
    const first = setCard(opened('{"slots":{"8":{"id":"6A08"}}}'), 1, { file: 'option.img/@6A01.ADF', choices: {} });
    const workspace = setCard(first, 2, { file: 'new.adf', choices: {} });
    expect(saved(workspace)).toBe(
      '{"slots":{"1":{"adf":"../option.img/@6A01.ADF"},"2":{"adf":"new.adf"},"8":{"id":"6A08"}}}',
    );
    expect(namesOffDisk(workspace)).toEqual(['new.adf']);
  });

  it('keeps the board as it is written, until another is chosen', () => {
    const text =
      '{"board":{"adf":"../option.img","id":"FE20","slots":[ "16-bit" ],"symbols":{"submodel":12}},"memory":12}';
    const workspace = fromStored(JSON.parse(JSON.stringify(toStored(opened(text)))));
    expect(saved(workspace)).toBe(text);
    expect(saved(setPlanar(workspace, 'option.img/PFE21.ADF'))).toBe('{"board":{"adf":"../option.img/PFE21.ADF"}}');
    expect(saved(setMachine(workspace, '8565'))).toBe('{"machine":"8565"}');
  });

  it('is made afresh for a workspace that came from none', () => {
    const workspace = setCard(EMPTY_WORKSPACE, 3, { builtIn: 'esdi', image: 'disk.img', choices: {} });
    expect(JSON.parse(newSystemText(workspace, 'boot.img'))).toEqual({
      machine: '8580-071',
      slots: { 3: { card: 'esdi', image: 'disk.img' } },
      diskettes: ['boot.img'],
    });
  });
});

describe('a system on ISA', () => {
  const text = (slot: number, switches = '"cacheModule":false,"startSlow":true') =>
    `{"machine":"ami-enterprise","memory":96,"board":{"switches":{${switches}}},"slots":{"${slot}":{"card":"dual-async"}}}`;
  const stored = (workspace: Workspace) => fromStored(JSON.parse(JSON.stringify(toStored(workspace))));

  it('keeps its machine, memory and switches through a reload, a save and a link', () => {
    const workspace = stored(opened(text(1)));
    expect([saved(workspace), saved(moveCard(workspace, 1, 2))]).toEqual([text(1), text(2)]);
    expect(saved(setSwitch(workspace, 'cacheModule', true))).toBe(text(1, '"startSlow":true'));
    expect(JSON.parse(newSystemText(stored(forSharing(workspace)), undefined))).toEqual(JSON.parse(text(1)));
    expect(toStored(workspace)).toMatchObject({ version: 2 });
  });

  it('opens as it was stored in format 2', () => {
    const fixture = JSON.parse(readFileSync(new URL('fixtures/workspace-v2-isa.json', import.meta.url), 'utf8'));
    expect(JSON.parse(newSystemText(fromStored(fixture), undefined))).toEqual(JSON.parse(text(1)));
  });

  it("runs a card's ISA design in place of its model, and a link keeps the model", () => {
    const sources = { 'card.ts': '', 'verify.ts': '', 'waivers.json': '', 'isa/old.v': '', 'verify.isa.ts': '' };
    const files = Object.entries({ ...sources, 'pins.isa.json': '{"files":["isa/old.v"]}' }).map(([name, content]) =>
      openSource(name, Buffer.from(content)),
    );
    const ps2 = setCard({ ...EMPTY_WORKSPACE, files }, 1, { file: '@6A01.adf', model: ['card.ts'], choices: {} });
    const isa = stored(forSharing(setMachine(ps2, 'ami-386xt')));
    expect([isa, setMachine(isa, '8565')].map((each) => cardFilesOf(each, 1))).toMatchObject([
      { kind: 'verilog', model: ['isa/old.v'], pinMap: 'pins.isa.json', script: 'verify.isa.ts', waivers: undefined },
      { kind: 'typescript', model: ['card.ts'], pinMap: undefined, script: 'verify.ts', waivers: 'waivers.json' },
    ]);
  });
});
