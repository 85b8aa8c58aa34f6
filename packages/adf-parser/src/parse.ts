import { type Diagnostic, hasErrors } from './diagnostic.ts';
import { DiagnosticList } from './diagnostic-list.ts';
import { buildModel } from './model/build.ts';
import type { Adf } from './model/types.ts';
import { LineMap, replacing } from './source.ts';
import { matchesInCode } from './syntax/between-tokens.ts';
import { fault } from './syntax/faults.ts';
import { AdfGrammar } from './syntax/grammar.ts';
import { endOfText, scan } from './syntax/scanner.ts';
import { checkStructure } from './syntax/structure.ts';
import type { SyntaxNode, Token } from './syntax/tree.ts';
import { dropUnknownText } from './syntax/unknown-text.ts';
import { classifyWords } from './syntax/words.ts';
import { characterOfByteFF, type FileForm } from './text/decode.ts';

export interface ParsedAdf {
  readonly text: string;
  /** @internal Every token in file order, comments and unknown text included. */
  readonly tokens: readonly Token[];
  /** @internal */
  readonly tree: SyntaxNode;
  /** @internal How the file was saved, if that is known. */
  readonly form?: FileForm;
  readonly model: Adf;
  /** Faults of syntax only; `check` adds the other rules. */
  readonly diagnostics: readonly Diagnostic[];
}

let grammar: AdfGrammar | undefined;

/**
 * Never throws: broken text gives diagnostics and as much of the model as could be read. With `form`, which `decode`
 * gives, the checks also cover what only the bytes show, such as a byte order mark.
 */
export function parse(text: string, form: FileForm | undefined): ParsedAdf;
export function parse(text: string): ParsedAdf;
export function parse(text: string, form?: FileForm): ParsedAdf {
  // `texts.map(parse)` passes an index.
  const whole = parseText(text, typeof form === 'object' ? form : undefined);
  return (whole.diagnostics.length > 0 && endedEarly(whole)) || whole;
}

/** Between two statements, the Setup program takes the byte FFh for the end of the file, and keeps what it has read. */
function endedEarly(whole: ParsedAdf): ParsedAdf | undefined {
  const { text, form } = whole;
  const character = form && characterOfByteFF(form.encoding);
  const [start] = character ? matchesInCode(whole, new RegExp(character, 'g')) : [];
  const head = start === undefined ? undefined : parseText(text.slice(0, start), form);
  if (!head || hasErrors(head.diagnostics)) return undefined;
  const lines = new LineMap(text);
  const source = lines.range(start, start + 1);
  const rest = text.slice(start, endOfText(text));
  const losesText = whole.tokens.some((token) => token.kind !== 'comment' && token.source.start > start);
  const found = fault('pasted-character', {
    message: `the Setup program takes this byte FFh for the end of the file${losesText ? ', and reads nothing after it' : ''}`,
    source,
    fix: { title: 'Use a plain space', safe: !losesText, edits: [replacing(source, ' ')] },
    setup: undefined,
  });
  return {
    ...head,
    text,
    tokens: [...head.tokens, { kind: 'unknown', text: rest, source: lines.range(start, start + rest.length) }],
    diagnostics: [...head.diagnostics, losesText ? found : { ...found, severity: 'warning' }],
  };
}

function parseText(text: string, form: FileForm | undefined): ParsedAdf {
  const faults = new DiagnosticList();
  const tokens = scan(text, faults, form?.tail);
  const code = tokens.filter(({ kind }) => kind !== 'comment');
  classifyWords(code);
  const known = dropUnknownText(code, faults);
  grammar ??= new AdfGrammar();
  const tree = grammar.parse(known, faults);
  const endIsHidden = known.gaps.has(known.tokens.length) || faults.has('nesting-too-deep');
  for (const found of checkStructure(tree, endIsHidden)) faults.add(found);
  return { text, tokens, tree, form, model: buildModel(tree), diagnostics: faults.inFileOrder() };
}
