export * from './decoders.ts';
export * from './plan.ts';
export * from './scripts.ts';
export * from './sources.ts';
export * from './text.ts';
