// An ISA or EISA machine for a run, and what the report says of it.
import { existsSync } from 'node:fs';
import { IsaSystem, type JumperedDesign } from '@mca-kit/adapter-kit/isa';
import { findIsaDesign, loadIsaDesign } from '@mca-kit/adapter-kit/node';
import { formatId } from '@mca-kit/adf-parser';
import { AT_POST_ERRORS } from '@mca-kit/at';
import { isaProbe } from '@mca-kit/isa-bus';
import type { IsaMachineName } from '@mca-kit/machines';
import { describeErrors, describeOnIsa, SystemError } from '@mca-kit/pos-sim';
import { counted, quote } from '@mca-kit/sim';
import { LoadError, type LoadedSystem } from '@mca-kit/system';
import { UsageError } from '../exit.ts';
import { readIsaCmos, updateIsaCmos } from '../system/isa-cmos-file.ts';
import { asLoadError, closeQuietly, createCards } from '../system/models.ts';
import { loadRomChips } from '../system/rom-files.ts';
import type { BootOptions } from './options.ts';
import { requireWritable } from './paths.ts';
import type { Target, TargetParts } from './target.ts';

const POST_CODE_PORT = 0x80;

export async function makeIsaTarget(model: IsaMachineName, parts: TargetParts): Promise<Target> {
  const { loaded, media, watchdog, options } = parts;
  refuseFlags(model, options);
  const cmosPath = options.cmos ?? loaded.cmosPath;
  const saved = cmosPath !== undefined && existsSync(cmosPath) ? readIsaCmos(cmosPath, model) : undefined;
  if (cmosPath !== undefined) requireWritable(cmosPath);
  const rom = options.rom && loadRomChips(options.rom);

  const designs = await loadDesigns(parts);
  const modelled = loaded.cards.filter(({ slot, stock }) => !designs[slot] && stock !== 'esdi');
  const cards = await createCards({ ...loaded, cards: modelled }, {}, watchdog, options.engine);
  parts.onLoaded();
  let system: IsaSystem;
  try {
    system = new IsaSystem({
      system: loaded,
      cards,
      designs,
      rom,
      cmos: saved?.cmos ?? (options.autoconfig ? undefined : 'blank'),
      configurationRam: saved?.configurationRam,
      diskettes: media.diskettes,
      fixedDisks: Object.values(media.disks),
      startTime: options.date,
      loopPlug: options.loopPlug,
      exactCache: options.exactCache,
    });
  } catch (error) {
    closeQuietly(Object.values(cards));
    const isRefusal = error instanceof SystemError || error instanceof RangeError;
    throw isRefusal ? new LoadError(`cannot run on the ${model}: ${error.message}`) : asLoadError(error);
  }

  const { machine, jumpers } = system;
  return {
    system,
    probe: isaProbe(machine.bus),
    notes: [],
    models: [...Object.values(cards), ...system.designCards],
    describeSetup: () => [...machine.notes],
    describeConflicts: () => [
      ...jumpers.clashes.map(({ message }) => message),
      ...loaded.cards.flatMap((card) => describeErrors(card).map((error) => `Slot ${card.slot} ${error}`)),
    ],
    describePostError: (code) => AT_POST_ERRORS[code],
    describeFirmware: () =>
      machine.beeps > 0 && !machine.post.hasEnded ? [`The speaker gave ${counted(machine.beeps, 'beep')}.`] : [],
    describeCards: () => describeJumpers(system, loaded),
    saveCmos(): void {
      if (cmosPath !== undefined) updateIsaCmos(cmosPath, model, { inFile: saved, now: machine });
    },
  };
}

function refuseFlags(model: IsaMachineName, options: BootOptions): void {
  const { solve, exclusiveIrq, setup, utilisation, saveState, loadState, postPort = POST_CODE_PORT } = options;
  const firstOf = (flags: Readonly<Record<string, unknown>>): string | undefined =>
    Object.keys(flags).find((flag) => flags[flag] !== undefined);
  const channelOnly = firstOf({ solve, 'exclusive-irq': exclusiveIrq, setup, utilisation });
  if (channelOnly) {
    const cause = channelOnly === 'utilisation' ? 'no arbitration levels' : 'jumpers in place of POS';
    throw new UsageError(`--${channelOnly} is only for Micro Channel: the ${model} has ${cause}`);
  }
  const kinds = [...(options.traceKind ?? []), ...(options.trigger?.kinds ?? [])];
  const cycles = kinds.find((kind) => kind === 'setup' || kind === 'matched');
  if (cycles) throw new UsageError(`the kind "${cycles}" is only for Micro Channel: the ${model} has no such cycles`);
  const state = firstOf({ 'save-state': saveState, 'load-state': loadState });
  if (state) throw new UsageError(`--${state} is only for a PS/2: the state of the ${model} cannot be saved`);
  if (options.exactCache && model !== 'ami-386xt') throw new UsageError('--exact-cache is only for the ami-386xt');
  if (postPort !== POST_CODE_PORT) throw new UsageError(`--post-port is only for a PS/2: the ${model} uses port 80h`);
}

async function loadDesigns({ loaded, watchdog, options }: TargetParts): Promise<Record<number, JumperedDesign>> {
  const designs: Record<number, JumperedDesign> = {};
  try {
    for (const { slot, source, model, pinMap } of loaded.cards) {
      const files = source && findIsaDesign({ adf: source.path, model, pinMap });
      if (files)
        designs[slot] = await watchdog.loading(slot, files.model[0], () => loadIsaDesign(files, options.engine));
    }
    return designs;
  } catch (error) {
    throw asLoadError(error);
  }
}

function describeJumpers(system: IsaSystem, loaded: LoadedSystem): string[] {
  const { machine, jumpers } = system;
  const own = jumpers.cards.map(({ slot, adf, claims }) => {
    const choices = Object.entries(system.choicesOf(slot)).map(([item, choice]) => `${quote(item)} = ${quote(choice)}`);
    const details = [choices, claims.map(describeOnIsa)].flatMap((list) =>
      list.length > 0 ? `    ${list.join(', ')}` : [],
    );
    return { slot, lines: [`  Slot ${slot}  ${formatId(adf.id)}  ${adf.name}`, ...details] };
  });
  const absent = loaded.cards.flatMap(({ slot, id, adf }) =>
    adf ? [] : { slot, lines: [`  Slot ${slot}  ${formatId(id)}  left out, since its ADF was not found`] },
  );
  const stock = [...machine.stockSlots].map(([slot, title]) => ({
    slot,
    lines: [`  Slot ${slot}  the kit's ${title}`],
  }));
  const slots = [...own, ...absent, ...stock].sort((a, b) => a.slot - b.slot);
  return [
    `The cards of the ${machine.description.title}, as their jumpers are set:`,
    ...slots.flatMap(({ lines }) => lines),
  ];
}
