export { sourceCandidates } from '../modules/import-file.ts';
export {
  findCardFiles,
  findIsaDesign,
  findScript,
  findWaiverFile,
  type IsaDesignFiles,
  loadScript,
  refuseChannelDesign,
} from './card-folder.ts';
export { findDesignNotRun, findLogicNotRun, kindOfFile, unusedDesignFiles } from './design-files.ts';
export { compileFromMemory, loadAdapter, loadIsaDesign, readDesignPorts } from './load-adapter.ts';
export { describeThrown, ModelError, shownPath } from './model-error.ts';
export { type BenchOptions, type OpenBench, openBench } from './open-bench.ts';
export { filesStarted, loadForSlot, type UserFrame, userFrames } from './user-frames.ts';
export { isFile, provideKit } from './user-modules.ts';
export { SimulationHang, watchSimulators } from './verilog/simulator.ts';
