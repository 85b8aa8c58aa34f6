// Files from Icarus and sigrok-cli, and our own in both forms. The values come from their sources and from the manual.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adfOnlyAdapter, CardBench } from '@mca-kit/adapter-kit';
import { parse } from '@mca-kit/adf-parser';
import { SigrokVcd } from '@mca-kit/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import type { SignalTrace } from '../src/waveform/capture.ts';
import { recordingOf, viewportOfDump } from '../src/waveform/dump.ts';
import { readVcd, VcdReader } from '../src/waveform/vcd-reader.ts';
import { formatLevel, levelIndexAt } from '../src/waveform/view.ts';

function valuesOf({ traces }: { traces: readonly SignalTrace[] }, name: string, ...timesNs: number[]) {
  const trace = traces.find((each) => each.name === name)!;
  return timesNs.map((atNs) => formatLevel(trace, trace.levels[levelIndexAt(trace.levels, atNs)]));
}

function ourFile() {
  const { model } = parse('AdapterId 6A5Ch AdapterName "A" NumBytes 1 FixedResources pos[0]=XXXXXXXXb io 300h-301h');
  const bench = new CardBench(model, adfOnlyAdapter.create(model));
  bench.configure();
  bench.waveform();
  bench.readSetup(1);
  bench.writeIo(0x301, 0xa5);
  bench.writeMemory(0x1236, 0x7788, 2);
  bench.readMemory(0x1237);
  return bench.waveform();
}

/** sigrok-cli writes 94 channels at most. */
function forSigrok(text: string) {
  const pieces: string[] = [];
  const sigrok = new SigrokVcd(
    (piece) => pieces.push(piece),
    (name) => !/_[2-8]$|IRQ|ARB|CD_DS|CHRDY|MMC/.test(name),
  );
  sigrok.write(text);
  sigrok.close();
  return pieces.join('');
}

const cyclesOf = (text: string) => recordingOf(readVcd(text)).notes.map(({ labels }) => labels[0]);

const CYCLES = [
  'I/O write 96h = 08h',
  'Setup read 101h = 6Ah, slot 1',
  'I/O write 96h = 00h',
  'I/O write 301h = A5h, slot 1',
  'Memory write 1236h = 7788h',
  'Memory read 1237h = 77h',
];

describe('a VCD file', () => {
  it('of ours has its cycles named, in either form', () => {
    expect(cyclesOf(ourFile())).toEqual(CYCLES);
    expect(cyclesOf(forSigrok(ourFile()))).toEqual(CYCLES);
    const rows = viewportOfDump(readVcd(forSigrok(ourFile()))).rows.map(({ name }) => name);
    expect([rows[0], rows.filter((name) => /^[AD]\d/.test(name))]).toEqual(['A', []]);
  });

  it('that sigrok-cli has written gives the same cycles', (context) => {
    const file = join(scratch(), 'in.vcd');
    writeFileSync(file, forSigrok(ourFile()));
    const text = execFileSync(needsProgram(context, 'sigrok-cli'), ['-i', file, '-O', 'vcd'], { encoding: 'utf8' });
    expect(text).toContain('libsigrok');
    expect(cyclesOf(text)).toEqual(CYCLES);
  });

  it('from Icarus has its scopes, aliases, x and z, reals and wide vectors', (context) => {
    const folder = scratch({
      'top.v': `\`timescale 1ns/1ps
        module inner(input [5:0] count); endmodule
        module top;
          reg [5:0] count; reg strobe_n = 1'bz; reg [39:0] wide = 0; real volts = 0; integer minus = -1;
          inner unit(count);
          initial begin
            $dumpfile("out.vcd"); $dumpvars;
            #10.25 count = 37; strobe_n = 0; volts = 3.3; wide = 40'h12_3456_789A;
            #10 count = 6'b10_zzzz; strobe_n = 1'bx;
            #10 $dumpoff; #10 $finish;
          end
        endmodule`,
    });
    execFileSync(needsProgram(context, 'iverilog'), ['top.v'], { cwd: folder });
    execFileSync(needsProgram(context, 'vvp', 'iverilog'), ['a.out'], { cwd: folder });
    const dump = readVcd(readFileSync(join(folder, 'out.vcd'), 'utf8'));
    expect([dump.shortfall, dump.endNs]).toEqual([undefined, 30.25]);
    expect(valuesOf(dump, 'unit.count', 10.249, 10.25, 21, 31)).toEqual(['X', '25h', '2zh', 'X']);
    expect(valuesOf(dump, 'strobe_n', 0, 11, 21)).toEqual(['Z', '0', 'X']);
    expect(['wide', 'volts', 'minus'].flatMap((name) => valuesOf(dump, name, 11))).toEqual([
      '123456789Ah',
      '3.3',
      'FFFFFFFFh',
    ]);
  });

  const HEADER = '$timescale 10 us $end\n$var wire 4 ! n $end\n$enddefinitions $end\n#0\nb1 !\n#2\nb10 !\n';

  it.each([
    ['#1\nb11 !', 'line 8: its time goes backwards'],
    ['#3\nb11 ?', 'line 9: "b11 ?" changes no signal that is declared'],
    ['#3\nb12 !', 'line 9: "12" is no level'],
    ['#3\nb11111 !', 'line 9: "11111" is too long for 4 bits'],
    ['#3x', 'line 8: "#3x" is no time'],
    ['#3\nb11', 'line 9: it breaks off'],
  ])('that goes on with %j is shown up to there', (rest, reason) => {
    const dump = readVcd(HEADER + rest);
    expect(dump.shortfall).toContain(reason);
    expect(valuesOf(dump, 'n', 19_999, 20_000, 1e9)).toEqual(['0001', '0010', '0010']);
  });

  it.each([
    ['', 'it is not a VCD file'],
    ['AdapterId 6A5Ch '.repeat(50), 'it is not a VCD file'],
    ['\x01'.repeat(200_000), 'it is not a VCD file'],
    [HEADER.slice(0, 50), 'it ends within its header'],
    [HEADER.replace('10 us', '3 days'), 'line 1: "3 days" is no time scale'],
    ['$enddefinitions $end', 'it declares no signal'],
  ])('with nothing to show is refused, case %#', (text, reason) => {
    expect(() => readVcd(text)).toThrow(reason);
  });

  it('is read no further than the page can hold', () => {
    const reader = new VcdReader(100);
    reader.write(HEADER + Array.from({ length: 500 }, (_, step) => `#${step + 3} b${step % 2} !\n`).join(''));
    expect(reader.isDone).toBe(true);
    const { shortfall, traces } = reader.finish();
    expect([shortfall, traces[0].levels.length <= 100]).toEqual([expect.stringContaining('first 100 changes'), true]);
  });

  it('reads alike wherever its pieces end', () => {
    const text = ourFile();
    const whole = readVcd(text);
    const readsAlike = (size: number) => {
      const reader = new VcdReader();
      for (let start = 0; start < text.length; start += size) reader.write(text.slice(start, start + size));
      expect(reader.finish()).toEqual(whole);
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 200 }), readsAlike), { seed: 1, numRuns: 15 });
  });
});
