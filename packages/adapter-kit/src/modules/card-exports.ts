// A card's three kinds of script. Each function throws a ModelError that names the file, the line and the cause.
import type { Adf } from '@mca-kit/adf-parser';
import type { Adapter, CardModel } from '../adapter/api.ts';
import type { VerifyScript } from '../verify/script.ts';
import { validateScript } from '../verify/validate-script.ts';
import type { Chips } from '../verilog/chips-api.ts';
import { ModelError, type ModuleHost } from './host.ts';
import { importFile } from './import-file.ts';

/** The adapter's `create` throws a ModelError too. */
export async function importAdapter(host: ModuleHost, file: string): Promise<Adapter> {
  const adapter = (await importFile(host, file)) as Adapter;
  if (typeof adapter.create !== 'function') {
    throw new ModelError(`${host.shown(file)}:1: it exports no card; write "export default defineAdapter(...)"`);
  }
  return {
    create(adf, options): CardModel {
      try {
        return adapter.create(adf, options);
      } catch (error) {
        throw host.errorFrom(error, file);
      }
    },
  };
}

export async function importChips(host: ModuleHost, file: string): Promise<Chips> {
  const chips = (await importFile(host, file)) as Chips;
  if (typeof chips.build === 'function') return chips;
  throw new ModelError(`${host.shown(file)}:1: it exports no chips; write "export default defineChips(...)"`);
}

export async function importScript(host: ModuleHost, file: string, adf: Adf): Promise<VerifyScript> {
  const exported = await importFile(host, file);
  try {
    return validateScript(exported, adf);
  } catch (error) {
    throw host.errorFrom(error, file);
  }
}
