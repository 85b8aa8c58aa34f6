import type { Adf } from '@mca-kit/adf-parser';
import { knownFields } from '../adapter/checked-options.ts';
import { FIXED_RESOURCES, itemIndex } from '../adapter/claims.ts';
import type { VerifyScript } from './script.ts';

type Fields = Readonly<Record<string, unknown>>;

const STEPS: readonly string[] = ['provoke', 'clear'];
const CLAIM: readonly string[] = ['item', 'index'];

const SECTIONS: Readonly<Record<string, { needs: readonly string[]; takes: readonly string[] }>> = {
  interrupt: { needs: STEPS, takes: [...CLAIM, 'pending'] },
  arbitration: {
    needs: STEPS,
    takes: [...CLAIM, 'direction', 'width', 'port', 'transfers', 'terminalCount', 'dmaTiming', 'demandMode'],
  },
  channelCheck: { needs: ['provoke'], takes: ['clear'] },
};

/** Throws an error that says what is wrong with it. */
export function validateScript(script: unknown, adf: Adf): VerifyScript {
  const fields = knownFields(script as Fields, 'the default export', ['prepare', ...Object.keys(SECTIONS)]);
  if (Object.keys(fields).length === 0) throw new Error('it exports nothing; write "export default defineScript(...)"');
  for (const [name, { needs, takes }] of Object.entries(SECTIONS)) {
    for (const entry of [fields[name] ?? []].flat()) {
      const stimulus = knownFields(entry as Fields, name, [...needs, ...takes]);
      const missing = needs.find((step) => typeof stimulus[step] !== 'function');
      if (missing) throw new Error(`${name} needs a function ${missing}(bench)`);
      if (![undefined, 'A', 'B', 'F'].includes(stimulus.dmaTiming as string))
        throw new Error("dmaTiming is 'A', 'B' or 'F'");
      if (!['undefined', 'boolean'].includes(typeof stimulus.demandMode))
        throw new Error('demandMode is true or false');
      if (stimulus.item !== undefined && stimulus.item !== FIXED_RESOURCES) itemIndex(adf, String(stimulus.item));
    }
  }
  return fields;
}
