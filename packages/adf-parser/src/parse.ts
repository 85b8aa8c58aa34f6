import type { Diagnostic } from './diagnostic.ts';
import { DiagnosticList } from './diagnostic-list.ts';
import { buildModel } from './model/build.ts';
import type { Adf } from './model/types.ts';
import { AdfGrammar } from './syntax/grammar.ts';
import { scan } from './syntax/scanner.ts';
import { checkStructure } from './syntax/structure.ts';
import type { SyntaxNode, Token } from './syntax/tree.ts';
import { dropUnknownText } from './syntax/unknown-text.ts';
import { classifyWords } from './syntax/words.ts';
import type { FileForm } from './text/decode.ts';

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
export function parse(text: string, form?: FileForm): ParsedAdf {
  const faults = new DiagnosticList();
  const tokens = scan(text, faults);
  const code = tokens.filter(({ kind }) => kind !== 'comment');
  classifyWords(code);
  const known = dropUnknownText(code, faults);
  grammar ??= new AdfGrammar();
  const tree = grammar.parse(known, faults);
  const endIsHidden = known.gaps.has(known.tokens.length) || faults.has('nesting-too-deep');
  for (const found of checkStructure(tree, endIsHidden)) faults.add(found);
  return { text, tokens, tree, form, model: buildModel(tree), diagnostics: faults.inFileOrder() };
}
