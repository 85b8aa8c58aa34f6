// Which model a card has, where no system.json says.
import { isAdapterName } from '@mca-kit/adf-parser';
import { languageOf } from '../serving/names.ts';
import type { FileListing } from '../serving/protocol.ts';
import { modelledCards } from './card-files.ts';
import { baseName } from './file.ts';
import { adfsOf, cardsOf, setCard, slotsHolding, sourcesOf, type Workspace, type WorkspaceCard } from './workspace.ts';

export type ModelChoice = Pick<WorkspaceCard, 'pins'> & { readonly model: readonly string[] };

/** The models among the open sources, with the one that `mca boot` would take from a folder first. */
export function modelChoices(workspace: Workspace): ModelChoice[] {
  const sources = sourcesOf(workspace);
  const scripts = sources
    .filter(({ name, text }) => languageOf(name) === 'typescript' && (isCardName(name) || MODEL_EXPORT.test(text)))
    .sort((a, b) => Number(isCardName(b.name)) - Number(isCardName(a.name)))
    .map(({ name }) => ({ model: [name] }));
  const model = sources.flatMap(({ name }) => (/\.s?v$/i.test(name) ? name : []));
  const [pins, isaPins] = ['pins.json', 'pins.isa.json'].map(
    (map) => sources.find(({ name }) => baseName(name) === map)?.name,
  );
  if (model.length === 0) return scripts;
  return pins ? [{ model, pins }, ...scripts] : [...scripts, { model, ...(isaPins && { pins: isaPins }) }];
}

const MODEL_EXPORT = /\bdefault\s+defineAdapter\b/;

function isCardName(name: string): boolean {
  return baseName(name).startsWith('card.') && !name.includes('.test.');
}

/** For an ADF that goes into a slot: the model of its twin, or else the only one that is left for it. */
export function modelFor(workspace: Workspace, adf: string): Partial<WorkspaceCard> {
  const twin = cardsOf(workspace).find(([, { file }]) => file === adf)?.[1];
  if (twin) return { model: twin.model, pins: twin.pins, options: twin.options };
  const used = modelledCards(workspace).flatMap(({ model }) => model);
  const spare = modelChoices(workspace).filter(({ model }) => !model.some((name) => used.includes(name)));
  const loose = adapters(workspace).filter((name) => slotsHolding(workspace, name).length === 0);
  return loose.length === 1 && (spare.length === 1 || adapters(workspace).length === 1) ? { ...spare[0] } : {};
}

function adapters(workspace: Workspace): string[] {
  return adfsOf(workspace).flatMap(({ name }) => (isAdapterName(baseName(name)) ? name : []));
}

/** As in a folder: one ADF, and a model beside it. A card that has a model keeps it. */
export function withModelBeside(workspace: Workspace): Workspace {
  const [adf, ...others] = adapters(workspace);
  const [choice] = modelChoices(workspace);
  return adf && choice && others.length === 0 ? withServedModel(workspace, { adf, ...choice }) : workspace;
}

export function withServedModel(workspace: Workspace, card: FileListing['card']): Workspace {
  return cardsOf(workspace)
    .filter(([, { file, model }]) => card && file === card.adf && !model)
    .reduce((rest, [slot, old]) => setCard(rest, slot, { ...old, model: card?.model, pins: card?.pins }), workspace);
}
