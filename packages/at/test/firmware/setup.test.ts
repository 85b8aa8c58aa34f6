// Expected values: the AMI-386 BIOS manual, sections 5 to 7, its Appendix B, and "CMOS RAM Configuration Information".
import { expect, it } from 'vitest';
import { IsaMachine } from '../../src/machine.ts';
import { numberedDisk, powerOn, runToStage, runToText, settle } from './support.ts';

function answer(machine: IsaMachine, question: string, keys: string) {
  const lastLine = () => machine.screenText().split('\n').at(-1) ?? '';
  machine.run(0.05);
  for (let tries = 0; tries < 100 && !lastLine().includes(question); tries++) machine.run(0.05);
  expect(lastLine(), machine.screenText()).toContain(question);
  machine.typist.type(keys);
  machine.run(10, () => !machine.typist.pending);
}

function enterSetup(machine: IsaMachine) {
  machine.typist.press('Delete');
  answer(machine, 'Run set-up or diagnostics (Y/N)?', 'y\r');
  if (machine.screenText().endsWith('for diagnostics?')) machine.typist.type('1');
}

it('sets up a blank CMOS, and restarts into a clean POST', () => {
  const fixedDisks = [numberedDisk(615, 4, 17), numberedDisk(20, 16, 63)];
  const machine = powerOn({ cmos: 'blank', fixedDisks, disketteDrivesKb: [1200, 360], coprocessor: true });
  expect(machine.post.errors).toContain(9204);
  enterSetup(machine);
  answer(machine, 'New date', '02-29-1991\r');
  expect(machine.screenText()).toContain('That is no date');
  answer(machine, 'New date', '2-29-1993\b2\r');
  answer(machine, 'New time', '24:00:00\r');
  expect(machine.screenText()).toContain('That is no time');
  answer(machine, 'New time', '13:45:00\r');

  answer(machine, 'Type of fixed disk C (1-47)?', '\x1b');
  runToText(machine, 'Esc goes back');
  const rows = machine.screenText().split('\n').slice(1, 24);
  const types = [0, 39].flatMap((column) =>
    rows.map((row) =>
      row
        .slice(column, column + 39)
        .trim()
        .split(/ +/)
        .join(' '),
    ),
  );
  expect([0, 1, 3, 8, 14, 15, 18, 36, 45].map((index) => types[index])).toEqual([
    '1 306 4 128 305 10',
    '2 615 4 300 615 21',
    '4 940 8 512 940 64',
    '9 900 15 none 901 115',
    '15 0 0 0 0 0',
    '16 612 4 0 663 21',
    '19 1024 7 512 1023 61',
    '37 615 8 128 615 42',
    '46 0 0 0 0 0',
  ]);
  machine.typist.press('Escape');
  for (const blank of ['15', '46', '48', '0', 'x']) answer(machine, 'Type of fixed disk C', `${blank}\r`);
  answer(machine, 'Type of fixed disk C', '2\r');
  answer(machine, 'Type of fixed disk D', '47\r');
  answer(machine, 'Cylinders', '20\r');
  answer(machine, 'Heads', '16\r');
  answer(machine, 'Sectors', '63\r');
  // Drive B has 40 tracks, and needs no question.
  answer(machine, 'Is diskette drive A a 3.5-inch one', '\r');
  runToText(machine, 'Is all of this right');
  expect(machine.screenText()).toMatch(
    /C: +type 2\n.*D: +type 47\n.*A: 1.2 MB.*\n.*B: 360 KB.*\n.* 640 KB\n.* 1408 KB\n.* fitted/,
  );
  expect(machine.cmos[0x12]).toBe(0);
  answer(machine, 'Is all of this right (Y/N)?', 'Y\r');

  runToStage(machine, 'setupOffered');
  expect(settle(machine).post).toMatchObject({ errors: [], stage: 'nothingToBoot' });
  const { cmos } = machine;
  expect([...cmos.subarray(0x10, 0x1b)]).toEqual([0x21, 0, 0x2f, 0, 0x43, 0x80, 0x02, 0x80, 0x05, 0, 47]);
  expect([0x32, 9, 8, 7, 4, 2, 0x0e].map((address) => cmos[address])).toEqual([0x19, 0x92, 2, 0x29, 0x13, 0x45, 0]);
});

it('shows a stored configuration first, and asks everything after a no', () => {
  const machine = new IsaMachine({ disketteDrivesKb: [720, 1440] });
  runToStage(machine, 'setupOffered');
  enterSetup(machine);
  answer(machine, 'New date', '\r');
  expect(machine.screenText()).toContain('The date is 01-01-1990');
  answer(machine, 'New time', '\r');
  runToText(machine, 'Is all of this right');
  expect(machine.screenText()).toMatch(/Display: +colour.*C: +none\n.*D: +none\n.*A: 720 KB.*B: 1.44 MB/s);
  answer(machine, 'Is all of this right', 'n\r');
  answer(machine, 'New date', '\r');
  answer(machine, 'New time', '\r');
  answer(machine, 'fixed disk C', '\r');
  answer(machine, 'fixed disk D', '\r');
  answer(machine, 'drive A', 'h\r');
  answer(machine, 'drive B', 'y\r');
  answer(machine, 'Is all of this right', 'y\r');
  runToStage(machine, 'setupOffered');
  expect(machine.cmos[0x10]).toBe(0x43);

  machine.typist.press('Delete');
  answer(machine, 'Run set-up or diagnostics', 'n\r');
  runToStage(machine, 'nothingToBoot');
});

it('lets the Enterprise run its video ROM from the card, and choose its low speed', () => {
  const machine = powerOn({ model: 'ami-enterprise', memoryMb: 1, cmos: 'blank' });
  enterSetup(machine);
  for (const question of ['New date', 'New time', 'disk C', 'disk D']) answer(machine, question, '\r');
  answer(machine, 'drive A', 'h\r');
  answer(machine, 'shadow RAM', 'n\r');
  answer(machine, 'in eighths', '4\r');
  runToText(machine, 'Video ROM:        on its card\nLow speed:        4/8');
  const written = new Map<number, number>();
  machine.watchPorts((port, _size, value, isWrite) => isWrite && written.set(port, value));
  answer(machine, 'Is all of this right', 'y\r');
  runToStage(machine, 'nothingToBoot');
  // Half of the 120 BCLKs between two refreshes; and only the system ROM's shadow.
  expect([written.get(0x4a), Number(written.get(0xc90)) & 0x0c]).toEqual([60, 0x04]);
});
