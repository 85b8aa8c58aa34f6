import { type Fix, format, harmlessFixes, type TextEdit as OffsetEdit } from '@mca-kit/adf-parser';
import { type CodeAction, CodeActionKind, type Range, type TextEdit } from 'vscode-languageserver-types';
import type { ConfiguredSystem } from './configured-system.ts';
import { conflictFixes } from './conflict-fixes.ts';
import { fromFinding } from './diagnostics.ts';
import { type AdfDocument, touches } from './document.ts';

/** Each is tried before it is offered, and no menu shows more. */
const MAX_QUICK_FIXES = 20;

/** The fixes of the findings and conflicts that a range touches, and one action that makes every safe fix in the file. */
export function codeActions(document: AdfDocument, range: Range, system?: ConfiguredSystem): CodeAction[] {
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const touched = document.findings.filter(({ fix, source }) => fix && touches(source, start, end));
  const actions = touched.slice(0, MAX_QUICK_FIXES).flatMap((finding): CodeAction[] => {
    const { fix } = finding;
    if (!fix || harmlessEdits(document, [fix]).length === 0) return [];
    const diagnostics = [fromFinding(document, finding)];
    return [
      { ...action(document, fix.title, fix.edits), kind: CodeActionKind.QuickFix, diagnostics, isPreferred: true },
    ];
  });
  if (system) actions.push(...conflictFixes(document, range, system));
  const safe = harmlessEdits(
    document,
    document.findings.flatMap(({ fix }) => (fix?.safe ? fix : [])),
  );
  if (safe.length === 0) return actions;
  return [...actions, { ...action(document, 'Make all safe fixes', safe), kind: CodeActionKind.SourceFixAll }];
}

/** The edits of as many of the fixes as add no finding. */
function harmlessEdits({ parsed, checkOptions }: AdfDocument, fixes: readonly Fix[]): OffsetEdit[] {
  return harmlessFixes(parsed, fixes, checkOptions).flatMap(({ edits }) => edits);
}

function action(document: AdfDocument, title: string, edits: readonly OffsetEdit[]): CodeAction {
  const changes = edits.map(({ start, end, text }) => ({ range: document.rangeOf(start, end), newText: text }));
  return { title, edit: { changes: { [document.uri]: changes } } };
}

/** What `mca fmt` would do. A file with a syntax error is left alone. */
export function formattingEdits(document: AdfDocument): TextEdit[] {
  const newText = format(document.text);
  if (newText === undefined || newText === document.text) return [];
  return [{ range: document.rangeOf(0, document.text.length), newText }];
}
