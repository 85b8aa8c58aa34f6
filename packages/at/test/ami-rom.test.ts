// AMI's BIOS of 1989 for a plain AT judges the board, its chips and the stock cards. It is no part of the project.
import { readFileSync } from 'node:fs';
import { DisketteMedium, isKeyName } from '@mca-kit/chips';
import { describe, expect, it, type TestContext } from 'vitest';
import { needsRoms } from '../../../test/support/needs.ts';
import { IsaMachine, type IsaMachineOptions } from '../src/index.ts';
import { rawDisk } from './bare-board.ts';

const CHIPS = ['BIOS_5170_30APR89_U27_AMI_27256.BIN', 'BIOS_5170_30APR89_U47_AMI_27256.BIN'];

/** Prints the letter of the drive that it came from between two stars, and halts. */
const BOOT_SECTOR = [
  ...[0xb8, 0x2a, 0x0e, 0xcd, 0x10, 0x88, 0xd0, 0xc0, 0xc0, 0x02, 0x04, 0x41, 0xcd, 0x10, 0xb0, 0x2a, 0xcd, 0x10],
  ...[0xfb, 0xf4, 0xeb, 0xfd],
];

function makeBootable(image: Uint8Array): Uint8Array {
  image.set(BOOT_SECTOR);
  image.set([0x55, 0xaa], 510);
  return image;
}

function powerOn(context: TestContext, options: IsaMachineOptions = {}) {
  const chips = needsRoms(context, ...CHIPS).map((path) => readFileSync(path));
  const rom = Uint8Array.from({ length: 0x10000 }, (_, at) => chips[at & 1][at >> 1]);
  const machine = new IsaMachine({ rom, memoryMb: 1, ...options });
  function see(pattern: RegExp, seconds = 60): string {
    for (const end = machine.seconds + seconds; machine.seconds < end && !pattern.test(machine.screenText()); )
      machine.run(0.05);
    machine.run(0.1);
    expect(machine.screenText()).toMatch(pattern);
    return machine.screenText();
  }
  function press(...keys: string[]): void {
    for (const key of keys) {
      if (isKeyName(key)) machine.typist.press(key);
      else machine.typist.type(key);
      machine.run(0.3);
    }
  }
  return { machine, see, press };
}

describe("AMI's ROM on the 386XT", { timeout: 120_000 }, () => {
  it.for([360, 1440])('passes POST and boots %i KB, with no finding', (kb, context) => {
    const diskettes = [new DisketteMedium(makeBootable(new Uint8Array(kb * 1024)))];
    const { machine, see } = powerOn(context, { diskettes, disketteDrivesKb: [kb === 1440 ? 1440 : 1200] });
    expect(see(/\*A\*/)).toMatch(/Ext. Memory Size +: +384 KB/);
    expect([machine.beeps, machine.bus.monitor.findings]).toEqual([1, []]);
    expect(machine.guestFaults.lostWriteAddress).toBeUndefined();
  });

  it('boots the fixed disk at 6 MHz, and again after Ctrl+Alt+Del', (context) => {
    const disk = rawDisk(615, 4, 17);
    makeBootable(disk.bytes);
    const { machine, see } = powerOn(context, { fixedDisks: [disk], switches: { startSlow: true } });
    expect(see(/\*C\*/)).toMatch(/Hard Disk C: Type +: 2 /);
    machine.typist.press('ControlLeft', 'AltLeft', 'Delete');
    see(/^(?![\s\S]*\*C\*)/);
    see(/\*C\*/);
  });

  it('finds a new battery and the key lock', (context) => {
    const { see } = powerOn(context, { cmos: 'blank', switches: { keyLock: true } });
    const screen = see(/<F1>|locked/i);
    for (const message of [/CMOS battery state low/, /locked/i]) expect(screen).toMatch(message);
  });

  it.for([
    [{ kind: 'ram-bit', address: 0x8000 }, 3],
    ['rom-sum', 9],
  ] as const)("gives the manual's beeps for %o, over and over", ([fault, beeps], context) => {
    const { machine } = powerOn(context, { faults: [fault] });
    machine.run(20, () => machine.beeps > 0);
    const times: number[] = [];
    for (let count = 1; count <= beeps + 1; count++) {
      machine.run(5, () => machine.beeps >= count);
      times.push(machine.seconds);
    }
    const gaps = times.slice(1).map((time, index) => time - times[index]);
    expect(gaps.findIndex((gap) => gap > 1.5 * gaps[0])).toBe(beeps - 1);
  });

  it('passes its diagnostics of the fixed disk, the diskette and the serial port', (context) => {
    const disk = rawDisk(306, 4, 17);
    const diskettes = [new DisketteMedium(new Uint8Array(1200 * 1024))];
    const { see, press } = powerOn(context, { fixedDisks: [disk], diskettes, loopPlug: true });
    disk.bytes.fill(1);
    function passes(): string {
      const screen = see(/Press <ENTER>/i);
      expect(screen).toMatch(/TEST +PASSED|FORMAT COMPLETE/i);
      press('Enter');
      return screen;
    }
    see(/DEL/);
    press('Delete');
    see(/DIAGNOSTICS/);
    press('ArrowDown', 'ArrowDown', 'Enter');
    see(/Hard Disk Format/);

    press('Enter', 'Enter', 'Enter', 'Enter', '304', 'Enter', 'Enter', 'Enter', 'Enter', 'y', 'Enter', 'y', 'Enter');
    passes();
    expect([303, 304, 305].map((cylinder) => disk.bytes[cylinder * 4 * 17 * 512])).toEqual([1, 0, 0]);

    // A track of 8.5 KB in three turns of a sixtieth of a second is 170 KB/s at most.
    press('ArrowDown', 'ArrowDown', 'ArrowDown', 'Enter', 'Enter', 'y', 'Enter');
    expect(passes()).toMatch(/1[4-6]\d\.\d KB\/sec[\s\S]* 5\.\d ms/);

    press('ArrowRight', 'ArrowDown', 'Enter', 'y', 'Enter', 'Enter');
    see(/Current speed: 3[56]\d/);
    press('Escape');
    passes();

    press('ArrowLeft', 'ArrowLeft', 'ArrowDown', 'Enter', 'y');
    see(/Transmit & Receive Ok/);
  });
});
