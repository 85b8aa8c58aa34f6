// One system on two machines: where they differ, and the porting hazards that they show.
export { ComparedRun } from './compared-run.ts';
export * from './comparison.ts';
export type { Pair, TextDifference, TrafficDifference } from './differences.ts';
export { HAZARDS, type HazardName } from './hazards.ts';
export type { StreamKind, TrafficByte } from './traffic.ts';
