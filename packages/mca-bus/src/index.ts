export {
  attributeToSlot,
  type Breach,
  CardError,
  checkedAudioLevel,
  type LogOptions,
  type Margin,
  type Plot,
  slotBit,
  TimingLog,
  type Trace,
  type TraceFilter,
  type TraceKind,
  type TraceMatch,
} from '@mca-kit/sim';
export { ARBITRATION_PORT, PROCESSOR_CYCLES } from './arbitration/arbitration-register.ts';
export * from './board.ts';
export type { BoardSide } from './board-side.ts';
export * from './card.ts';
export { Channel } from './channel.ts';
export { type Cycle, PROCESSOR_LEVEL } from './cycles/cycle.ts';
export { PARAMETERS, type Parameter, type ParameterId } from './cycles/parameters.ts';
export { ADAPTER_SETUP_PORT, BOARD_SETUP_PORT, CARD_SETUP, POS_BASE } from './cycles/setup.ts';
export { type CodeLocation, type Finding, MONITOR_RULES, type RuleName } from './monitor/rules.ts';
export type { Arbitration, LineChange, Observer } from './observer.ts';
export * from './pins/corners.ts';
export { PinCard, type PinCardOptions } from './pins/pin-card.ts';
export * from './pins/pin-model.ts';
export { POS2, POS5, POS5_NO_CHECK, PosRegisters, type SubaddressSpace } from './pos-registers.ts';
export { CHANNEL_IRQS } from './slot.ts';
export { CARDS_STATE, CHANNEL_STATE, isChannelAtRest, posRegistersLayout } from './state/channel.ts';
export { PIN_CARD_STATE } from './state/pin-card.ts';
export { RecordedCard } from './state/recorded-card.ts';
export { followLines, keepEvent, streamEvents, type TraceEvent } from './trace/events.ts';
export { matches as eventMatches } from './trace/filter.ts';
export { channelProbe, traceEdges, traceLog, traceVcd } from './trace/probe.ts';
export { SIGNALS } from './trace/signals.ts';
export { WaveformBuilder } from './trace/waveform.ts';
export type { LevelUse, Utilisation } from './utilisation.ts';
