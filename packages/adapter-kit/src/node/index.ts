export { findCardFiles, findScript, loadScript } from './card-folder.ts';
export { loadAdapter } from './load-adapter.ts';
export { describeThrown, ModelError } from './model-error.ts';
export { type BenchOptions, type OpenBench, openBench } from './open-bench.ts';
export { filesStarted, loadForSlot, type UserFrame, userFrames } from './user-frames.ts';
export { isFile, provideKit } from './user-modules.ts';
export { SimulationHang, watchSimulators } from './verilog/simulator.ts';
