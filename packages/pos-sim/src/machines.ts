import { type Adf, type Diagnostic, formatId } from '@mca-kit/adf-parser';
import { MACHINE_MODELS } from '@mca-kit/machines';
import { joined } from '@mca-kit/sim';
import { planarText } from './planar-text.ts';

/** The first three models. It never grows, since programs switch over it and key tables by it: see `ModelName`. */
export type MachineName = '8580-041' | '8580-071' | '8565';

/** Every model. Later releases add to it. */
export type ModelName = MachineName | '8580-111';

export interface SlotType {
  readonly width: 16 | 32;
  readonly matchedMemory: boolean;
  readonly videoExtension: boolean;
}

/** A board's own Pxxxx.ADF. */
export interface Planar {
  readonly file: string;
  /** @internal */
  readonly adf: Adf;
  /** @internal What `mca check` finds in it. */
  readonly findings?: readonly Diagnostic[];
  /** If not, the board can be configured but not run, and `name`, `model` and `submodel` are only stand-ins. */
  readonly isModelled: boolean;
}

/** What the Reference Diskette and the boards need to know of one model. */
export interface MachineDescription {
  /** A later model has its own name here too: read it `as ModelName`. */
  readonly name: MachineName;
  readonly title: string;
  readonly planarId: number;
  /** As INT 15h AH=C0h reports them. */
  readonly model: number;
  readonly submodel: number;
  /** @internal */
  readonly revision: number;
  readonly addressBits: 24 | 32;
  /** Slot 1 first. */
  readonly slots: readonly SlotType[];
  /** The amounts of RAM that the board's own connectors can hold. */
  readonly memorySizesMb: readonly number[];
  readonly defaultMemoryMb: number;
  /** @internal How much of the first megabyte, beyond 640 KB, reappears as extended memory. */
  readonly splitKb: number;
  /** @internal If not, it stays behind the board's memory, where a memory card hides it. */
  readonly splitFollowsCards: boolean;
  /** What an `If` in an ADF sees. Any other symbol is 0. */
  readonly symbols: Readonly<Record<string, number>>;
  /** Present if the board's claims and items come from a planar file. */
  readonly planar?: Planar;
  /** @internal The text of the ADF that stands for a planar file. */
  readonly planarAdf: string;
}

type BoardFacts = Omit<MachineDescription, 'name' | 'symbols' | 'planarAdf'> & { readonly name: ModelName };

function machine(facts: BoardFacts): MachineDescription {
  const { model, submodel, planarId, addressBits } = facts;
  return {
    ...facts,
    name: facts.name as MachineName,
    symbols: { model, submodel },
    planarAdf: planarText(planarId, addressBits),
  };
}

export const MACHINES: Readonly<Record<ModelName, MachineDescription>> = {
  '8580-041': machine(MACHINE_MODELS['8580-041'].facts),
  '8580-071': machine(MACHINE_MODELS['8580-071'].facts),
  '8580-111': machine(MACHINE_MODELS['8580-111'].facts),
  '8565': machine(MACHINE_MODELS['8565'].facts),
};

export const MACHINE_NAMES: readonly ModelName[] = ['8580-041', '8580-071', '8580-111', '8565'];
export const DEFAULT_MACHINE: MachineName = '8580-071';
export const SLOT_COUNT = 8;

export function isModelled({ planar }: MachineDescription): boolean {
  return planar?.isModelled ?? true;
}

/** `8580-071`, or `board FBFF` for one that we do not model. */
export function machineName(machine: MachineDescription): string {
  return isModelled(machine) ? machine.name : `board ${formatId(machine.planarId)}`;
}

/** Why the machine cannot be switched on, if it cannot. */
export function whyNotRunnable(machine: MachineDescription): string | undefined {
  if (isModelled(machine)) return undefined;
  const models = `the machines that run are ${joined(MACHINE_NAMES)}`;
  return `${machineName(machine)} (${machine.planar?.file}) can be configured, but not switched on: ${models}`;
}
