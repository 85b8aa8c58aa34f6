// bytes -> decode -> text -> parse -> tokens, tree and model -> check -> diagnostics with fixes

export { CARD_ENABLE, FIRST_POS_PORT, irqLine, MAX_POS_BYTES, OPTION_BYTES, ROM_AREA } from './architecture.ts';
export { check, checkWithNotes, isAlwaysShown, unreadable } from './check.ts';
export * from './diagnostic.ts';
export { adfFileName, classifyFileName, isAdapterName, isProgramFile, kindOf } from './file-names.ts';
export { applyFixes, checkWithTriedFixes, type FixOptions, type FixResult, harmlessFixes } from './fix.ts';
export { format, formatParsed } from './format/format.ts';
export { MAX_FILE_BYTES } from './limits.ts';
export { type BitUse, posBitMap } from './model/bit-map.ts';
export { type AdfChange, compare } from './model/compare.ts';
export { describeConditions, resolveConditions, type Symbols } from './model/conditions.ts';
export { describeBits, describePattern, describeResources } from './model/describe.ts';
export { formatBits, formatId, formatPattern } from './model/notation.ts';
export * from './model/queries.ts';
export type * from './model/types.ts';
export { unselectedValues } from './model/unselected-values.ts';
export { type ParsedAdf, parse } from './parse.ts';
export { BOARD_MEMORY, BOARD_PORTS } from './rules/board-overlap.ts';
export { describeCircumstances, visibleText } from './rules/examples.ts';
export type { CheckOptions, Dialect, Rule, RuleExample } from './rules/rule.ts';
export { MAX_NAME_CHARACTERS } from './rules/strings.ts';
export { RULE_TOPICS, RULES } from './rules/table.ts';
export { leavesModelWhole, mendForSetup, setupFindings, setupStop } from './setup-program.ts';
export { applyEdits, FILE_START, LineMap, type SourceRange, type TextEdit } from './source.ts';
export { KEYWORDS, type Keyword } from './syntax/keywords.ts';
export { rangeInAdf } from './syntax/literals.ts';
export type { SyntaxNode, Token, TokenKind } from './syntax/tree.ts';
export {
  type DecodedFile,
  DecodeError,
  decode,
  type FileForm,
  type LineEnd,
} from './text/decode.ts';
export { type EncodedFile, encode, type Misfit, toDosForm } from './text/encode.ts';
export * from './text/encodings.ts';
