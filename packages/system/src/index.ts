// A system file, or a list of ADFs, and a FileAccess -> the system that the configurator and the machine take
export { type AdfGroup, arrange, boardAmong, resolveAdfList } from './adf-list.ts';
export type { JsonDocument } from './json.ts';
export { AdfLibrary, type CardFromAdf, cardFromAdf, isAdapterFile, isPlanarFile, withAtSign } from './library.ts';
export { resolveContent, resolveSystem } from './resolve.ts';
export * from './system-file.ts';
export * from './types.ts';
