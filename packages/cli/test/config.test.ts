import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsData } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const CASES = join(ROOT, 'test/fixtures/cases');
const caseFile = (path: string) => readFileSync(join(CASES, path), 'latin1');
const FLEXIBLE = caseFile('first-fit-trap/@6A03.adf');

function config(cwd: string, ...args: string[]) {
  return mca(['config', ...args], { cwd });
}

function json(cwd: string, ...args: string[]) {
  const { status, stdout } = config(cwd, ...args, '--format', 'json');
  const report = JSON.parse(stdout);
  const choices = report.slots?.map(({ enabled, items }: { enabled: boolean; items: { choice: string }[] }) =>
    enabled ? items.map(({ choice }) => choice).join() : 'disabled',
  );
  return { status, choices, ...report };
}

describe('reported troubles', () => {
  it('configures the Snark Barker as 01h B2h', (context) => {
    expect(json(ROOT, needsData(context, 'adf/snark-barker'))).toMatchObject({
      status: 0,
      ok: true,
      slots: [{ slot: 1, id: '5085', enabled: true, pos: [0x01, 0xb2] }],
      conflicts: [],
    });
  });

  it('missing-h: names both lines, and both cards configure after the fix', () => {
    const { status, stdout } = config(join(CASES, 'missing-h'), '@6A01.adf', '@6A02.adf');
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /Slot 2 .*@6A02.adf:5\) needs I\/O 140h-14Fh, but slot 1 .*@6A01.adf:5\) holds I\/O DCh-22Fh/,
    );
    const folder = scratch({
      '@6A01.adf': caseFile('missing-h/@6A01.adf').replace(/io (\d+)-/g, 'io $1h-'),
      '@6A02.adf': caseFile('missing-h/@6A02.adf'),
    });
    expect(json(folder, '.')).toMatchObject({ status: 0, choices: ['220h', '140h'] });
  });

  it("first-fit-trap: IBM's program goes back for memory, and the manual's first fit does not", () => {
    const { status, stdout } = config(CASES, 'first-fit-trap', '--explain');
    expect(status).toBe(0);
    expect(stdout).toMatch(/"Boot ROM" is "D000"\n.*\n +IBM's program moved it from "C800" to make room for slot 2/);
    expect(stdout).toContain('1987 would disable slot 2');
    expect(json(CASES, 'first-fit-trap', '--setup', '1987')).toMatchObject({
      status: 1,
      choices: ['C800', 'disabled'],
    });
  });

  it('port-trap: says that a solution exists, and finds it', () => {
    expect(config(CASES, 'port-trap')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Slot 2 is disabled.\nA solution exists/),
    });
    const { status, choices, solver } = json(CASES, 'port-trap', '--solve');
    expect({ status, choices }).toEqual({ status: 0, choices: ['320h', ''] });
    expect(solver.advice.at(-1)).toMatch(/^Swap the cards in slots 1 and 2, .* succeeds unaided/);
  });

  it.each(['config .', 'config . --solve', 'config . --format json', 'config --fits @6B02.ADF .', 'boot . --headless'])(
    'config-hides-warning: %s carries the warning of the line that it cites',
    (command) => {
      const { stdout } = mca(command.split(' '), { cwd: join(CASES, 'config-hides-warning') });
      expect(stdout).toMatch(/@6B01.ADF:5:37: 0220 has no h.*\[mixed-radix-range\]/);
    },
  );

  it('config-hides-warning: the solver advises the fix before it advises removing a card', () => {
    const advice = json(CASES, 'config-hides-warning', '--solve').solver.advice.join('\n');
    expect(advice).toMatch(/Mend these first[\s\S]*mixed-radix-range[\s\S]*Remove the card/);
  });

  it('carries a warning that check counts as one more like an earlier one', () => {
    const choices = [
      '"A" pos[0]=XXXXXX0Xb io 0040h-0041h 0300h-0307h',
      '"B" pos[0]=XXXXXX1Xb io 0060h-0061h 0310h-0317h',
    ];
    const cwd = scratch({
      '@6B01.ADF': `AdapterId 6B01h AdapterName "A" NumBytes 1 NamedItem Prompt "P"\nChoice ${choices.join('\nChoice ')}\nHelp "."`,
      '@6B02.ADF': 'AdapterId 6B02h AdapterName "B" NumBytes 1 FixedResources pos[0]=XXXXXXXXb io 0310h-0317h',
      'system.json':
        '{ "slots": { "1": { "adf": "@6B01.ADF", "choices": { "P": "B" } }, "2": { "adf": "@6B02.ADF" } } }',
    });
    const { warnings } = json(cwd, '.');
    expect(warnings).toContainEqual(expect.stringMatching(/^@6B01.ADF:3:\d+: .*60h-61h/));
    expect(warnings).not.toContainEqual(expect.stringMatching(/^@6B01.ADF:2:/));
  });

  it('first-fit-trap: --fits says that the program of 1987 would fail in one order', () => {
    const { status, cards } = json(join(CASES, 'first-fit-trap'), '--fits', '@6A03.adf', '.');
    expect([status, cards[0].verdict]).toEqual([0, 'fits']);
    expect(cards[0].otherSetup).toEqual({ before: expect.stringContaining('1987 would disable slot 2') });
  });

  it('pin-unaided: a pinned choice is a field to change', () => {
    expect(json(CASES, 'pin-unaided', '--solve').solver.changes).toEqual([
      { slot: 1, prompt: 'Buffer', from: '8 KB', to: '32 KB' },
    ]);
  });

  it('off-by-enable-bit: a choice can clear card enable', () => {
    const cwd = join(CASES, 'off-by-enable-bit');
    expect(json(cwd, '.')).toMatchObject({
      status: 1,
      slots: [{ pos: [0x01] }, { pos: [0x03] }, { pos: [0x00], enabled: false, items: [{ choice: 'Off' }] }],
      solutionExists: false,
    });
    expect(mca(['show', '@6B04.ADF', '--pos', '00'], { cwd }).stdout).toMatch(/Ports +Off/);
  });

  it('fits-feature-off: says in which slot order a feature goes off', () => {
    const { stdout } = config(join(CASES, 'fits-feature-off'), '--fits', '@6B06.ADF', 'others');
    expect(stdout.match(/With your card in .*/g)).toEqual([expect.stringMatching(/higher slot.*"Game port" is "Off"/)]);
  });

  it('config-then-164: the saved size counts the memory card', () => {
    const cwd = scratch({ 'system.json': caseFile('config-then-164/system.json') });
    config(cwd, '.');
    const { stdout } = mca(['boot', '.', '--headless', '--no-autoconfig'], { cwd });
    expect(stdout).toContain('POST was clean.');
  });

  it('no-way: blames slots 1 and 3 alone, and notes IRQ 5', () => {
    expect(json(CASES, 'no-way', '--solve')).toMatchObject({
      status: 1,
      solver: {
        status: 'impossible',
        blamed: [
          { slot: 1, line: 4 },
          { slot: 3, line: 4 },
        ],
        removals: [[1], [3]],
      },
      notes: [{ kind: 'shared-irq', message: expect.stringContaining('IRQ 5') }],
    });
  });

  it('optional-port: says which claim ruled out On', () => {
    const { status, stdout } = config(join(CASES, 'optional-port'), '.', '--explain');
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /passed over "On" \(@6A09.adf:5\).*slot 1 \(fixed resources, @6A08.adf:4\) holds I\/O 208h-20Fh/,
    );
    expect(stdout).toMatch(/note: Slot 2: "Game port" is "Off", because "On" .*@6A08.adf:4/);
  });

  it('needs-program: says that memory may be hidden', () => {
    expect(config(CASES, 'needs-program').stdout).toMatch(/C6A0B.ADF.*may claim memory .* that its text does not show/);
  });
});

describe('finding ADFs', () => {
  it('looks for an ID in folders and diskette images, and names what is missing', () => {
    const diskette = Diskette.create();
    diskette.write('@6A03.ADF', new TextEncoder().encode(FLEXIBLE));
    const folder = scratch({
      'system.json': JSON.stringify({ slots: { 1: { id: '6a03' }, 2: { id: '6A09h' }, 5: { id: '8EFE' } } }),
      'disks/option.img': diskette.bytes,
      'adfs/deep/@6a09.ADF': caseFile('optional-port/@6A09.adf'),
    });
    expect(json(folder, 'system.json', '--adf-path', 'disks/option.img', '--adf-path', 'adfs')).toMatchObject({
      status: 1,
      choices: ['C800', 'On', 'disabled'],
      notes: [{ message: 'Slot 5 is disabled: its ADF, @8EFE.ADF, was not found.' }],
    });
  });

  it('disables the card of an ADF that cannot be read, and says where the error is', () => {
    const folder = scratch({ '@6A03.adf': FLEXIBLE.replace('0c8000h-0cbfffh', '0c8000h-') });
    expect(json(folder, '@6A03.adf')).toMatchObject({
      status: 1,
      choices: ['disabled'],
      notes: [{ kind: 'faulty-adf', message: expect.stringMatching(/@6A03.adf:[56]:\d+: /) }],
    });
  });

  it("configures a file that IBM's program refuses, and does not pass it", () => {
    const cwd = scratch({
      '@6A03.adf': FLEXIBLE.replace('0c8000h', 'C8000h'),
      '@6A09.adf': caseFile('optional-port/@6A09.adf'),
    });
    const finding = /IBM's program refuses its ADF.*@6A03.adf:5:/;
    expect(json(cwd, '@6A03.adf')).toMatchObject({
      status: 1,
      ok: false,
      choices: ['C800'],
      notes: [{ kind: 'faulty-adf', message: expect.stringMatching(finding) }],
    });
    expect(config(cwd, '--fits', '@6A03.adf', '.')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(finding),
    });
    expect(mca(['boot', '@6A03.adf', '--headless'], { cwd }).stdout).toMatch(finding);
  });

  it('names the encoding when a system.json that is not UTF-8 fails', () => {
    // In Shift JIS, the second byte of this character is a backslash.
    const folder = scratch({ 'system.json': Buffer.from('{ "description": "\x95\x5c " }', 'latin1') });
    expect(config(folder, '.').stderr).toMatch(/is not in UTF-8.*Save it as UTF-8/);
  });

  it('reads a system.json as Windows saves it', () => {
    const text = '\ufeff{\r\n"slots": { "1": { "adf": "adfs\\\\@6A03.adf", "choices": { "boot rom": "d000" } } }\r\n}';
    const folder = scratch({ 'system.json': Buffer.from(text, 'utf16le'), 'adfs/@6A03.adf': FLEXIBLE });
    expect(json(folder, 'system.json').choices).toEqual(['D000']);
  });
});

it.each([
  [{ slots: { 1: { card: 'esdi', id: '1234' } } }, '1:35: the esdi card has ID DDFF, not 1234'],
  [{ slots: { 1: { id: 'FFFF' } } }, '1:21: FFFF is what an empty slot reads as; no card has that ID'],
  [{ adfPath: ['adfs'] }, '1:13: cannot look for ADFs in adfs: no such file or folder'],
])('refuses the system %j, even under a name that Notepad gave it', (system, message) => {
  const folder = scratch({ 'system.json.txt': JSON.stringify(system) });
  expect(config(folder, 'system.json.txt')).toEqual({
    status: 2,
    stdout: '',
    stderr: `mca: system.json.txt:${message}\n`,
  });
});

describe('a saved CMOS', () => {
  const describing = (slots: object) => JSON.stringify({ slots, cmos: 'state.nvr' });

  /** The owner has chosen D000; the system file no longer pins it. */
  function owned() {
    const folder = scratch({
      '@6A03.adf': FLEXIBLE,
      'system.json': describing({ 1: { id: '6A03', choices: { 'Boot ROM': 'D000' } } }),
    });
    expect(json(folder, '.')).toMatchObject({ mismatches: [{ code: 161 }], written: ['state.nvr'] });
    writeFileSync(join(folder, 'system.json'), describing({ 1: { id: '6A03' } }));
    return folder;
  }

  it('survives a reset through Backup and Restore', () => {
    const folder = owned();
    expect(json(folder, '.', '--reset', '--backup', 'backup.nvr').choices).toEqual(['C800']);
    expect(json(folder, '.', '--restore', 'backup.nvr').choices).toEqual(['D000']);
    expect(json(folder, '--view', '--cmos', 'state.nvr')).toMatchObject({ choices: ['D000'], written: [] });
  });

  it('does not replace a good backup when there is nothing to back up', () => {
    const folder = owned();
    config(folder, '.', '--backup', 'backup.nvr');
    rmSync(join(folder, 'state.nvr'));
    expect(config(folder, '.', '--backup', 'backup.nvr')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--restore'),
    });
    expect(json(folder, '.', '--restore', 'backup.nvr').choices).toEqual(['D000']);
  });

  it("goes to and from raw files, and keeps what lies beyond the machine's own bytes", () => {
    const folder = owned();
    config(folder, '.', '--export-raw', 'm80.nvr');
    // The sizes of the files that PCem keeps for its Model 80. 86Box refuses a shorter extension file.
    for (const [name, size, ours] of [
      ['m80.nvr', 128, 64],
      ['m80_sec.nvr', 8192, 2048],
    ] as const) {
      const bytes = readFileSync(join(folder, name));
      expect(bytes.subarray(ours)).toEqual(Buffer.alloc(size - ours, 0xff));
      writeFileSync(join(folder, name), bytes.fill(0x5a, ours));
    }
    expect(json(folder, '@6A03.adf', '@6A03.adf', '--cmos', 'm80.nvr')).toMatchObject({
      choices: ['D000', 'C800'],
      mismatches: [{ code: 165 }],
    });
    const extension = readFileSync(join(folder, 'm80_sec.nvr'));
    expect([...extension.subarray(0x23, 0x27), extension.length, extension[8191]]).toEqual([
      0x03, 0x6a, 1, 0x01, 8192, 0x5a,
    ]);
  });

  it('is not harmed by bad input', () => {
    const folder = owned();
    const state = readFileSync(join(folder, 'state.nvr'));
    writeFileSync(join(folder, 'cut.nvr'), state.subarray(0, 700));
    writeFileSync(join(folder, 'raw.nvr'), new Uint8Array(40));
    writeFileSync(join(folder, 'pin.json'), describing({ 1: { id: '6A03', choices: { 'Boot ROM': 'E000' } } }));
    writeFileSync(join(folder, 'lost.json'), describing({ 1: { adf: 'lost.adf' } }));
    const refusals: [string[], RegExp][] = [
      [['pin.json'], /pin.json:1:\d+: slot 1: .* has no choice "E000". Its choices are "C800", "D000"/],
      [['lost.json'], /lost.json:1:22: cannot read lost.adf: no such file/],
      [[...Array(9).fill('@6A03.adf'), '--cmos', 'state.nvr'], /no slot 9 .* has slots 1 to 8/],
      [['.', '--cmos', 'cut.nvr'], /cut.nvr: it is a state file that is truncated/],
      [['.', '--restore', 'raw.nvr'], /raw.nvr: it has 40 bytes.\n.*64 or 128 bytes/],
      [['.', '--export-raw', 'state.nvr'], /state.nvr: it has \d+ bytes/],
      [['.', '--reset', '--backup', 'system.json'], /system.json: it is not a state file/],
    ];
    for (const [args, message] of refusals) {
      expect(config(folder, ...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    }
    expect(readFileSync(join(folder, 'state.nvr'))).toEqual(state);
    expect(readFileSync(join(folder, 'cut.nvr'))).toEqual(state.subarray(0, 700));
  });

  it('is not written by a dry run, or when the solver fails', () => {
    const folder = scratch();
    config(folder, join(CASES, 'optional-port'), '--cmos', 'state.nvr', '--dry-run');
    config(folder, join(CASES, 'no-way'), '--cmos', 'state.nvr', '--solve');
    expect(existsSync(join(folder, 'state.nvr'))).toBe(false);
  });
});

it('--fits sorts a collection by how a card gets on with each', () => {
  const header = (id: string) => `AdapterId ${id}h AdapterName "Card ${id}" NumBytes 1 FixedResources pos[0]=XXXXXXXXb`;
  const folder = scratch({
    '@6A03.adf': caseFile('port-trap/@6A03.adf'),
    '@7001.adf': `${header('7001')} io 400h-40Fh`,
    '@7002.adf': `${header('7002')} io 300h-307h`,
    '@7003.adf': `${header('7003')} io 300h-33Fh`,
    '@7004.adf': `${header('7004')} arb 2`,
    '@7005.adf': '',
    '@7006.adf': `${header('7006')} io 3F8h-3FFh`,
  });
  expect(json(folder, '--fits', '@6A03.adf', '.')).toMatchObject({
    status: 1,
    cards: [
      { file: '@7001.adf', verdict: 'fits' },
      { file: '@7002.adf', verdict: 'needs-help', ibmSucceeds: { before: false, after: true } },
      { file: '@7003.adf', verdict: 'never' },
      { file: '@7004.adf', verdict: 'unusable' },
      { file: '@7005.adf', verdict: 'unusable' },
      { file: '@7006.adf', verdict: 'unusable' },
    ],
  });
  expect(config(folder, '--fits', '@6A03.adf', '@7002.adf').stdout).toContain(
    'It works with your card in the higher slot.',
  );
  expect(config(folder, '--fits', '@7006.adf', '@7001.adf').stdout).toContain(
    "IBM's program disables it even on its own",
  );
});
