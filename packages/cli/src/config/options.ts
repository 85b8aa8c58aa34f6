import { isIsaMachineName } from '@mca-kit/machines';
import type { SetupVersion } from '@mca-kit/pos-sim';
import { UsageError } from '../exit.ts';
import type { SystemOptions } from '../system/index.ts';

export interface ConfigOptions extends SystemOptions {
  readonly solve?: boolean;
  readonly exclusiveIrq?: boolean;
  readonly setup?: SetupVersion;
  readonly explain?: boolean;
  readonly format: 'text' | 'json';
  readonly interactive?: boolean;
  readonly fits?: string;
  readonly cmos?: string;
  readonly view?: boolean;
  readonly reset?: boolean;
  readonly dryRun?: boolean;
  readonly backup?: string;
  readonly restore?: string;
  readonly exportRaw?: string;
  readonly budget?: number;
}

export function refuseIsaMachine(machine: string | undefined): void {
  if (machine === undefined || !isIsaMachineName(machine)) return;
  throw new UsageError(
    `mca config is only for Micro Channel: the ${machine} has no POS, and its cards are set by jumpers.\n` +
      'mca boot sets the jumpers and lists them; "choices" in a system.json picks others.',
  );
}
