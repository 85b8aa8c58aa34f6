// Micro Channel cards and their ADFs on ISA and EISA boards.
export * from './isa-system.ts';
export { JumperedCard } from './jumpered-card.ts';
