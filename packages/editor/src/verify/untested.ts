// The design files that a verdict says nothing of, by the rule of `mca verify`.
import type { CardVerdict, DesignFile } from '@mca-kit/adapter-kit/report';
import { DEFAULT_MACHINE } from '@mca-kit/pos-sim';
import { kindOfModel, languageOf } from '../serving/names.ts';
import { modelledCards } from '../workspace/card-files.ts';
import { modelChoices } from '../workspace/models.ts';
import { sourcesOf, type Workspace } from '../workspace/workspace.ts';

const LOGIC_KINDS: readonly string[] = ['Verilog', 'VHDL'];
/** Any of them finds a card's ISA design. */
const ISA_MACHINE = 'ami-386xt';

/** `onDisk` are those that the server has found in its folder. */
export function withUntested(verdict: CardVerdict, about: Workspace, onDisk: readonly DesignFile[]): CardVerdict {
  const { model } = verdict;
  if (model?.pinMap || model?.kind === 'stock card') return verdict;
  // A card's design for the other bus is for another run.
  const used = ([DEFAULT_MACHINE, ISA_MACHINE] as const)
    .flatMap((machine) => modelledCards({ ...about, machine }))
    .flatMap((card) => (card.slot === verdict.slots[0] && !model ? [] : card.model.concat(card.pinMap ?? [])));
  const choices = modelChoices(about).flatMap((choice) => choice.model);
  const open = sourcesOf(about).flatMap(({ name: path }): DesignFile[] => {
    return choices.includes(path) || languageOf(path) === 'vhdl' ? [{ path, kind: kindOfModel(path) }] : [];
  });
  const files = [...new Map([...open, ...onDisk].map((file) => [file.path, file])).values()].filter(
    ({ path, kind }) => !used.includes(path) && (!model || LOGIC_KINDS.includes(kind)),
  );
  if (model || files.length === 0) return { ...verdict, untested: { files, advice: [] } };
  const advice = files.some(({ path }) => choices.includes(path))
    ? "To test a design, pick it as the model in the card's menu."
    : "To test a design, give mca edit the card's folder, or a system.json that names the model.";
  return { ...verdict, untested: { files, advice: [advice] } };
}
