import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { DocumentSymbol, TextEdit } from 'vscode-languageserver-types';
import * as language from '../src/index.ts';
import { HEADER, systemOf, withCursor } from './support.ts';

const TEXT = `; one
; two
${HEADER}FixedResources
  pos[0]=XXXXXXXXb int 5
Begin
NamedItem Prompt "Base"
  Choice "300h" pos[0]=XXXXXX0Xb io 0300h-0307h
  Choice "" pos[0]=XXXXXX1Xb
  Help "Where the
  ports are."
End
`;

const edited = (text: string, edits: TextEdit[]) =>
  TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

describe('structure', () => {
  const document = new language.AdfDocument('first', TEXT);

  it('outlines the card', () => {
    const names = ({ name, children = [] }: DocumentSymbol): unknown =>
      children.length ? { [name]: children.map(names) } : name;
    expect(language.outline(document).map(names)).toEqual([
      'First',
      'FixedResources',
      { 'Device 1': [{ Base: ['300h', '(unnamed)'] }] },
    ]);
  });

  it('folds comments, statements and long strings', () => {
    const lines = language.foldingRanges(document).map(({ startLine, endLine }) => [startLine + 1, endLine + 1]);
    expect(lines).toEqual([
      [1, 2],
      [6, 7],
      [8, 14],
      [9, 13],
      [12, 13],
    ]);
  });
});

it('shows a note as information', () => {
  const document = new language.AdfDocument('first', `${HEADER}FixedResources pos[0]=XXXXXXX1b int 5`);
  expect(language.diagnose(document)).toMatchObject([{ code: 'card-enable-bit', severity: 3 }]);
});

describe('edits', () => {
  it('offer the fix under the cursor, and no other', () => {
    const { document, position } = withCursor(`${HEADER}FixedResources pos[0]=XXXXXXXXb io 02‸20-022fh 0240-024fh`);
    const [fix, ...others] = language.codeActions(document, { start: position, end: position });
    expect(edited(document.text, fix.edit!.changes!.first)).toContain('io 0220h-022fh 0240-024fh');
    expect(others).toEqual([]);
  });

  it('offer no fix that would add a finding', () => {
    const { document, position } = withCursor(`${HEADER}FixedResources pos[0]=XXXXXXXXb io 01‸00-0107`);
    expect(document.findings.filter(({ fix }) => fix)).toHaveLength(1);
    expect(language.codeActions(document, { start: position, end: position })).toEqual([]);
  });

  it('make all safe fixes at once', () => {
    const document = new language.AdfDocument('first', 'AdapterId\u00a06A01h\r\nAdapterName “First”\r\nNumBytes 2\r\n');
    const all = language.codeActions(document, document.rangeOf(0, 0)).find(({ kind }) => kind === 'source.fixAll');
    expect(edited(document.text, all!.edit!.changes!.first)).toBe(HEADER.replaceAll('\n', '\r\n'));
  });

  it('format a sound file, and leave a broken one alone', () => {
    const untidy = 'adapterid 6A01h adaptername "First" numbytes 2';
    const tidy = edited(untidy, language.formattingEdits(new language.AdfDocument('first', untidy)));
    expect(tidy.trim().split('\n')).toHaveLength(3);
    expect(language.formattingEdits(new language.AdfDocument('first', `${untidy} Choice`))).toEqual([]);
  });
});

it('answers every question about any damaged text, with ranges inside it', () => {
  const damage = fc.tuple(
    fc.nat(TEXT.length),
    fc.nat(30),
    fc.constantFrom('', '"', '\r', '(', '-', 'If ', 'pos[9', '😀'),
  );
  fc.assert(
    fc.property(damage, ([at, length, inserted]) => {
      const text = TEXT.slice(0, at) + inserted + TEXT.slice(at + length);
      const document = new language.AdfDocument('first', text);
      const system = systemOf([document, document], { 1: { Base: '300h' } });
      const here = document.rangeOf(at, at);
      const ranges = [
        ...language.diagnose(document, system).map(({ range }) => range),
        ...language.outline(document).map(({ range }) => range),
        ...language.completions(document, here.start, { system }).map(({ textEdit }) => textEdit.range),
        ...language.codeActions(document, here).flatMap(({ edit }) => edit!.changes!.first.map(({ range }) => range)),
        ...language.verdicts(document, system).map(({ position }) => ({ start: position, end: position })),
        language.hover(document, here.start, { system })?.range ?? here,
      ];
      const reference = TextDocument.create('', '', 0, text);
      for (const position of ranges.flatMap(({ start, end }) => [start, end])) {
        expect(reference.positionAt(reference.offsetAt(position))).toEqual(position);
      }
    }),
    { seed: 8, numRuns: 200 },
  );
});
