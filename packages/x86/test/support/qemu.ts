import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import type { ProcessorModel } from '../../src/index.ts';
import { Board } from './board.ts';
import { BOCHS_MARK, onBochs } from './bochs.ts';
import { doublewords, protectedRom } from './guest.ts';

const SEPARATOR = 0x5ea7_ca5e;

function onQemu(context: TestContext, rom: Uint8Array): Uint8Array {
  const qemu = needsProgram(context, 'qemu-system-i386', 'qemu-system-x86');
  const folder = scratch({ 'test.rom': rom });
  const options = '-M isapc -cpu 486 -m 4 -accel tcg -nodefaults -display none -no-reboot -bios test.rom';
  const devices = '-debugcon file:log -device isa-debug-exit,iobase=0xf4';
  const { error } = spawnSync(qemu, `${options} ${devices}`.split(' '), { cwd: folder, timeout: 60_000 });
  if (error) throw error;
  return readFileSync(join(folder, 'log'));
}

function byCase(output: ArrayLike<number>): string[] {
  const words = doublewords(output).map((word) => (word === SEPARATOR ? '\n' : (word >>> 0).toString(16)));
  return words.join(' ').split('\n').slice(1);
}

function send(port: number, text: string): string {
  return `mov dx, ${port}\n${[...text].map((letter) => `mov al, '${letter}'\nout dx, al`).join('\n')}`;
}

function judgedByBochs(context: TestContext, source: string): Uint8Array {
  const mark = send(0xe9, BOCHS_MARK);
  return onBochs(context, protectedRom(context, [mark, source, mark, send(0x8900, 'Shutdown')].join('\n')));
}

interface Trial {
  readonly model?: ProcessorModel;
  readonly judge?: 'QEMU' | 'Bochs';
}

/** Runs the cases on the judge and on our processor, and expects the same reports. Gives them, a line a case. */
export function expectAgreement(
  context: TestContext,
  prelude: string,
  cases: readonly string[],
  { model, judge = 'QEMU' }: Trial = {},
): string[] {
  const body = cases.map((source) => `REPORT ${SEPARATOR}\n${source}`).join('\n');
  const rom = protectedRom(context, `${prelude}\n${body}`);
  const expected = byCase(judge === 'QEMU' ? onQemu(context, rom) : judgedByBochs(context, `${prelude}\n${body}`));
  expect(expected).toHaveLength(cases.length);

  const actual = byCase(new Board(rom, { model }).runToHalt().output);
  const differences = cases.flatMap((source, index) =>
    actual[index] === expected[index] ? [] : [`${source}\n${judge}:${expected[index]}\nours:${actual[index]}`],
  );
  expect(differences.slice(0, 8)).toEqual([]);
  return expected;
}
