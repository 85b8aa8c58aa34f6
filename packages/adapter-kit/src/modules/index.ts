// Loading a user's card where there is no Node.
export { netlistAdapter } from '../verilog/card.ts';
export { netlistIsaDesign } from '../verilog/isa-design.ts';
export { completePinMap } from '../verilog/pin-map.ts';
export { importAdapter, importChips, importScript } from './card-exports.ts';
export { type KitEntries, ModelError, type ModuleHost } from './host.ts';
export { withCheckedNames } from './import-file.ts';
