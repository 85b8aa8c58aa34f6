export * from './bios/checkpoints.ts';
export { KEYBOARD_DATA_PORT, PcBoard, type PcFittings } from './board.ts';
export type * from './devices.ts';
export { GuestFaults } from './guest-faults.ts';
export { SPEAKER_SAMPLE_HZ, Speaker } from './logic/speaker.ts';
export * from './memory-map.ts';
export type { PortWatcher, RunResult } from './processor-link.ts';
