// Saves a PS/2 to a file's bytes, and restores one that has just been made.
import { type Card, isChannelAtRest, RecordedCard } from '@mca-kit/mca-bus';
import {
  checksumOfRom,
  GUEST_FAULTS_STATE,
  type MachineIdentity,
  readStateFile,
  requireSameMachine,
  writeStateFile,
} from '@mca-kit/pc';
import type { ModelName } from '@mca-kit/pos-sim';
import { Layout, restoreAt, type Saved, type Saving, StateError } from '@mca-kit/sim';
import { isBetweenRuns } from '@mca-kit/x86';
import type { Machine, MachineOptions } from '../machine.ts';
import { SYSTEM_BOARD_STATE } from './system-board.ts';

const MACHINE = new Layout<Machine>({
  parts: {
    board: SYSTEM_BOARD_STATE,
    post: new Layout({
      values: 'stage errors hasEnded lastBytes detail wasAskedForAbios ibmCheckpoint ticksAtCheckpoint',
      unsaved: 'firmware ports',
    }),
    guestFaults: GUEST_FAULTS_STATE,
  },
  unsaved: `description channel vga keyboard typist mouse drives serial parallel breakpoints clock processor memory speaker
    hasOwnFirmware ibmRom serialListeners state uart`,
});

export class MachineState {
  readonly identity: MachineIdentity;
  /** What is not as it was when the state was saved, in sentences. */
  notes: readonly string[] = [];
  /** By slot, as the channel is to have them. */
  readonly cards: readonly (readonly [slot: number, card: Card])[];
  private saved: Saved;

  /** @throws StateError if the state is damaged or another machine's. */
  constructor(
    private readonly options: MachineOptions<ModelName>,
    model: string,
    memoryMb: number,
  ) {
    const { state, savable, rom, coprocessor = false, diskettes = [] } = options;
    const given = Object.entries(options.cards ?? {}).map(([slot, card]) => [Number(slot), card] as const);
    const slots = given.map(([slot]) => slot);
    const drives = diskettes.length > 1 ? 2 : 1;
    const identity = { model, memoryMb, coprocessor, drives, romChecksum: checksumOfRom(rom), slots };
    this.saved = state && readStateFile(state);
    if (state && !this.saved?.identity) throw new StateError('it holds no machine');
    if (state) requireSameMachine(this.saved.identity, identity);
    if (state) options.onState?.(this.saved);
    this.identity = { ...identity, drives: this.saved?.identity.drives ?? drives };
    this.cards =
      savable || state ? given.map(([slot, card]) => [slot, card.saving ? card : new RecordedCard(card)]) : given;
    if (state) this.requireSavable();
  }

  /** @throws StateError for a card that can never be saved or restored. */
  requireSavable(): void {
    for (const [slot, { saving }] of this.cards) {
      if (saving?.obstacle) throw new StateError(`the card in slot ${slot} ${saving.obstacle}`);
    }
  }

  /** Call it once the machine has been switched on. */
  start(machine: Machine): void {
    const { saved, options } = this;
    machine['board'].memory.ownersRomBytes = options.rom?.length ?? 0;
    if (options.savable) for (const [, card] of this.cards) card.saving?.record?.();
    if (!saved) return;
    this.notes = restoreAt(machine.clock, saved.nowTicks, (restoring) =>
      MACHINE.restore(saved.machine, machine, restoring),
    );
    this.saved = undefined;
  }

  /** `more` is the state of whatever owns the machine. */
  save(machine: Machine, more: Saved = {}, saving: Saving = {}): Uint8Array {
    if (!isBetweenRuns(machine.processor) || !isChannelAtRest(machine.channel)) {
      throw new StateError('the machine is in the middle of a cycle; call stop(), and save when run() has returned');
    }
    this.requireSavable();
    const { identity } = this;
    return writeStateFile({
      identity,
      nowTicks: machine.clock.nowTicks,
      machine: MACHINE.save(machine, saving),
      ...more,
    });
  }
}
