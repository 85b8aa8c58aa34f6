// What must be the same in the machine that saved a state and in the one that restores it.
import { anotherSystem, checksum, hexDigits, StateError } from '@mca-kit/sim';

export interface MachineIdentity {
  readonly model: string;
  readonly memoryMb: number;
  readonly coprocessor: boolean;
  readonly drives: number;
  /** Of an owner's firmware, which is never saved. */
  readonly romChecksum: number | undefined;
  /** The occupied ones, in order. */
  readonly slots: readonly number[];
}

export function checksumOfRom(rom: Uint8Array | undefined): number | undefined {
  return rom && checksum(rom);
}

/** @throws StateError that names the first difference. */
export function requireSameMachine(saved: MachineIdentity, present: MachineIdentity): void {
  const slots = [...new Set([...saved.slots, ...present.slots])].sort((a, b) => a - b);
  const facts: ((machine: MachineIdentity) => string)[] = [
    ({ model }) => `the board of the ${model}`,
    ({ memoryMb }) => `${memoryMb} MB on the board`,
    ({ coprocessor }) => (coprocessor ? 'a coprocessor' : 'no coprocessor'),
    ({ romChecksum: sum }) =>
      sum === undefined ? 'the built-in firmware' : `its owner's ROM with checksum ${hexDigits(sum >>> 0, 8)}`,
    ...slots.map(
      (slot) => (machine: MachineIdentity) => `${machine.slots.includes(slot) ? 'a' : 'no'} card in slot ${slot}`,
    ),
  ];
  const differing = facts.find((fact) => fact(saved) !== fact(present));
  if (differing) throw anotherSystem(differing(saved), differing(present));
  if (present.drives > saved.drives) {
    throw new StateError(
      'the saved machine has no drive B, and a running guest would not find a new one; save it with two drives',
    );
  }
}
