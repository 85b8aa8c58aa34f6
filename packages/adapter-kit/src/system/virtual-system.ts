import { resolveConditions } from '@mca-kit/adf-parser';
import { type Card, type Connector, PosRegisters } from '@mca-kit/mca-bus';
import type { CheckpointName, RunResult } from '@mca-kit/pc';
import {
  type AutomaticOptions,
  type AutomaticResult,
  automaticConfiguration,
  BOARD_SLOT,
  type CmosImage,
  type Configuration,
  DIAGNOSTIC_STATUS,
  readRecords,
  type System,
  SystemError,
  whyNotRunnable,
} from '@mca-kit/pos-sim';
import { errorsOnIbmScreen, Machine, type MachineOptions } from '@mca-kit/ps2';
import type { Saved } from '@mca-kit/sim';
import { adfOnlyAdapter } from '../cards/adf-only.ts';
import { restoreSystem, saveSystem, systemStateIn } from '../state/virtual-system.ts';
import { haltedSince, type Standstill, standstillOf } from './standstill.ts';

/** The POST errors that the Reference Diskette mends, with their bits in that CMOS byte. */
const CONFIGURATION_ERRORS: ReadonlyMap<number, number> = new Map([
  [161, 0x80],
  [162, 0x60],
  [163, 0x04],
  [164, 0x10],
  [165, 0x02],
]);

/** A memory card is off until it is configured, so only the POST after that can count it. */
const MAX_CONFIGURATIONS = 3;

export interface VirtualSystemOptions
  extends Omit<MachineOptions, 'model' | 'memoryMb' | 'coprocessor'>,
    Pick<AutomaticOptions, 'solve' | 'exclusiveIrq' | 'setup'> {
  /** A slot that is not in `cards` gets an ADF-only card. */
  readonly system: System;
  /** False stays at a POST error. */
  readonly autoconfigure?: boolean;
}

/** One use of the Reference Diskette. */
export interface Reconfiguration extends Pick<AutomaticResult, 'mismatches' | 'configuration' | 'solution'> {
  /** What POST showed. Empty when the CMOS was written before power-on. */
  readonly errors: readonly number[];
}

/** A machine with its cards, and a person with the Reference Diskette beside it. */
export class VirtualSystem {
  /** The same machine across every restart, so a trace that is attached before the first `run` sees it all. */
  readonly machine: Machine;
  /** @internal */
  readonly reconfigurations: Reconfiguration[] = [];

  /** @internal */
  readonly system: System;
  private configurationsLeft: number = MAX_CONFIGURATIONS;
  private needsConfiguring: boolean = false;
  private haltedSinceSeconds: number | undefined;

  /** @throws SystemError for a pinned choice that its ADF lacks, or a board that is not modelled. */
  constructor(private readonly options: VirtualSystemOptions) {
    const { system, diskettes = [] } = options;
    const obstacle = whyNotRunnable(system.machine);
    if (obstacle) throw new SystemError(`${obstacle}.`, BOARD_SLOT);
    let saved: Saved;
    const disketteDrives = diskettes.length > 1 ? 2 : (system.disketteDrives ?? 1);
    this.machine = new Machine({
      ...options,
      onState: (state) => {
        saved = systemStateIn(state, system);
      },
      model: system.machine.name,
      memoryMb: system.memoryMb,
      coprocessor: system.coprocessor,
      diskettes: Array.from({ length: disketteDrives }, (_, drive) => diskettes[drive]),
      cards: { ...defaultCards(system, options.cards), ...options.cards },
    });
    this.system = { ...system, disketteDrives: this.machine.drives.length > 1 ? 2 : 1 };
    if (saved) restoreSystem(this, saved);
    if (options.autoconfigure === false) return;
    if (!options.state) this.configureBeforePowerOn();
    this.machine.post.onStage = (stage) => this.watchPost(stage);
  }

  /** The last configuration that was written, if any was. */
  get configuration(): Configuration | undefined {
    return this.reconfigurations.at(-1)?.configuration;
  }

  /** The errors of the last POST. Those of firmware that is neither ours nor IBM's are known only if CMOS byte 0Eh and the screen agree. */
  get postErrors(): readonly number[] {
    const { machine } = this;
    if (machine.hasOwnFirmware) return machine.post.errors;
    if (machine.ibmRom) {
      // A fatal error and an NMI come with no checkpoint.
      const hasHalted = machine.haltedForGood && machine.isInRom;
      return hasHalted ? errorsOnIbmScreen(machine.screenText()) : machine.post.errors;
    }
    const [status, screen] = [machine.cmos.rtc[DIAGNOSTIC_STATUS], machine.screenText()];
    const isShown = (code: number): boolean => new RegExp(`^ *0*${code}\\b`, 'm').test(screen);
    return [...CONFIGURATION_ERRORS].flatMap(([code, bits]) => (status & bits && isShown(code) ? code : []));
  }

  get standstill(): Standstill | undefined {
    return standstillOf(this.machine, this.haltedSinceSeconds);
  }

  /** As `Machine.run`. At a configuration error it configures, restarts and goes on. */
  run(seconds: number, until?: () => boolean): RunResult {
    const { machine } = this;
    const endSeconds = machine.seconds + seconds;
    const poll = (): boolean => {
      this.haltedSinceSeconds = haltedSince(machine, this.haltedSinceSeconds);
      return !this.needsConfiguring && (until?.() ?? false);
    };
    for (;;) {
      const result = machine.run(endSeconds - machine.seconds, poll);
      if (!this.needsConfiguring) return result;
      this.configureAfterPost();
    }
  }

  /** As `Machine.saveState`. It also notes each card's ID and pinned choices, so that another system is refused. */
  saveState(): Uint8Array {
    return saveSystem(this);
  }

  private watchPost(stage: CheckpointName): void {
    if (stage === 'postDone') this.configurationsLeft = MAX_CONFIGURATIONS;
    if (stage !== 'waitingForF1' || this.configurationsLeft === 0) return;
    this.needsConfiguring = this.machine.post.errors.some((code) => CONFIGURATION_ERRORS.has(code));
    if (this.needsConfiguring) this.machine.stop();
  }

  /**
   * Our POST cannot notice that the owner wants other choices for the same cards, and another's POST is slow or
   * does not tell its errors. In both cases the CMOS is written first.
   */
  private configureBeforePowerOn(): void {
    const { machine } = this;
    const result = automaticConfiguration(this.system, machine.cmos, this.options);
    const recordsOf = (cmos: CmosImage): string => JSON.stringify(readRecords(cmos, machine.description));
    const isNeeded =
      result.mismatches.length > 0 ? !machine.hasOwnFirmware : recordsOf(result.cmos) !== recordsOf(machine.cmos);
    if (isNeeded) this.store(result, []);
  }

  private configureAfterPost(): void {
    const { machine } = this;
    this.needsConfiguring = false;
    this.configurationsLeft--;
    const { errors } = machine.post;
    this.store(automaticConfiguration(this.system, machine.cmos, { ...this.options, afterPost: true }), errors);
    machine.restart();
  }

  private store({ cmos, mismatches, configuration, solution }: AutomaticResult, errors: readonly number[]): void {
    this.machine.cmos = cmos;
    this.reconfigurations.push({ errors, mismatches, configuration, solution });
  }
}

function defaultCards({ machine, cards }: System, given: MachineOptions['cards'] = {}): Record<number, Card> {
  const cardFor = ({ id, adf }: System['cards'][number]): Card =>
    adf ? adfOnlyAdapter.create(resolveConditions(adf, machine.symbols)) : new IdOnlyCard(id);
  return Object.fromEntries(cards.filter(({ slot }) => !given[slot]).map((card) => [card.slot, cardFor(card)]));
}

/** A card whose ADF was not found. It can say what it is, and nothing else. */
class IdOnlyCard extends PosRegisters implements Card {
  connect(connector: Connector): void {
    connector.narrowDecode([], []);
  }

  decode(): undefined {
    return undefined;
  }
}
