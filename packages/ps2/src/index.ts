export { Machine, type MachineOptions } from './machine.ts';
export { POST_ERRORS, type PostCard } from './post-card.ts';
export { fillRom, interleaveRom, RomError } from './rom.ts';
