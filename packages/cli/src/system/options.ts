import { DEFAULT_MACHINE, MACHINE_NAMES } from '@mca-kit/pos-sim';
import { type Command, Option } from 'commander';

/** Adds --machine, --planar and --adf-path. */
export function addSystemOptions(command: Command): Command {
  const machine = new Option('--machine <name>', `the model, if not the system's own or ${DEFAULT_MACHINE}`);
  return command
    .addOption(machine.choices(MACHINE_NAMES))
    .option('--planar <file>', 'take the board from this Pxxxx.ADF or Reference Diskette image, or by this planar ID')
    .option(
      '--adf-path <path>',
      'find ADFs by ID in this folder or diskette image; may be repeated',
      (path: string, paths: string[] = []) => [...paths, path],
    );
}
