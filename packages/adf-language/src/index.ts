// One language service with no editor inside. Parse a file once into an AdfDocument; each feature takes the document,
// and perhaps the system around it, and gives data in the shapes of the Language Server Protocol.
export { type AdfCompletion, type CompletionOptions, completions } from './completion.ts';
export { COMPLETION_TRIGGERS } from './completion-context.ts';
export { ARBITRATION_LEVELS, IRQ_LINES } from './completion-values.ts';
export { ConfiguredSystem, type EditedCard } from './configured-system.ts';
export { diagnose, unfiledProblems } from './conflicts.ts';
export type { AdfDiagnostic } from './diagnostics.ts';
export { AdfDocument, toRange } from './document.ts';
export { codeActions, formattingEdits } from './fixes.ts';
export { type AdfHover, hover } from './hover.ts';
export type { JumperedSystem } from './jumpered-system.ts';
export { posPort, slotList } from './notation.ts';
export { foldingRanges, outline } from './outline.ts';
export { references } from './references.ts';
export type { Surroundings } from './users.ts';
export { type ChoiceHint, verdicts } from './verdicts.ts';
