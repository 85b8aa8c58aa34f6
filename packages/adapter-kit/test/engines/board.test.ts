// The pin map's delays and buffers, seen from the connector. Times are in nanoseconds.
import { join } from 'node:path';
import { PIN, PIN_BITS, PIN_NAMES, PinChanges } from '@mca-kit/mca-bus';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { readPinMap } from '../../src/node/verilog/pin-map.ts';
import { type Chips, defineChips } from '../../src/verilog/chips-api.ts';
import { VerilogModel } from '../../src/verilog/model.ts';
import { oscillatorsOf, wire } from '../../src/verilog/wiring.ts';
import { compileFiles } from './rig.ts';

const DESIGN = `module top (input cmd_n, read_n, input [3:0] a, inout [3:0] d, output selected_n, buffer_n, output [3:0] seen);
  assign selected_n = a != 5, buffer_n = cmd_n, seen = d;
  assign d = !read_n && a == 5 ? 4'd9 : 4'bz;
endmodule`;
const PINS = { cmd_n: '-CMD', read_n: '-S1', a: 'A', selected_n: '-CD SFDBK' };
const TRANSCEIVER = { part: '245', signal: 'D[3:0]', port: 'd', enable: '!buffer_n', toCard: '-S1' };
const IDLE = { A: 0, '-CMD': 1, '-S1': 1, '-ADL': 1, D: 'z' };

async function open(engine, map: object, chips?: Chips) {
  const { ports, link, report } = await compileFiles({ 'top.v': DESIGN }, engine);
  const wiring = wire('top', ports, await readPinMap(join(scratch({ 'pins.json': JSON.stringify(map) }), 'pins.json')));
  return new VerilogModel({ wiring, report, chips, start: link(oscillatorsOf(wiring), 60) });
}

/** Gives the changes after the first 100 ns, with the low four bits of a bus. */
function play(model: VerilogModel, steps: Record<number, object>) {
  const [inputs, outputs] = [new PinChanges(), new PinChanges()];
  for (const [ns, levels] of Object.entries({ 0: IDLE, ...steps })) {
    for (const [name, level] of Object.entries(levels)) {
      inputs.add(2 * Number(ns), PIN[name], { z: 0, x: -1 }[level] ?? level, typeof level === 'string' ? -1 : 0);
    }
  }
  model.run(inputs, 2 * 2000, outputs);
  model.close();
  return Array.from({ length: outputs.length }, (_, at) => {
    const pin = outputs.pin[at];
    const bits = PIN_BITS[pin] === 1 ? [0] : [3, 2, 1, 0];
    const levels = bits.map((bit) => '01zx'[((outputs.value[at] >> bit) & 1) + 2 * ((outputs.unknown[at] >> bit) & 1)]);
    return `${outputs.ticks[at] / 2} ${PIN_NAMES[pin] ?? model.watched[pin - PIN_NAMES.length].name} ${levels.join('')}`;
  }).filter((change) => Number.parseFloat(change) >= 100);
}

describe.for(['netlist', 'icarus'] as const)('on %s', (engine) => {
  function board(context, map: object, chips?: Chips) {
    if (engine === 'icarus') needsProgram(context, 'iverilog');
    return open(engine, map, chips);
  }

  it('adds the delays on the way in, in the CPLD and on the way out, and lets a short pulse through', async (context) => {
    const pins = {
      ...PINS,
      a: { signal: 'A', delayNs: 3 },
      selected_n: { signal: '-CD SFDBK', invert: true, delayNs: 4.25 },
    };
    const model = await board(context, { delayNs: 15, pins });
    expect(play(model, { 100: { A: 5 }, 102: { A: 6 }, 200: { A: 'x' } })).toEqual([
      '122.25 -CD_SFDBK 1',
      '124.25 -CD_SFDBK 0',
      '222.25 -CD_SFDBK x',
    ]);
  });

  it("turns a '245 on and round, and takes a floating input as high", async (context) => {
    const needs = { any: { when: ['!buffer_n'], data: { port: 'seen' } } };
    const model = await board(context, {
      delayNs: 10,
      pins: PINS,
      buffers: { U1: { ...TRANSCEIVER, delayNs: 7 } },
      needs,
    });
    const write = { 100: { D: 6 }, 200: { '-CMD': 0 }, 300: { '-CMD': 1 }, 330: { D: 'z' } };
    const read = { 400: { '-S1': 0 }, 500: { '-CMD': 0 }, 600: { A: 5 }, 700: { '-CMD': 1 } };
    expect(play(model, { ...write, ...read }).filter((change) => /D |seen/.test(change))).toEqual([
      ...['227 seen 0110', '327 seen zzzz'],
      ...['517 D 1111', '610 seen 1001', '617 D 1001', '717 D zzzz'],
    ]);
  });

  it("holds an address in a '373", async (context) => {
    const { a: _, ...pins } = PINS;
    const model = await board(context, {
      pins,
      buffers: { U2: { part: '373', signal: 'A', port: 'a', transparent: '!-ADL', delayNs: 12 } },
    });
    const steps = { 100: { A: 5 }, 150: { '-ADL': 0 }, 200: { '-ADL': 1, A: 'x' }, 300: { A: 4 }, 400: { '-ADL': 0 } };
    expect(play(model, steps)).toEqual(['162 -CD_SFDBK 0', '412 -CD_SFDBK 1']);
  });

  it('lets a chip take a write, answer after its access time, and raise an interrupt by itself', async (context) => {
    const chips = defineChips((card) => {
      const [strobe, data, irq] = [card.pin('buffer_n'), card.pin('d', { delayNs: 50 }), card.pin('irq_n')];
      let stored: number | undefined;
      const timer = card.timer(() => irq.drive(0));
      card.onChange([strobe], () => {
        if (strobe.value === 0 && stored !== undefined) data.drive(stored + 1);
        if (strobe.valueBefore !== 0) return;
        stored ??= data.valueBefore;
        data.release();
        if (!timer.running) timer.start(1000);
      });
    });
    const map = {
      chips: 'chips.ts',
      nets: { irq_n: 1 },
      pins: { ...PINS, irq_n: '-IRQ 7' },
      buffers: { U1: TRANSCEIVER },
    };
    const steps = {
      100: { D: 6, '-CMD': 0 },
      200: { '-CMD': 1, D: 'z' },
      300: { '-S1': 0, '-CMD': 0 },
      400: { '-CMD': 1 },
    };
    expect(play(await board(context, map, chips), steps)).toEqual([
      '300 D 1111',
      '350 D 0111',
      '400 D zzzz',
      '1200 -IRQ7 0',
    ]);
  });
});

it.for([
  [{ delayNs: -1 }, '"delayNs" must be from 0 to'],
  [{ pins: { ...PINS, a: { tie: 1, delayNs: 2 } } }, '"delayNs" goes with a "signal"'],
  [{ pins: { ...PINS, a: {} } }, '"a" needs exactly one of "signal", "tie" and "clockMhz"'],
  [{ pins: { ...PINS, a: true } }, '"a" must be text, a whole number or an object'],
  [{ pins: { ...PINS, a: { signal: 'A', guess: 'by its name' } } }, 'is a draft: 1 guess is unconfirmed'],
  [{ buffers: { U1: { ...TRANSCEIVER, part: 245 } } }, '"part" must be "245" or "373"'],
  [{ buffers: { U1: { ...TRANSCEIVER, toCard: undefined } } }, '"U1" needs "toCard"'],
  [{ buffers: { U1: { ...TRANSCEIVER, transparent: 'a' } } }, '"U1" is a part that has no "transparent"'],
  [{ buffers: { U1: { ...TRANSCEIVER, enable: 'seen' } } }, 'a control is one bit, and seen has 4'],
  [{ buffers: { U1: { ...TRANSCEIVER, enable: 'oe' } } }, 'top has no port "oe"'],
  [{ buffers: { U1: TRANSCEIVER }, pins: { ...PINS, d: 'D' } }, '"pins" joins d to D directly, past this buffer'],
  [{ needs: { write: { when: ['seen'] } } }, 'each pin in "when" is one bit'],
  [{ nets: { d: 4 } }, 'd is a port of top already'],
] as const)('refuses %j', async ([map, message]) => {
  await expect(open('netlist', { pins: PINS, ...map })).rejects.toThrow(message);
});
