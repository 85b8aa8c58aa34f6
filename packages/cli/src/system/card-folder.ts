import { dirname, join } from 'node:path';
import { findCardFiles, isFile } from '@mca-kit/adapter-kit/node';
import { type ListOptions, LoadError, type LoadedSystem } from '@mca-kit/system';
import { loadCommandSystem, requireNamedFile, SYSTEM_FILE_NAME } from './load.ts';
import { asLoadError } from './models.ts';

/** For the commands that run models: any SYSTEM, or a folder with no system.json that holds one ADF and its model. */
export async function loadSystemOrCard(paths: readonly string[], given: ListOptions): Promise<LoadedSystem> {
  const options = { modelledOnly: true, ...given };
  const source = paths.find((path) => /\.([cm]?[jt]s|s?v|vhdl?)$/i.test(path) && isFile(path));
  if (source) {
    throw new LoadError(`${source} is a model; name its folder or its system.json, such as ${dirname(source)}`);
  }
  try {
    const files = paths.length === 1 && !isFile(join(paths[0], SYSTEM_FILE_NAME)) && findCardFiles(paths[0]);
    if (!files) return withModelsPresent(await loadCommandSystem(paths, options));
    const system = await loadCommandSystem([files.adf], options);
    return { ...system, cards: [{ ...system.cards[0], model: files.model, pinMap: files.pinMap }] };
  } catch (error) {
    throw asLoadError(error);
  }
}

function withModelsPresent(system: LoadedSystem): LoadedSystem {
  const paths = system.cards.flatMap(({ model, pinMap }) => model.concat(pinMap ?? []));
  for (const path of paths) requireNamedFile(system, path);
  return system;
}
