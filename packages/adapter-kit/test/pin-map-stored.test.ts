// A pin map that was written for an earlier version must go on opening whole.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../../test/support/mca.ts';
import { readPinMap } from '../src/node/verilog/pin-map.ts';

it('opens a pin map of version 1', async () => {
  expect(await readPinMap(join(ROOT, 'test/fixtures/stored/pins-v1/pins.json'))).toMatchObject({
    top: 'card',
    defines: { WITH_ROM: 1, MAKER: 'us' },
    idleLimitUs: 50,
    sweepPorts: 4096,
    timeoutSeconds: 30,
    pins: {
      cmd_n: { signal: '-CMD' },
      rom_a: { signal: 'A[19:13]' },
      'irq[0]': { signal: '-IRQ 10', invert: true, openCollector: true },
      d_out: { signal: 'D', enable: '!buffer_n' },
      clk14: { clockMhz: 14.31818 },
      clk: { clockMhz: 50 },
      dreq: { tie: 0 },
      jumpers: { tie: 5 },
    },
  });
});

it('opens one for ISA', async () => {
  expect(await readPinMap(join(ROOT, 'test/fixtures/stored/pins-v1-isa/pins.isa.json'))).toMatchObject({
    bus: 'isa',
    files: ['isa/card.v'],
    pins: { sa: { signal: 'SA' }, clk: { signal: 'SYSCLK', invert: true }, dack_n: { tie: 1 } },
    jumpers: {
      'I/O Address': { '340h': { switches: { tie: 0 } }, '350h': { switches: { tie: 2 } } },
      'DMA Channel': { 'Channel 1': { drq: { signal: 'DRQ 1' }, dack_n: { signal: '-DACK 1', delayNs: 5 } }, None: {} },
    },
  });
});
