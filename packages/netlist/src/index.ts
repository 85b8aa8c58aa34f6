// Verilog source -> the text that Yosys reads; Yosys's netlist -> a running design
export { compileNetlist, type Netlist, type Program, renumbered } from './compile/program.ts';
export * from './design.ts';
export { SIMULATION_STATE } from './saved.ts';
export { Simulation } from './simulation.ts';
export type { Loss } from './source/losses.ts';
export type { SourceFile } from './source/preprocess.ts';
export { Source, type SourceModule } from './source/source.ts';
export { explainYosysError, lossesInLog, SYNTAX_ADVICE, unknownModuleAdvice, YOSYS_INPUT } from './source/yosys-log.ts';
