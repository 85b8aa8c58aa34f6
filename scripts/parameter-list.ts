// The list of timing parameters in docs/verify.md.
import { PARAMETERS, type Parameter } from '@mca-kit/mca-bus';

const HEADING = '## Every timing parameter\n';

const HOW: Record<Parameter['binds'], string> = {
  master: 'Given; measured on a bus master',
  system: 'Given',
  slave: 'Measured',
  'dma-slave': 'Measured',
  arbiter: 'Measured',
};

/** The page with its last section written anew. */
export function withParameterList(page: string): string {
  const rows = Object.entries(PARAMETERS).map(([id, { figure, what, bound, ns, binds, unchecked }]) => {
    const limit = `${bound} ${ns >= 1e6 ? `${ns / 1e6} ms` : `${ns} ns`}`;
    return `| ${id} | ${figure} | ${what} | ${limit} | ${unchecked ? `**Not checked.** ${unchecked}` : HOW[binds]} |\n`;
  });
  return `${page.split(HEADING)[0]}${HEADING}
The figures are those of the Model 80 Technical Reference. A parameter that binds the card is **measured** on its pins.
One that binds the system is **given** at its limit in at least one corner. \`npm run generate\` writes this section.

| Parameter | Figure | From, to | Limit | How |
| --- | --- | --- | --- | --- |
${rows.join('')}`;
}
