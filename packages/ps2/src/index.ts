export { CHECKPOINTS, type CheckpointName, POST_ERRORS } from './firmware/checkpoints.ts';
export { Machine, type MachineOptions } from './machine.ts';
export type { PostCard } from './post-card.ts';
export { fillRom, interleaveRom, RomError } from './rom.ts';
