export { Machine, type MachineOptions } from './machine.ts';
export type { PostCard } from './post-card.ts';
export { describePostError, errorsOnIbmScreen, IBM_POST_ERRORS, POST_ERRORS } from './post-errors.ts';
export { fillRom, RomError } from './rom.ts';
export { hasResetJump, joinOptionRom, joinSystemRom } from './rom-chips.ts';
