// Micro Channel cards and their ADFs on ISA and EISA boards.
export { IsaBench, type IsaSubject } from '../bench/isa-bench.ts';
export * from './isa-system.ts';
export { JumperedCard } from './jumpered-card.ts';
