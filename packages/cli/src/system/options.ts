import { ISA_MACHINES } from '@mca-kit/machines';
import { DEFAULT_MACHINE, DEFAULT_SETUP, MACHINE_NAMES, SETUP_VERSIONS } from '@mca-kit/pos-sim';
import { type Command, Option } from 'commander';
import { encodingOption } from '../adf-input/options.ts';

/** Adds --machine, --planar, --encoding and --adf-path. */
export function addSystemOptions(command: Command): Command {
  const machine = new Option('--machine <name>', `the model, if not the system's own or ${DEFAULT_MACHINE}`);
  return command
    .addOption(machine.choices([...MACHINE_NAMES, ...Object.keys(ISA_MACHINES)]))
    .option('--planar <file>', 'take the board from this Pxxxx.ADF or Reference Diskette image, or by this planar ID')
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
