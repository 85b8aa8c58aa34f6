import { nsToTicks } from '@mca-kit/sim';
import type { OutputPin, PinDevice, PinSample, PinStep } from './pin-device.ts';
import { PIN, PIN_BITS, PIN_NAMES, PinChanges, type PinModel, type PinName } from './pin-model.ts';

/** Lets the step sequencer run a pin model. */
export function steppedModel(model: PinModel): PinDevice {
  const [inputs, outputs] = [new PinChanges(), new PinChanges()];
  const bits = (levels: string, ones: string): number =>
    [...levels].reduce((word, level) => (word << 1) | Number(ones.includes(level)), 0);
  let nowTicks = 0;
  let latest: PinSample = {};

  function take(): PinSample {
    model.run(inputs, nowTicks, outputs);
    for (let index = 0; index < outputs.length; index++) {
      const pin = outputs.pin[index];
      let levels = '';
      for (let bit = (PIN_BITS[pin] ?? 0) - 1; bit >= 0; bit--) {
        levels += '01zx'[((outputs.value[index] >> bit) & 1) + 2 * ((outputs.unknown[index] >> bit) & 1)];
      }
      if (levels) latest = { ...latest, [PIN_NAMES[pin]]: levels };
    }
    inputs.length = outputs.length = 0;
    return latest;
  }

  return {
    outputs: model.outputs as readonly OutputPin[],
    run: (steps: readonly PinStep[]): PinSample[] =>
      steps.flatMap(({ drive, waitNs, sample }) => {
        for (const [name, levels] of Object.entries(drive) as [PinName, string][]) {
          if (model.inputs.includes(name)) inputs.add(nowTicks, PIN[name], bits(levels, '1x'), bits(levels, 'zx'));
        }
        nowTicks += nsToTicks(waitNs);
        return sample ? [take()] : [];
      }),
  };
}
