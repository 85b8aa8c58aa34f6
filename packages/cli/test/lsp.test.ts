import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  createMessageConnection,
  type Diagnostic,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { MCA, ROOT } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const caseText = (path: string) => readFileSync(join(ROOT, 'test/fixtures/cases', path), 'utf8');
const range = (line: number, from: number, to: number) => ({
  start: { line, character: from },
  end: { line, character: to },
});

async function startServer() {
  const child = spawn(process.execPath, [MCA, 'lsp', '--stdio']);
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const published = new Map<string, Diagnostic[]>();
  connection.onNotification(
    'textDocument/publishDiagnostics',
    ({ uri, diagnostics }) =>
      void published.set(
        uri,
        diagnostics.filter(({ code }) => code !== 'required-field'),
      ),
  );
  connection.listen();
  onTestFinished(() => {
    connection.dispose();
    child.kill();
  });
  const capabilities = { textDocument: { completion: { completionItem: { snippetSupport: true } } } };
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities });
  await connection.sendNotification('initialized', {});
  return {
    child,
    connection,
    ask: (method: string, uri: string, params = {}) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...params }),
    open: (uri: string, text: string) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'adf', version: 1, text },
      }),
    change: (uri: string, version: number, change: object) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [change],
      }),
    shows: (uri: string, expected: object[]) =>
      vi.waitFor(() => expect(published.get(uri)).toMatchObject(expected), { timeout: 60_000 }),
  };
}

describe('mca lsp --stdio', () => {
  it('serves one file from open to exit', async () => {
    const { child, connection, ask, open, change, shows } = await startServer();
    const uri = 'untitled:card';
    await open(
      uri,
      'AdapterId 6A01h\r\nAdapterName "Card"\r\nNumBytes 1\r\nFixedResources\r\npos[0]=XXXXXXXXb io 0220-022fh\r\n',
    );
    await shows(uri, [{ code: 'mixed-radix-range', severity: 2, source: 'mca' }]);

    const hover = await ask('hover', uri, { position: { line: 4, character: 21 } });
    expect(hover).toMatchObject({ contents: { value: expect.stringContaining('DCh') }, range: range(4, 20, 24) });
    const items = await ask('completion', uri, { position: { line: 5, character: 0 } });
    expect(items).toContainEqual(expect.objectContaining({ label: 'NamedItem', insertTextFormat: 2 }));
    expect(await ask('documentSymbol', uri)).toMatchObject([{ name: 'Card' }, { name: 'FixedResources' }]);
    expect(await ask('foldingRange', uri)).toEqual([{ startLine: 3, endLine: 4 }]);
    const formatted = await ask('formatting', uri, { options: { tabSize: 2, insertSpaces: true } });
    expect(formatted).toMatchObject([{ newText: expect.stringMatching(/^([^\r\n]*\r\n)+$/) }]);

    const [fix] = (await ask('codeAction', uri, { range: range(4, 21, 21), context: { diagnostics: [] } })) as never[];
    const [{ range: where, newText }] = (
      fix as { edit: { changes: Record<string, { range: object; newText: string }[]> } }
    ).edit.changes[uri];
    await change(uri, 2, { range: where, text: newText });
    await shows(uri, []);

    await change(uri, 3, { range: range(2, 0, 8), text: 'NumByets' });
    await shows(uri, [{ severity: 1, range: range(2, 0, 8), message: expect.stringContaining('NumBytes') }]);
    await connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
    await shows(uri, []);
    expect(await ask('hover', uri, { position: { line: 0, character: 0 } })).toBeNull();

    await connection.sendRequest('shutdown');
    await connection.sendNotification('exit');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it('finds conflicts with the other cards of a system.json, open or not', async () => {
    const [flexible, fixed] = [caseText('first-fit-trap/@6A03.adf'), caseText('first-fit-trap/@6A04.adf')];
    const layout = (first: string, second: string) =>
      JSON.stringify({ setup: '1987', slots: { 1: { adf: first }, 2: { adf: second } } });
    const folder = scratch({
      'system.json': layout('cards/@6A03.adf', '@6A04.adf'),
      'cards/@6A03.adf': flexible,
      '@6A04.adf': fixed,
    });
    const [first, second] = ['cards/@6A03.adf', '@6A04.adf'].map((name) => pathToFileURL(join(folder, name)).href);
    const { connection, ask, open, change, shows } = await startServer();

    await open(first, flexible);
    const link = { location: { uri: second, range: range(3, 36, 51) } };
    await shows(first, [{ code: 'conflict', range: range(4, 37, 52), relatedInformation: [link] }]);
    expect(await ask('inlayHint', first, { range: range(4, 0, 99) })).toMatchObject([
      { label: '✓ chosen, blocks slot 2' },
    ]);
    const where = { position: { line: 4, character: 40 }, context: { includeDeclaration: false } };
    expect(await ask('references', first, where)).toEqual([link.location]);

    await open(second, fixed.replace('0ca000h-0cbfffh', '0cc000h-0cffffh'));
    await shows(first, []);
    await change(second, 2, { text: fixed });
    await shows(second, [{ code: 'other-setup' }, { code: 'conflict', range: range(3, 36, 51) }]);

    writeFileSync(join(folder, 'system.json'), layout('@6A04.adf', 'cards/@6A03.adf'));
    await connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] });
    await shows(second, []);

    const warnings: string[] = [];
    connection.onNotification('window/showMessage', ({ message }) => void warnings.push(message));
    writeFileSync(join(folder, 'system.json'), '{ "slots": ');
    for (const _save of [1, 2]) {
      await connection.sendNotification('textDocument/didSave', { textDocument: { uri: first } });
      const hints = await ask('inlayHint', first, { range: range(5, 0, 99) });
      expect(hints).toMatchObject([{ label: '✓ chosen' }]);
    }
    expect(warnings).toEqual([expect.stringContaining('system.json:1:')]);
  });
});
