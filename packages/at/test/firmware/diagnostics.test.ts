// Expected values: the AMI-386 BIOS manual, from "Diagnostics Menu" to its Appendix A.
import { type DisketteDriveKb, DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import type { HardwareFault } from '../../src/faults.ts';
import { IsaMachine, type IsaMachineOptions } from '../../src/machine.ts';
import { diskOf, MODELS, runToStage, runToText } from './support.ts';

const MENUS = {
  'Fixed disk': [
    'Format',
    'Best interleave',
    'Surface analysis',
    'Disk speed',
    'Seek',
    'Read and verify',
    'Test cylinder',
    'Force bad tracks',
  ],
  Diskette: ['Format', 'Drive speed', 'Random read/write', 'Sequential read/write', 'Change line'],
  Keyboard: ['Controller', 'Scan codes'],
  Video: ['Sync', 'Display memory', 'Attributes', '80x25 characters'],
  Ports: ['Serial port', 'Printer port'],
};

const PASSED = 'Result: passed.';
const FAILED = 'Result: FAILED.';
const FILLER = 0xa5;
const TRACK_BYTES = 17 * 512;
/** 17 sectors of half a KB at 3,600 rpm. */
const RAW_KB_PER_SECOND = 510;

/** Someone at the menus. */
class Operator {
  readonly machine: IsaMachine;

  constructor(options: IsaMachineOptions = {}) {
    const machine = new IsaMachine(options);
    this.machine = machine;
    runToText(machine, 'Press Del');
    machine.typist.press('Delete');
    this.see('(Y/N)?').type('y\r2').see('Display:');
  }

  get text() {
    return this.machine.screenText();
  }

  /** The menu and the item that have the mark. */
  get chosen() {
    return [...this.text.matchAll(/>(\S+(?: \S+)*)/g)].map((match) => match[1]);
  }

  see(text: string, seconds = 60) {
    runToText(this.machine, text, seconds);
    return this;
  }

  /** Waits until the firmware has taken the keys, and a little for its answer. */
  settle() {
    const { machine } = this;
    for (let tries = 0; tries < 200 && (machine.typist.pending || machine.keysInBios > 0); tries++) machine.run(0.05);
    machine.run(0.1);
    return this;
  }

  type(keys: string) {
    this.machine.typist.type(keys);
    return this.settle();
  }

  press(...keys: Parameters<IsaMachine['typist']['press']>) {
    this.machine.typist.press(...keys);
    return this.settle();
  }

  open(menu: keyof typeof MENUS, item: string) {
    if (this.text.includes('Result:')) this.see('back to the menus').type('\r');
    this.see('Display:').settle();
    for (let tries = 0; tries < 5 && this.chosen[0] !== menu; tries++) this.press('ArrowRight');
    for (let tries = 0; tries < 8 && this.chosen[1] !== item; tries++) this.press('ArrowDown');
    expect(this.chosen).toEqual([menu, item]);
    return this.type('\r');
  }

  /** The screen at the end of a test. */
  result() {
    return this.see('back to the menus').text;
  }

  figure(pattern: RegExp) {
    return Number(pattern.exec(this.result())?.[1]);
  }

  plant(fault: HardwareFault) {
    this.machine.plant(fault);
    return this;
  }
}

describe('the menus', () => {
  it('have every item, wrap round, show the devices and a running clock, and restart at Esc', () => {
    const user = new Operator({
      fixedDisks: [filledDisk(306, 4)],
      disketteDrivesKb: [1200, 360],
      startTime: new Date('1991-12-31T23:59:50Z'),
    });
    for (const device of ['C: +type 1', 'D: +none', 'A: 1.2 MB', 'B: 360 KB', '3F8h', '378h', '640 KB', '1408 KB']) {
      expect(user.text).toMatch(new RegExp(device));
    }
    expect(user.text).toMatch(/12-31-1991 23:59:5\d/);
    for (const [menu, items] of Object.entries(MENUS)) {
      for (const item of [...items, items[0]]) {
        expect(user.chosen).toEqual([menu, item]);
        user.press('ArrowDown');
      }
      user.press('ArrowRight');
    }
    expect(user.press('ArrowLeft').press('ArrowUp').chosen).toEqual(['Ports', 'Printer port']);
    user.type('\r').see('01-01-1992 00:00:01').type('\x1b').see('Display:');
    user.type('\x1b').see('restart (Y/N)').type('n').see('Enter: run it').type('\x1by');
    runToStage(user.machine, 'setupOffered');
    expect(user.machine.post.errors).toEqual([]);
    expect(user.machine.bus.monitor.findings).toEqual([]);
  });

  it.each(MODELS.filter((model) => model !== 'ami-386xt'))('work on the %s too', (model) => {
    const user = new Operator({ model, fixedDisks: [filledDisk()], diskettes: [diskette(1200)] });
    expect(user.open('Fixed disk', 'Test cylinder').type('\ry\ry\r').result()).toContain(PASSED);
    expect(user.open('Diskette', 'Drive speed').type('\r').result()).toContain(PASSED);
  });
});

function filledDisk(cylinders = 6, heads = 2) {
  return diskOf(new Uint8Array(cylinders * heads * TRACK_BYTES).fill(FILLER), heads, 17);
}

/** As cylinder/head, on a disk of two heads. */
function changedTracks({ bytes }: { bytes: Uint8Array }, trackBytes = TRACK_BYTES) {
  return Array.from({ length: bytes.length / trackBytes }, (_, track) => track)
    .filter((track) => bytes.subarray(track * trackBytes, (track + 1) * trackBytes).some((byte) => byte !== FILLER))
    .map((track) => `${track >> 1}/${track & 1}`);
}

/** The lines that name a track. */
function reports(screen: string) {
  return [...screen.matchAll(/Cylinder (\d+), head (\d+): (.*)\./g)].map(([, c, h, what]) => `${c}/${h} ${what}`);
}

function flaw(drive: 'A' | 'C' | 'D', cylinder: number, head: number): HardwareFault {
  return { kind: 'bad-sector', drive, cylinder, head, sector: 7 };
}

describe('the fixed disk menu', () => {
  const WHOLE_RANGE = '\r\r\r\r';

  function withDisk(options: IsaMachineOptions = {}) {
    const disk = filledDisk();
    return { disk, user: new Operator({ fixedDisks: [disk], ...options }) };
  }

  function markedTracks(user: Operator) {
    const screen = user.open('Fixed disk', 'Read and verify').type(`\r${WHOLE_RANGE}y\r`).result();
    expect(screen).toContain(PASSED);
    return [...new Set(reports(screen))];
  }

  it('has the defaults of the manual, and writes nothing until the warning is accepted', () => {
    const disk = filledDisk(306, 4);
    const user = new Operator({ fixedDisks: [disk] });
    user.open('Fixed disk', 'Format').type(`\r\r\r${WHOLE_RANGE}`).see('Proceed (Y/N) [N]?');
    expect([...user.text.matchAll(/\[(\w+)\]\?/g)].map((match) => match[1]).join()).toBe('1,3,N,0,305,0,3,N');
    expect(user.text).toContain('Precompensation: 128. Landing zone: 305.');
    expect(user.type('\r').see('Type of drive C').text).not.toContain('Proceed');
    user.type('15\r').see('no geometry').type('l\r').see('Esc goes back').type('\x1b').see('Type of drive C');
    user.type('\r17\r').see('[3]? 17\n Interleave (1-16)').type('\x1b');

    for (const [item, keys] of [
      ['Format', `\r\r\r${WHOLE_RANGE}`],
      ['Best interleave', `\r\r${WHOLE_RANGE}`],
      ['Surface analysis', `\r\r\r${WHOLE_RANGE}`],
      ['Test cylinder', '\r'],
      ['Force bad tracks', '\r\ra\r\rs'],
    ]) {
      user
        .open('Fixed disk', item)
        .type(`${keys}y\r`)
        .see('WARNING')
        .see('Destroy that data')
        .type('\r')
        .see('Display:');
    }
    expect(disk.modified).toBe(false);
  });

  it('formats a range, and marks the tracks that the editor has left in the list', () => {
    const { disk, user } = withDisk();
    user.open('Fixed disk', 'Format').type('\r\ry\r').type('a0\r0\rcy\r');
    user.type('a2\r1\ra3\r1\ra1\r1\r').type('d3\r1\r').type('r1\r1\r4\r1\r').type('a5\r\x1b').see('Listed: 2');
    user.type('\x1b').type('2\r4\r1\r\ry\r').see('cylinders 2-4, heads 1-1 of drive C.');
    expect(user.type('y\r').result()).toContain(`Tracks marked bad: 2\n ${PASSED}`);
    expect(changedTracks(disk)).toEqual(['2/1', '3/1', '4/1']);
    expect(markedTracks(user)).toEqual(['2/1 marked bad', '4/1 marked bad']);
  });

  it('stops a format at Esc', () => {
    const disk = filledDisk(100);
    const user = new Operator({ fixedDisks: [disk] });
    user.open('Fixed disk', 'Format').type(`\r\r\r${WHOLE_RANGE}y\ry\r`).see('Formatting');
    expect(user.type('\x1b').result()).toContain('Result: stopped');
    expect(changedTracks(disk)).toContain('0/0');
    expect(changedTracks(disk)).not.toContain('50/0');
  });

  it('measures the rate that each interleave allows, and formats with the best', () => {
    const { user } = withDisk();
    const rate = () =>
      user
        .open('Fixed disk', 'Disk speed')
        .type('\ry\r')
        .figure(/Transfer rate: (\d+) KB/);
    user.open('Fixed disk', 'Format').type(`\r6\r\r${WHOLE_RANGE}y\ry\r`).result();
    const slow = rate();
    expect(slow).toBeLessThanOrEqual(RAW_KB_PER_SECOND / 5.6);
    expect(slow).toBeGreaterThan(RAW_KB_PER_SECOND / 7);
    // The drive's own 5 ms, and the command.
    expect(user.figure(/seek: ([\d.]+) ms/)).toBeCloseTo(5.25, 0);
    expect(user.text).toContain(PASSED);

    const screen = user.open('Fixed disk', 'Best interleave').type(`\r\r${WHOLE_RANGE}y\ry\r`).result();
    const rates = [...screen.matchAll(/Interleave \d+: (\d+) KB/g)].map((match) => Number(match[1]));
    // With no time between sectors, each takes a revolution. From 3 on, a track takes as many as the interleave.
    expect(Math.abs(rates[0] - RAW_KB_PER_SECOND / 18)).toBeLessThan(2);
    for (const n of [3, 4, 5, 10]) expect(Math.abs(rates[n - 1] - RAW_KB_PER_SECOND / n)).toBeLessThan(2);
    expect(screen).toContain(`best interleave is ${rates.indexOf(Math.max(...rates)) + 1}.`);
    expect(screen).toContain(PASSED);
    expect(rate()).toBeGreaterThan(1.5 * slow);
  });

  it('analyses the surface, and marks the track that has a flaw', () => {
    const { user } = withDisk();
    const analyse = () => user.open('Fixed disk', 'Surface analysis').type('\r\r\r3\r4\r\r\ry\ry\r').result();
    expect(analyse()).toContain(`Tracks marked bad: 0\n ${PASSED}`);
    user.plant(flaw('C', 4, 1));
    expect(analyse()).toContain(`Tracks marked bad: 1\n ${FAILED} Errors: 1`);
    expect(markedTracks(user)).toEqual(['4/1 marked bad']);
  });

  it('forces bad tracks, and touches no other', () => {
    const { disk, user } = withDisk();
    expect(user.open('Fixed disk', 'Force bad tracks').type('\r\ra3\r0\rsy\ry\r').result()).toContain(PASSED);
    expect(changedTracks(disk)).toEqual(['3/0']);
    expect(markedTracks(user)).toEqual(['3/0 marked bad']);
  });

  it('reads without writing, writes only the test cylinder, and finds a flaw in each', () => {
    const { disk, user } = withDisk();
    const run = (item: string, keys: string) => user.open('Fixed disk', item).type(keys).result();
    expect(run('Seek', `\r${WHOLE_RANGE}y\r`)).toContain(PASSED);
    expect(run('Read and verify', `\r${WHOLE_RANGE}y\r`)).toContain(PASSED);
    expect(run('Disk speed', '\ry\r')).toContain(PASSED);
    expect(disk.modified).toBe(false);
    expect(run('Test cylinder', '\ry\ry\r')).toContain(PASSED);
    expect(changedTracks(disk)).toEqual(['5/0', '5/1']);

    user.plant(flaw('C', 5, 1));
    const line = '5/1 the data cannot be read';
    for (const [item, keys, lines] of [
      ['Read and verify', `\r${WHOLE_RANGE}y\r`, [line, line]],
      ['Disk speed', '\ry\r', [line]],
      ['Test cylinder', '\ry\ry\r', [line]],
      ['Best interleave', '\r\r5\r\r1\r\ry\ry\r', [line]],
    ] as const) {
      expect(reports(run(item, keys))).toEqual(lines);
      expect(user.text).toContain(FAILED);
    }
  });

  it.each([
    ['Format', `\r\r\r${WHOLE_RANGE}y\ry\r`, 'Formatting'],
    ['Seek', `\r${WHOLE_RANGE}y\r`, 'Seeking'],
    ['Force bad tracks', '\r\ra3\r0\rsy\ry\r', 'Marking'],
  ])('fails %s when the heads jam on the way, and then refuses to start', (item, keys, activity) => {
    const { user } = withDisk();
    user.open('Fixed disk', item).type(keys.slice(0, -1)).machine.typist.type('\r');
    user.machine.run(5, () => user.machine.readMemory(0xb8000 + 23 * 160 + 2, 1)[0] === activity.charCodeAt(0));
    expect(user.plant('disk-seek').result()).toContain('sector not found');
    expect(user.text).toContain(FAILED);
    expect(user.open('Fixed disk', item).type(keys).result()).toContain('does not start: the seek failed');
  });

  it('writes nothing through a bad controller, and says when there is no disk', () => {
    const { disk, user } = withDisk();
    user.plant('disk-controller').open('Fixed disk', 'Test cylinder').type('\ry\ry\r');
    expect(user.result()).toContain(`the controller failed.\n ${FAILED}`);
    expect(disk.modified).toBe(false);
    expect(new Operator().open('Fixed disk', 'Seek').result()).toContain('No fixed disk answers');
  });

  it('keeps a type of the user for a drive that set-up does not know, until exit', () => {
    const [c, d] = [filledDisk(), filledDisk(9)];
    const user = new Operator({ fixedDisks: [c, d], cmos: 'blank' });
    const { cmos } = user.machine;
    user.open('Fixed disk', 'Test cylinder').type('d\r').see('list) []?').type('u\r9\r2\r\r\r\ry\ry\r');
    expect(user.result()).toContain(PASSED);
    expect([changedTracks(c), changedTracks(d)]).toEqual([[], ['8/0', '8/1']]);
    user.open('Fixed disk', 'Seek').type('d\r').see('[U]?').type('\r').see('First cylinder (0-8)').type('\x1b');
    expect(user.machine.cmos.subarray(0x10)).toEqual(cmos.subarray(0x10));

    user.see('Display:').type('\x1by').see('Press Del').press('Delete').see('(Y/N)?').type('y\r2');
    user.open('Fixed disk', 'Seek').type('d\r').see('list) []?');
  });
});

function diskette(kb: number, writeProtected = false) {
  return new DisketteMedium(new Uint8Array(kb * 1024).fill(FILLER), { writeProtected });
}

describe('the diskette menu', () => {
  it.each<[DisketteDriveKb, number, number, string]>([
    [1200, 1200, 360, '80. Heads: 2. Sectors to a track: 15'],
    [1200, 360, 300, '40. Heads: 2. Sectors to a track: 9'],
    [360, 360, 300, '40. Heads: 2. Sectors to a track: 9'],
    [360, 160, 300, '40. Heads: 1. Sectors to a track: 8'],
    [720, 720, 300, '80. Heads: 2. Sectors to a track: 9'],
  ])('in a %i KB drive, turns a %i KB diskette at %i rpm and finds its format', (driveKb, kb, rpm, geometry) => {
    const medium = diskette(kb);
    const user = new Operator({ diskettes: [medium], disketteDrivesKb: [driveKb] });
    const speed = () =>
      user
        .open('Diskette', 'Drive speed')
        .type('\r')
        .figure(/Speed: ([\d.]+) rpm/);
    expect(Math.abs(speed() / rpm - 1)).toBeLessThan(0.01);
    expect(user.text).toContain(PASSED);
    expect(user.text).toContain(geometry);
    expect(medium.modified).toBe(false);

    user.open('Diskette', 'Format').type('\r').see('First cylinder').type('39\r39\ry\r');
    expect(user.result()).toContain(PASSED);
    const cylinderBytes = medium.bytes.length / Number.parseInt(geometry, 10);
    expect([medium.bytes.indexOf(0xf6), medium.bytes.lastIndexOf(0xf6) + 1]).toEqual([
      39 * cylinderBytes,
      40 * cylinderBytes,
    ]);

    if (driveKb !== 1200) return;
    user.plant('diskette-speed');
    expect(Math.abs(speed() / rpm - 0.96)).toBeLessThan(0.002);
    expect(user.text).toContain(FAILED);
  });

  it.each(['Format', 'Random read/write', 'Sequential read/write'])(
    '%s warns, keeps to its range and finds a flaw',
    (item) => {
      const medium = diskette(360);
      const user = new Operator({ diskettes: [medium] });
      const start = () => user.open('Diskette', item).type('\r').see('First cylinder').type('2\r4\r').see('Destroy');
      start().type('\r').see('Display:');
      expect(medium.modified).toBe(false);
      expect(start().type('y\r').result()).toContain(PASSED);
      expect(changedTracks(medium, 9 * 512)).toEqual(['2/0', '2/1', '3/0', '3/1', '4/0', '4/1']);
      user.plant(flaw('A', 3, 1));
      expect(reports(start().type('y\r').result())).toEqual(['3/1 the data cannot be read']);
      expect(user.text).toContain(FAILED);
    },
  );

  it('writes no diskette that is protected or was changed, and notices data that changes under it', () => {
    const user = new Operator({ diskettes: [undefined, diskette(1440, true)] });
    const start = () => user.open('Diskette', 'Sequential read/write').type('b\r').see('First cylinder').type('1\r1\r');
    expect(user.open('Diskette', 'Format').type('a\r').result()).toContain('the drive is empty');
    expect(reports(start().type('y\r').result())).toEqual(['1/0 the diskette is write-protected']);
    const other = diskette(1440);
    start().machine.drives[1].insert(other);
    expect(reports(user.type('y\r').result())).toEqual(['1/0 the diskette was changed']);
    expect(other.modified).toBe(false);
    start().type('y\r').see('Reading in order');
    other.bytes[4 * 18 * 512 - 1] ^= 1;
    expect(reports(user.result())).toEqual(['1/1 the data differs from what was written']);
  });

  it('offers the format of the drive for a diskette that it cannot read', () => {
    const user = new Operator({ diskettes: [diskette(1440)], disketteDrivesKb: [720] });
    user.open('Diskette', 'Format').type('\r').see('Cylinders: 80. Heads: 2. Sectors to a track: 9.').type('\x1b');
    expect(user.open('Diskette', 'Drive speed').type('\r').result()).toContain(`no format found.\n ${FAILED}`);
  });

  it('follows the change line, where there is one', () => {
    const user = new Operator({ diskettes: [diskette(1200), diskette(360)] });
    const [drive] = user.machine.drives;
    const takeOut = () => {
      user.open('Diskette', 'Change line').type('\r').see('out, then press Enter');
      drive.eject();
      return user.type('\r');
    };
    expect(user.open('Diskette', 'Change line').type('b\r').result()).toContain('has no change line');
    takeOut().see('back, then press Enter');
    drive.insert(diskette(1200));
    expect(user.type('\r').result()).toContain(PASSED);
    expect(takeOut().see('back, then press Enter').type('\r').result()).toContain(`did not go off.\n ${FAILED}`);
    drive.insert(diskette(1200));
    user.plant('change-line');
    expect(takeOut().result()).toContain(`did not come on.\n ${FAILED}`);
  });
});

describe('the keyboard menu', () => {
  it('tests the controller, lights each LED, and leaves the keyboard working', () => {
    const user = new Operator().open('Keyboard', 'Controller');
    const written: number[] = [];
    user.machine.watchPorts((port, _size, value, isWrite) => {
      if (port === 0x60 && isWrite) written.push(value & 0xff);
    });
    expect(user.result()).toContain(PASSED);
    expect(written.filter((_, at) => written[at - 1] === 0xed)).toEqual(expect.arrayContaining([1, 2, 4, 0]));
    for (const [fault, message] of [
      ['stuck-key', 'a key is stuck'],
      ['keyboard-controller', 'controller fails its self-test'],
    ] as const) {
      expect(user.plant(fault).open('Keyboard', 'Controller').result()).toContain(message);
      expect(user.text).toContain(FAILED);
    }
  });

  it.each([
    ['keyboard-clock-high', 'clock line is stuck high'],
    ['keyboard-missing', 'does not answer'],
  ] as const)('finds %s', (fault, message) => {
    expect(new Operator().open('Keyboard', 'Controller').plant(fault).result()).toContain(message);
  });

  it('shows scan and ASCII codes until Ctrl+Break, and fails on a garbled byte', () => {
    const user = new Operator().open('Keyboard', 'Scan codes').see('Backspace');
    user.type('a').see('Scan code: 1Eh. ASCII code: 61h.', 1);
    user.type('Q').see('Scan code: 10h. ASCII code: 51h.', 1);
    user.type('\x1b').see('Scan code: 01h. ASCII code: 1Bh.', 1);
    user.press('ShiftRight').see('Scan code: 36h. ASCII code: none.', 1);
    user.press('ArrowUp').see('Scan code: 48h. ASCII code: none.', 1);
    expect(user.press('ControlLeft', 'Pause').result()).toContain(PASSED);
    user.open('Keyboard', 'Scan codes').see('Backspace').plant('keyboard-parity');
    expect(user.type('a').result()).toContain(FAILED);
  });
});

describe('the video menu', () => {
  it('passes a sound card, shows every attribute and character, and fails a faulty card', () => {
    const user = new Operator();
    const distinct = (offset: number) =>
      new Set(user.machine.readMemory(0xb8000, 24 * 160).filter((_, at) => at % 2 === offset)).size;
    // A VGA's text mode has 449 lines of 900 dots at 28.322 MHz.
    expect(user.open('Video', 'Sync').figure(/([\d.]+) Hz/)).toBeCloseTo(28.322e6 / 900 / 449, 0);
    expect(user.text).toContain(PASSED);
    expect(user.open('Video', 'Display memory').result()).toContain(PASSED);
    user.open('Video', 'Attributes').see('look right');
    expect(distinct(1)).toBe(256);
    expect(user.type('y').result()).toContain(PASSED);
    user.open('Video', '80x25 characters').see('look right');
    expect(distinct(0)).toBe(256);
    expect(user.type('y').result()).toContain(PASSED);
    expect(user.open('Video', '80x25 characters').see('look right').type('n').result()).toContain(FAILED);

    expect(user.plant('display-sync').open('Video', 'Sync').result()).toContain(`no vertical sync.\n ${FAILED}`);
    user.plant('display-memory');
    for (const item of MENUS.Video.slice(1)) {
      expect(user.open('Video', item).result()).toContain(`B800:0776\n ${FAILED}`);
    }
  });
});

describe('the ports menu', () => {
  const serial = (user: Operator) => user.open('Ports', 'Serial port').type('\r').result();

  it('loops characters at each rate and format, and needs the plug', () => {
    const user = new Operator({ loopPlug: true });
    const screen = serial(user);
    const rates = [...screen.matchAll(/(\d+)(?: +good){4}/g)].map((match) => Number(match[1]));
    expect(rates).toEqual([110, 150, 300, 600, 1200, 2400, 4800, 9600]);
    expect(screen).toContain(PASSED);
    expect(serial(user.plant('serial-handshake'))).toMatch(/CTS does not follow RTS.*FAILED. Errors: 1\n/s);
    expect(serial(user.plant('serial-data'))).toContain(`${FAILED} Errors: 33`);
    expect(serial(new Operator())).toContain(`Is the plug fitted?\n ${FAILED}`);
  });

  it('prints a pattern of every printable character', () => {
    const user = new Operator();
    let paper = '';
    user.machine.parallel.onPrint = (byte) => {
      paper += String.fromCharCode(byte);
    };
    const print = () => user.open('Ports', 'Printer port').result();
    expect(print()).toContain(PASSED);
    expect(paper).toMatch(/^([!-~]{79}\r\n){4}$/);
    expect(new Set(paper).size).toBe(94 + 2);
    user.plant('printer-paper');
    expect(print()).toContain(`no paper.\n ${FAILED}`);
    user.plant('printer-data');
    expect(print()).toContain(`do not hold what is written.\n ${FAILED}`);
  });
});
