export { EisaCard } from './ami-enterprise/eisa-card.ts';
export type { StockCards, StockPlace } from './cards/stock-cards.ts';
export { CONFIGURATION_RAM_BYTES } from './configuration-ram.ts';
export type { HardwareFault } from './faults.ts';
export { AT_POST_ERRORS, type AtPostCard } from './firmware/index.ts';
export { IsaMachine, type IsaMachineOptions } from './machine.ts';
