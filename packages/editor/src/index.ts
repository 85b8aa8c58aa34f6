export * from './serving/names.ts';
export * from './serving/protocol.ts';
