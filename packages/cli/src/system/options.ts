import { ISA_MACHINES } from '@mca-kit/machines';
import { DEFAULT_MACHINE, DEFAULT_SETUP, MACHINE_NAMES, SETUP_VERSIONS } from '@mca-kit/pos-sim';
import { type Command, Option } from 'commander';
import { encodingOption } from '../adf-input/options.ts';

export const ALL_MACHINE_NAMES: readonly string[] = [...MACHINE_NAMES, ...Object.keys(ISA_MACHINES)];

/** Adds --machine, --planar, --encoding and --adf-path. */
export function addSystemOptions(command: Command): Command {
  const machine = new Option('--machine <name>', `the model, if not the system's own or ${DEFAULT_MACHINE}`);
  command
    .addOption(machine.choices(ALL_MACHINE_NAMES))
    .option('--planar <file>', 'take the board from this Pxxxx.ADF or Reference Diskette image, or by this planar ID');
  return addAdfOptions(command);
}

/** Adds --encoding and --adf-path. */
export function addAdfOptions(command: Command): Command {
  return command
    .addOption(encodingOption())
    .option(
      '--adf-path <path>',
      'find ADFs by ID in this folder or diskette image; may be repeated',
      (path: string, paths: string[] = []) => [...paths, path],
    );
}

export function setupOption(): Option {
  const description = `follow IBM's program of 1989, or the first fit of its manual of 1987 (default: ${DEFAULT_SETUP})`;
  return new Option('--setup <year>', description).choices(SETUP_VERSIONS);
}
