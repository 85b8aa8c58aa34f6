import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, type TestContext } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { readVcd } from '../../mca-bus/test/support/vcd.ts';
import { bootDiskette, CARD_ADF } from './boot-guest.ts';

const TOUCH_CARD = 'mov dx, 0x300\n mov al, 0x5a\n out dx, al\n in al, dx';

function folder(context: TestContext, guest: string, model?: string) {
  const slot = { adf: '@6A10.adf', ...(model && { model: 'card.ts' }) };
  return scratch({
    '@6A10.adf': CARD_ADF,
    'a.img': bootDiskette(context, guest),
    'system.json': JSON.stringify({ slots: { 3: slot }, diskettes: ['a.img'] }),
    'card.ts': `import { defineAdapter } from 'mca-kit';\nexport default defineAdapter((card) => {\n${model}\n});`,
  });
}

const boot = (cwd: string, ...flags: string[]) => mca(['boot', 'system.json', ...flags], { cwd });

describe('mca boot', () => {
  it('writes a log and a waveform that agree, from a trigger, without changing the run', async (context) => {
    const cwd = folder(context, TOUCH_CARD, 'card.ports({ read: () => 0xc3, write() {} });');
    const flags = ['--trigger', 'address=300h,kind=write', '--trace-before', '1', '--trace-slot', '3'];
    const traced = boot(cwd, '--trace', 'bus.log', '--vcd', 'bus.vcd', '--utilisation', '--trace-limit', '2', ...flags);
    expect([traced.status, traced.stdout]).toEqual([0, boot(cwd, '--utilisation').stdout]);
    expect(traced.stdout).toMatch(/-2 +refresh +\d+\.\d\d%\n +2 +diskette +\S+% +\d+ +\S+ us\n +F +processor/);

    const [, before, ...cycles] = readFileSync(join(cwd, 'bus.log'), 'utf8').trimEnd().split('\n');
    expect(before).toMatch(/cpu +setup /);
    // Three instructions of two bytes come first, then MOV DX of three and MOV AL of two.
    expect(cycles).toEqual([
      expect.stringMatching(/cpu +io write +0300 +5A +250.0 +slot 3 +0000:7C0B$/),
      expect.stringMatching(/cpu +io read +0300 +C3 +250.0 +slot 3 +0000:7C0C$/),
    ]);
    const [writeNs, readNs] = cycles.map((line) => Number.parseFloat(line));
    const waves = await readVcd(readFileSync(join(cwd, 'bus.vcd'), 'utf8'), writeNs - 1000);
    const selected = waves.falls('-CD_SFDBK_3');
    expect([selected.length, selected[1] - selected[0]]).toEqual([2, readNs - writeNs]);
    expect(selected.map((ns) => waves.at('D', ns + 150).value)).toEqual([0x5a, 0xc3]);
  });

  it('folds a hot loop, and can write every line, with or without CS:IP', (context) => {
    const cwd = folder(
      context,
      'mov dx, 0x300\n mov cx, 5000\n poll: out dx, al\n in al, dx\n loop poll\n inc dx\n in al, dx',
      'card.ports({ read: () => 0, write() {} });',
    );
    const [folded, plain] = [[], ['--trace-form', 'plain']].map((form) => {
      boot(cwd, '--trace', 'bus.log', '--trace-address', '300h-301h', ...form);
      return readFileSync(join(cwd, 'bus.log'), 'utf8').trimEnd().split('\n').slice(1);
    });
    expect([plain.length, plain.every((line) => line.endsWith('slot 3'))]).toEqual([10_001, true]);
    const [, more, until] = /\.\.\. +the last 2 lines repeat (\d+) more times, until (\S+)$/.exec(
      folded.find((line) => line.includes('...')),
    );
    expect(folded.length - 1 + 2 * Number(more)).toBe(10_001);
    expect(plain.slice(-3, -1).map((line) => line.trim().split(' ')[0])).toContain(until);
    expect(folded.slice(0, 3).map((line) => line.replace(/ +\S+$/, ''))).toEqual(plain.slice(0, 3));
    expect(folded.slice(-2)).toEqual([
      expect.stringMatching(/0300.* 0000:7C0D$/),
      expect.stringMatching(/0301.* 0000:7C11$/),
    ]);
  });

  it('prints the log on stdout when no file is named', (context) => {
    const flags = ['--trace-kind', 'dma', '--trigger', 'address=7c00h,kind=dma', '--trace-limit', '2'];
    const { stdout } = boot(folder(context, TOUCH_CARD), '--trace', ...flags);
    // The boot sector starts with XOR AX, AX: 31h C0h.
    expect(stdout).toMatch(/^ +time \(ns\).*\n.* dma 2 +mem write +007C00 +31 .*\n.* dma 2 +io read +0000 +C0 /);
  });

  it('prints a warning and exits 0, or an error and exits 1', (context) => {
    const [slow, stuck] = [3200, 4000].map((waitNs) =>
      boot(folder(context, TOUCH_CARD, `card.ports({ waitNs: ${waitNs}, read: () => 0, write() {} });`)),
    );
    expect(slow.stdout).toMatch(
      /warning chrdy-long: slot 3, at [\d.]+ ms: .* 3200 ns at port 0300h \(2 times\)\n +Release/,
    );
    expect(slow.stdout).toContain('\n    The processor was at 0000:7C0B the first time.\n');
    expect(stuck.stdout).toContain('error chrdy-timeout: slot 3');
    expect([slow.status, stuck.status]).toEqual([0, 1]);
  });

  it('stops at a card that throws, with its slot and its own stack, and keeps the trace', (context) => {
    const model =
      'function lookUp(): number { throw new Error("no such register"); }\ncard.ports({ read: lookUp, write() {} });';
    const cwd = folder(context, TOUCH_CARD, model);
    const { status, stderr } = boot(cwd, '--trace', 'bus.log', '--trace-address', '300h');
    expect(stderr).toMatch(/^the card in slot 3 threw Error: no such register\n +at .*lookUp.*card\.ts:3:\d+\)\n$/);
    expect([status, readFileSync(join(cwd, 'bus.log'), 'utf8')]).toEqual([1, expect.stringContaining('io write')]);
  });

  it.for([
    ['--trace-slot 9 --trace', 'A slot is a number from 1 to 8.'],
    ['--trace-address 30fh-300h --trace', 'The range 30fh-300h ends before it starts.'],
    ['--trace-kind ports --trace', 'The kinds are io, memory'],
    ['--trace-from 5 --trace', 'Give a time with its unit'],
    ['--trace-from 2ms --trace-to 1ms --trace', '--trace-to is earlier than --trace-from'],
    ['--trigger port=300h --trace', 'A trigger is made of slot=, address= and kind='],
    ['--trace-before 5 --trace', '--trace-before needs --trigger'],
    ['--trace-slot 1', 'needs --trace or --vcd'],
    ['--vcd nowhere/bus.vcd', 'nowhere/bus.vcd'],
    ...['trace', 'vcd', 'serial', 'parallel', 'audio', 'screenshot'].map((flag) => [
      `--${flag} other.adf`,
      'will not write over other.adf',
    ]),
  ])('refuses %s', ([flags, message]) => {
    const cwd = scratch({ 'other.adf': CARD_ADF });
    const { status, stderr } = mca(['boot', ...flags.split(' ')], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(readFileSync(join(cwd, 'other.adf'), 'utf8')).toBe(CARD_ADF);
  });
});
