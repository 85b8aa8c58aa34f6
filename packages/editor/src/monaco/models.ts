import { effect, type Signal, signal } from '@preact/signals';
import type { WorkspaceFile } from '../workspace/file.ts';
import { editedUnseen, update, workspace } from '../workspace/store.ts';
import { changeFile, findFile } from '../workspace/workspace.ts';
import { monaco } from './api.ts';
import { uriOf } from './convert.ts';
import { LANGUAGE } from './grammar.ts';

interface OpenModel {
  readonly model: monaco.editor.ITextModel;
  /** What the model holds, so that most changes of the workspace cost one comparison a file. */
  text: string;
}

/** A signal, so that a view that asked for a model too early hears when it comes. */
const open: Signal<ReadonlyMap<string, OpenModel>> = signal(new Map());

export function modelOf(name: string | undefined): monaco.editor.ITextModel | undefined {
  return name === undefined ? undefined : open.value.get(name)?.model;
}

export function allModels(): (readonly [name: string, model: monaco.editor.ITextModel])[] {
  return [...open.value].map(([name, { model }]) => [name, model]);
}

/** Keeps one text model for each file. Typing flows to the workspace, and any other change of text flows back. */
export function followFiles(): void {
  effect(() => {
    const { files } = workspace.value;
    const before = open.peek();
    const after = new Map(files.map((file) => [file.name, before.get(file.name) ?? createModel(file)]));
    const closed = [...before].filter(([name]) => !after.has(name));
    for (const [, { model }] of closed) model.dispose();
    if (closed.length > 0 || after.size !== before.size) open.value = after;

    for (const { name, text } of files) {
      const known = after.get(name);
      if (known && known.text !== text) replaceText(known, text);
    }
  });
}

function createModel({ name, text, isSource }: WorkspaceFile): OpenModel {
  const model = monaco.editor.createModel(text, isSource ? 'plaintext' : LANGUAGE, uriOf(name));
  model.setEOL(monaco.editor.EndOfLineSequence.LF);
  const known: OpenModel = { model, text };
  model.onDidChangeContent(() => {
    known.text = model.getValue(monaco.editor.EndOfLinePreference.LF, true);
    const current = workspace.peek();
    if (name !== current.activeFile && findFile(current, name)?.text !== known.text) editedUnseen.add(name);
    update(changeFile, name, { text: known.text });
  });
  return known;
}

/** As one edit, so that Undo brings back what was there. */
function replaceText({ model }: OpenModel, text: string): void {
  model.pushStackElement();
  model.pushEditOperations([], [{ range: model.getFullModelRange(), text }], () => null);
  model.pushStackElement();
}
