// The script of the editor's card worker. It is put together here because api/ lies above the editor.
import { defineAdapter, defineChips, defineScript, textRom } from '@mca-kit/adapter-kit';
import { needsNode } from '../../packages/editor/src/sandbox/worker/node-modules.ts';
import { serveSandbox } from '../../packages/editor/src/sandbox/worker/serve.ts';

/** The script is built twice, so that a PS/2 need not fetch the ISA boards. */
declare const WITH_ISA: boolean;

function openBench(): never {
  throw new Error(needsNode('openBench'));
}

serveSandbox(
  {
    'mca-kit': async () => ({ defineAdapter, defineChips, defineScript, openBench, textRom }),
    'mca-kit/adf': () => import('../../api/adf.ts'),
    'mca-kit/bus': () => import('../../api/bus.ts'),
    'mca-kit/config': () => import('../../api/config.ts'),
    'mca-kit/machine': () => import('../../api/machine.ts'),
    'mca-kit/isa': () =>
      WITH_ISA ? import('../../api/isa.ts') : Promise.reject(new Error('the ISA boards are not loaded')),
  },
  WITH_ISA ? () => import('../../packages/editor/src/sandbox/worker/isa.ts') : undefined,
);
