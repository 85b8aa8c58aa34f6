import { Option } from 'commander';

export interface VcdFormOptions {
  readonly vcdForm?: 'full' | 'sigrok';
}

export function vcdFormOption(): Option {
  const description = 'full (the default) for GTKWave and Surfer, or sigrok for PulseView and sigrok-cli';
  return new Option('--vcd-form <form>', description).choices(['full', 'sigrok']);
}

/** Leaves out the lines of the other slots: every wire costs sigrok a bit in every sample. */
export function signalsOfSlots(slots: readonly number[]): (name: string) => boolean {
  return (name) => {
    const slot = /CD_.*_([1-8])$/.exec(name)?.[1];
    return slot === undefined || slots.includes(Number(slot));
  };
}
