export * from './arbitration/arbiters.ts';
export type { IsaBoardSide } from './board-side.ts';
export { IsaBus } from './bus.ts';
export * from './card.ts';
export type { IsaCycle, IsaMaster } from './cycles/cycle.ts';
export { AtDma } from './dma/at-dma.ts';
export { EisaDma } from './dma/eisa-dma.ts';
export { ExtendedDma } from './dma/extended-dma.ts';
export type { IsaMonitor } from './monitor/monitor.ts';
export * from './monitor/rules.ts';
export type { DmaWrap, IsaInterrupt, IsaLineChange, IsaLineName, IsaObserver, IsaRefresh } from './observer.ts';
export { type PinAnswer, showsAnswer } from './pins/command.ts';
export { cornerOfBoard, FAST_ISA_CORNERS, type IsaCorner, LATE_DATA_CORNER, SLOW_ISA_CORNER } from './pins/corners.ts';
export type { PlayedTransfer } from './pins/dma-player.ts';
export { IsaPinCard, type IsaPinCardOptions } from './pins/isa-pin-card.ts';
export {
  FIRST_LA_BIT,
  ISA_CARD_INPUTS,
  ISA_CARD_OUTPUTS,
  ISA_PIN_BITS,
  ISA_PIN_NAMES,
  type IsaPinModel,
  type IsaPinName,
} from './pins/isa-pins.ts';
export { CARD_LIMITS, GIVEN_LIMITS, type GivenId } from './pins/limits.ts';
export { ISA_DMA_CHANNELS, ISA_IRQS } from './slot.ts';
export * from './spec.ts';
export type { IsaEvent } from './trace/events.ts';
export { isaProbe } from './trace/probe.ts';
export { isaSignals } from './trace/signals.ts';
