// A system file, or a list of ADFs, and a FileAccess -> the system that the configurator and the machine take
export { AdfLibrary, type CardFromAdf, cardFromAdf, isAdapterFile } from './cards.ts';
export type { JsonDocument } from './json.ts';
export { resolveAdfList, resolveContent, resolveSystem } from './resolve.ts';
export * from './system-file.ts';
export * from './types.ts';
