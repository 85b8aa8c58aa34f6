import type { SetupVersion } from '@mca-kit/pos-sim';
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
