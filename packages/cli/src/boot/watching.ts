import type { LoadedSystem } from '../system/index.ts';
import { watch } from '../watch/watcher.ts';
import type { BootOptions } from './options.ts';
import type { GivenStep } from './script-options.ts';

/** `mca boot --watch`. An image is an input, unless --write makes it an output. */
export function watchBoot(paths: readonly string[], steps: readonly GivenStep[], options: BootOptions): Promise<void> {
  const { diskette = [], share, rom = [], symbols = [], write, trace } = options;
  const { serial, parallel, audio, screenshot, vcd, cmos, saveState } = options;
  const images = (system: LoadedSystem | undefined): (string | undefined)[] => [
    ...diskette,
    ...(system?.diskettes.slice(diskette.length) ?? []),
    ...(system?.cards.map(({ image }) => image) ?? []),
    ...steps.map((step) => ('image' in step ? step.image : undefined)),
  ];
  return watch({
    paths,
    options,
    inputs: (system) => [share, ...rom, ...symbols, ...images(system)],
    outputs: (system) => [
      ...[serial, parallel, audio, screenshot, vcd, cmos, saveState, trace === true ? undefined : trace],
      ...steps.map((step) => ('screenshotPath' in step ? step.screenshotPath : undefined)),
      ...(write ? images(system) : []),
    ],
  });
}
