import { adfFileName, formatId } from '@mca-kit/adf-parser';
import { runEditorCommand } from '../monaco/editor.ts';
import { newCardText } from '../workspace/example.ts';
import { createFile, createSource } from '../workspace/file.ts';
import { openAsNew } from '../workspace/keeper.ts';
import { withModelBeside } from '../workspace/models.ts';
import { addCard } from '../workspace/open.ts';
import { workspace } from '../workspace/store.ts';
import { EMPTY_WORKSPACE } from '../workspace/workspace.ts';

const FIRST_NEW_ID = 0x6a00;

/** The card that `mca new` writes, alone in a new workspace. */
export async function newCard(isVerilog: boolean = false): Promise<void> {
  const { timerCardSources } = await import('@mca-kit/adapter-kit/starter');
  const { adfName, adfText, sources } = timerCardSources(FIRST_NEW_ID, isVerilog);
  const files = [createFile(adfName, adfText), ...Object.entries(sources).map((source) => createSource(...source))];
  const slots = { 1: { file: adfName, choices: {} } };
  openAsNew(withModelBeside({ ...EMPTY_WORKSPACE, files, slots, activeFile: adfName }), 'The card');
  runEditorCommand('cursorTop');
}

/** One more card for this machine, which is an ADF alone. */
export function newAdf(): void {
  const taken = new Set(workspace.peek().files.map(({ name }) => name.toUpperCase()));
  let id = FIRST_NEW_ID;
  while (taken.has(adfFileName(id))) id++;
  addCard(createFile(adfFileName(id), newCardText(formatId(id))));
  runEditorCommand('cursorTop');
}
