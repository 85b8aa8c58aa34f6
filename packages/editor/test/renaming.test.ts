import { expect, it } from 'vitest';
import { cardFilesOf } from '../src/workspace/card-files.ts';
import { createFile, createSource, isUnsaved, openFile } from '../src/workspace/file.ts';
import { renameFile } from '../src/workspace/renaming.ts';
import { systemFileOf, withSystemFile } from '../src/workspace/system-file.ts';
import { EMPTY_WORKSPACE, moveCard } from '../src/workspace/workspace.ts';

const FILES = [createFile('@6A01.adf', ''), createSource('rtl/a.v', ''), createSource('pins.json', '')];
const PATHS = [
  ['cards\\@6A01.adf', '@6A01.adf'],
  ['6A01', '@6A01.adf'],
] as const;
const system = (adf: string, id: string, model: string) =>
  `{\r\n "slots": { "1": {"adf":"cards\\\\${adf}", "model":["./rtl/${model}","b.v"], "pins":"pins.json"},\r\n  "2": {"id": "${id}", "options": {"id": "6A01"}} }\r\n}`;
const opened = () =>
  withSystemFile(
    { ...EMPTY_WORKSPACE, files: FILES },
    openFile('system.json', Buffer.from(system('@6A01.adf', '6A01', 'a.v'))),
    PATHS,
  );

it('changes a name and an ID in the system.json, and no other character', () => {
  const renamed = renameFile(renameFile(opened(), '@6A01.adf', '@6A02.adf'), 'rtl/a.v', 'rtl/top.v');
  expect(renamed.system?.file.savedText).toBe(system('@6A02.adf', '6A02', 'top.v'));
  expect(isUnsaved(systemFileOf(renamed)!)).toBe(false);
  expect([cardFilesOf(renamed, 1), renamed.slots[2]]).toMatchObject([
    { adf: '@6A02.adf', model: ['rtl/top.v', 'b.v'], pinMap: 'pins.json' },
    { file: '@6A02.adf' },
  ]);
});

it('leaves an unsaved move of a card unsaved', () => {
  const renamed = renameFile(moveCard(opened(), 1, 5), '@6A01.adf', '@6A02.adf');
  expect(renamed.system?.file.savedText).toBe(system('@6A02.adf', '6A02', 'a.v'));
  expect(JSON.parse(systemFileOf(renamed)!.text).slots[5].adf).toBe('cards\\@6A02.adf');
});

it('gives a path to a slot that found the file by its ID, if the new name tells no ID', () => {
  const { slots } = JSON.parse(renameFile(opened(), '@6A01.adf', 'timer.adf').system!.file.savedText);
  expect(slots[2]).toMatchObject({ id: '6A01', adf: 'cards\\timer.adf' });
});
