import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, it, type TestContext } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { assemble } from '../../../test/support/nasm.ts';
import { needsData } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { bootDiskette, CARD_ADF, SHELL } from './boot-guest.ts';

const system = (slots: object, rest = {}) => JSON.stringify({ slots, ...rest });

describe('mca boot', () => {
  it('takes the Snark Barker from a blank CMOS to a clean POST', (context) => {
    const { status, stdout } = mca(['boot', needsData(context, 'adf/snark-barker')]);
    expect(stdout).toMatch(/POST showed 161.*\nPOST was clean\./);
    expect(stdout).toMatch(/Slot 1 {2}5085 {2}01h B2h .* enabled .*\n.*\n$/);
    expect(status).toBe(0);
  });

  it('keeps the CMOS, shows 165 for a card that has moved, and mends that', () => {
    const cwd = scratch({
      '@6A10.adf': CARD_ADF,
      'one.json': system({ 1: { adf: '@6A10.adf' } }, { cmos: 'state.nvr' }),
      'five.json': system({ 5: { adf: '@6A10.adf' } }, { cmos: 'state.nvr' }),
    });
    expect(mca(['boot', 'one.json'], { cwd }).stdout).toContain('Slot 1  6A10  01h 12h');

    const stopped = mca(['boot', 'five.json', '--no-autoconfig'], { cwd });
    expect([stopped.status, stopped.stdout.match(/^1\d\d\b/gm)]).toEqual([1, ['165']]);
    expect(stopped.stdout).toMatch(/Slot 5 {2}6A10 {2}00h .* disabled/);

    const mended = mca(['boot', 'five.json'], { cwd });
    expect(mended.stdout).toContain('POST showed 165: slot 1 had card 6A10 and now has no card; slot 5 had no card');
    expect(mca(['boot', 'five.json', '--no-autoconfig'], { cwd }).status).toBe(0);
  });

  it.for(['8580-041', '8565'])("runs the example card's option ROM in the %s", (machine) => {
    const { status, stdout } = mca(['boot', join(ROOT, 'examples/hello-card'), '--machine', machine]);
    expect(stdout).toContain('Hello from the card at port 0300h');
    expect(stdout).toContain(machine === '8565' ? 'Model 65' : '1024 KB OK');
    expect(status).toBe(0);
  });

  it('follows a script past a prompt that was already there', (context) => {
    const cwd = scratch({ 'a.img': bootDiskette(context, SHELL) });
    const script = ['--expect', 'ok>', '--type', 'Copy a:\\b.TXT\\r', '--expect', 'ok>'];
    const { status, stdout } = mca(['boot', '--diskette', 'a.img', ...script], { cwd });
    expect(stdout).toContain('ok>Copy a:\\b.TXT\ndone\nok>\n');
    expect(status).toBe(0);
  });

  it('sees the answer of a guest that stops reading keys, and lets it finish its line', (context) => {
    const guest =
      'xor ah, ah\n int 0x16\n cli\n in al, 0x21\n or al, 2\n out 0x21, al\n say "got it"\n say ", thanks", 13, 10\n jmp $';
    const cwd = scratch({ 'a.img': bootDiskette(context, `say "key?"\n ${guest}`) });
    const { status, stdout } = mca(
      ['boot', '--diskette', 'a.img', '--expect', 'key?', '--type', 'xyz', '--expect', 'got'],
      { cwd },
    );
    expect([status, stdout]).toEqual([0, expect.stringContaining('key?got it, thanks\n')]);
  });

  // FreeDOS shows its prompt in front of a line of AUTOEXEC.BAT, long before it reads a key.
  it('does not take a prompt that comes while the typed keys are unread', (context) => {
    const slowStart = 'say "ok>ECHO OFF", 13, 10\n mov ah, 0x86\n mov cx, 10\n int 0x15';
    const cwd = scratch({ 'a.img': bootDiskette(context, slowStart + SHELL) });
    const { stdout } = mca(['boot', '--diskette', 'a.img', '--expect', 'ok>', '--type', 'x\\r', '--expect', 'ok>'], {
      cwd,
    });
    expect(stdout).toContain('ok>x\ndone\nok>\n');
  });

  it('exits 1 if the prompt never returns, however the old ones scroll', (context) => {
    const guest = `mov cx, 25
      fill: say 13, 10, "ok>", 13, 10, "ok>"
      loop fill
      xor ah, ah
      int 0x16
      say "x"
      xor ah, ah
      int 0x16
      mov cx, 20
      scroll: say 13, 10
      loop scroll
      idle: hlt
      jmp idle`;
    const cwd = scratch({ 'a.img': bootDiskette(context, guest) });
    const script = ['--expect', 'ok>', '--type', 'x\\r', '--expect', 'ok>'];
    const { status, stdout } = mca(['boot', '--diskette', 'a.img', ...script], { cwd });
    expect(stdout).toMatch(/Expected "ok>", which did not appear.\nThe processor was halted at 0000:7C.., with .* on/);
    expect(status).toBe(1);
  });

  it('exits 1 when an expected text does not come', () => {
    const { status, stdout } = mca(['boot', '--expect', 'KB OK', '--expect', 'never', '--max-seconds', '5']);
    expect(stdout).toContain('The time limit came after 5.00 simulated seconds.\nExpected "never", which did not');
    expect(status).toBe(1);
  });

  it('exits 1 when the time is up before POST is', () => {
    const { status, stdout } = mca(['boot', '--max-seconds', '0.01']);
    expect([status, stdout]).toEqual([1, expect.stringContaining('POST did not finish.')]);
  });

  it('exits 1 when the firmware stops the guest', (context) => {
    const cwd = scratch({ 'a.img': bootDiskette(context, 'ud2') });
    const { status, stdout } = mca(['boot', '--diskette', 'a.img'], { cwd });
    expect([status, stdout]).toEqual([1, expect.stringContaining('The firmware stopped the machine')]);
  });

  it('says where a triple fault restarted the machine', (context) => {
    const cwd = scratch({ 'a.img': bootDiskette(context, 'cli\n lidt [0x600]\n int3') });
    const { stdout } = mca(['boot', '--diskette', 'a.img', '--max-seconds', '3'], { cwd });
    expect(stdout).toMatch(/A triple fault at 0000:7C0[CD] restarted the machine/);
  });

  it('starts a boot sector with zeros in the upper halves of the registers', (context) => {
    const registers = ['ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp', 'esp'].map((name) => `or eax, ${name}`).join('\n');
    const cwd = scratch({ 'a.img': bootDiskette(context, `${registers}\n shr eax, 16\n jnz $\n say "zeros"`) });
    expect(mca(['boot', '--diskette', 'a.img', '--expect', 'zeros', '--max-seconds', '4'], { cwd }).status).toBe(0);
  });

  it('records the ports, the speaker, the display and the channel, the same in every run', (context) => {
    const guest = `mov ax, 0x00e3\n xor dx, dx\n int 0x14\n send 'o'\n send 'k'\n mov ax, 'P'\n int 0x17\n send '!'`;
    const cwd = scratch({ 'a.img': bootDiskette(context, guest), '@6A10.adf': CARD_ADF });
    const flags = ['serial', 'parallel', 'audio', 'screenshot', 'vcd'];
    const [first, second] = ['1', '2'].map((run) => {
      const outputs = flags.flatMap((flag) => [`--${flag}`, `${flag}.${run}`]);
      const args = ['boot', '@6A10.adf', '--diskette', 'a.img', '--expect', 'ok!', '--trace-kind', 'setup,dma,irq'];
      expect(mca([...args, ...outputs], { cwd }).status).toBe(0);
      return flags.map((flag) => readFileSync(join(cwd, `${flag}.${run}`)));
    });
    expect(first.map((file, index) => file.equals(second[index]))).toEqual(flags.map(() => true));

    const [serial, parallel, audio, screenshot, vcd] = first;
    expect([String(serial), String(parallel)]).toEqual(['ok!', 'P']);
    expect(decode(screenshot)).toMatchObject({ width: 720, height: 400 });
    expect(String(vcd)).toContain('$enddefinitions');
    const header = [
      audio.toString('latin1', 8, 16),
      audio.readUInt32LE(4),
      audio.readUInt32LE(24),
      audio.readUInt32LE(40),
    ];
    expect(header).toEqual(['WAVEfmt ', audio.length - 8, 44_100, audio.length - 44]);
    expect(audio.subarray(44).some((byte) => byte !== 0)).toBe(true);
  });

  it('starts the clock at --date', (context) => {
    const guest = `mov ah, 4\n int 0x1a\n cmp cx, 0x2024\n jne $\n cmp dx, 0x0229\n jne $\n say "leap day"`;
    const cwd = scratch({ 'a.img': bootDiskette(context, guest) });
    const { stdout } = mca(['boot', '--diskette', 'a.img', '--date', '2024-02-29', '--max-seconds', '9'], { cwd });
    expect(stdout).toMatch(/leap day\n[\s\S]*The guest halted for good/);
  });

  it('names the slot and the line of a card that throws', (context) => {
    const cwd = scratch({
      '@6A10.adf': CARD_ADF,
      'card.ts': `import { defineAdapter } from 'mca-kit';
        export default defineAdapter((card) => card.ports({
          read: () => { throw new Error('no such register'); } }));`,
      'system.json': system({ 3: { adf: '@6A10.adf', model: 'card.ts' } }, { diskettes: ['a.img'] }),
      'a.img': bootDiskette(context, 'mov dx, 0x300\n in al, dx'),
    });
    const { status, stderr } = mca(['boot', 'system.json'], { cwd });
    expect(stderr).toMatch(/slot 3.*no such register[\s\S]*card\.ts:3/i);
    expect(stderr).not.toMatch(/dist[\\/]/);
    expect(status).toBe(1);
  });

  it('does not switch on with an ADF that has an error', () => {
    const { status, stdout } = mca(['boot', '@6A10.adf'], {
      cwd: scratch({ '@6A10.adf': CARD_ADF.replace('00010010b', '0001b') }),
    });
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/^@6A10\.adf:3:\d+: .*\nThe machine was not switched on/),
    ]);
  });

  it.each([
    [['--type', 'é'], 'no key for "é"'],
    [['--type', '\\{F13}'], 'there is no key "F13"'],
    [['--max-seconds', 'soon'], 'a number of seconds above 0'],
    [['--date', '1987-02-30'], 'Give a date'],
  ])('refuses %j', (args, cause) => {
    expect(mca(['boot', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
  });
});

describe('mca boot --rom', () => {
  const testRom = (context: TestContext) =>
    assemble(
      context,
      `start: mov byte [0x500], 0xa7
       mov al, [0x500]
       mov dx, 0x190
       out dx, al
       inc ax
       out 0xe9, al
       times 0xfff0 - ($ - $$) hlt
       jmp 0xf000:start
       times 0x10000 - ($ - $$) db 0`,
    );

  it('runs an image of 64 KB, and finds its checkpoint', (context) => {
    const cwd = scratch({ 'test.bin': testRom(context), '@6A10.adf': CARD_ADF });
    const { status, stdout } = mca(['boot', '--rom', 'test.bin', '@6A10.adf'], { cwd });
    expect(stdout).toMatch(/Last POST checkpoint: A7h at port 190h\.\nThe guest halted for good[\s\S]*Slot 1 {2}6A10/);
    expect(status).toBe(0);
  });

  it('runs an even and odd pair of 128 KB, in either order', (context) => {
    const rom = Buffer.concat([new Uint8Array(0x10000), testRom(context)]);
    const half = (odd: number) => rom.filter((_, index) => index % 2 === odd);
    const cwd = scratch({ 'even.bin': half(0), 'odd.bin': half(1) });
    const { stdout } = mca(['boot', '--rom', 'odd.bin', 'even.bin', '--post-port', 'E9'], { cwd });
    expect(stdout).toContain('Last POST checkpoint: A8h at port E9h.');
  });

  it('points out an image with no jump at its reset vector, and no other', (context) => {
    const cwd = scratch({ 'erased.bin': new Uint8Array(0x10000).fill(0xff), 'test.bin': testRom(context) });
    const stderrOf = (file: string) => mca(['boot', '--max-seconds', '0.01', '--rom', file], { cwd }).stderr;
    expect(stderrOf('erased.bin')).toContain('erased.bin has no jump at the reset vector');
    expect(stderrOf('test.bin')).not.toContain('reset vector');
  });

  it('refuses a wrong size and an unequal pair', () => {
    const cwd = scratch({ 'a.bin': new Uint8Array(0x8000), 'b.bin': new Uint8Array(100) });
    expect([['a.bin'], ['a.bin', 'b.bin']].map((files) => mca(['boot', '--rom', ...files], { cwd }))).toMatchObject([
      { status: 2, stderr: 'mca: cannot use a.bin as the ROM: it holds 32 KB; a system ROM holds 64 KB or 128 KB\n' },
      { status: 2, stderr: expect.stringContaining('one chip holds 32 KB and another 100 bytes') },
    ]);
  });
});

it('mca boot --debug stops at addresses and ports, steps, and shows and changes the machine', (context) => {
  const guest = 'mov ax, 0x1234\n call work\n out 0xe9, ax\n jmp $\n work: inc ax\n ret';
  const cwd = scratch({ 'a.img': bootDiskette(context, guest) });
  const session = [
    ['break 0:7c06', 'Breakpoint 1 at 0000:7C06'],
    ['continue', '0000:7C06  B83412            mov ax, 1234h'],
    ['step', '0000:7C09  E80400            call 7C10h'],
    ['next', '1235  EBX='],
    ['enter 500 48 69', ''],
    ['memory ds:500 2', '0000:0500  48 69'],
    ['u 0:7c10 2', 'inc ax\n0000:7C11  C3                ret'],
    ['set ax beef', ''],
    ['port e9 w', 'Breakpoint 2 on writes to port E9h'],
    ['c', 'Breakpoint 2: 0000:7C0C wrote BEEFh to port E9h'],
    ['break nowhere', 'Error: "nowhere" is neither a hex number nor a register.'],
    ['out 80', 'Usage: out PORT BYTE'],
    ['quit', 'POST was clean.'],
  ];
  const input = session.map(([command]) => `${command}\n`).join('');
  const { status, stdout } = mca(['boot', '--diskette', 'a.img', '--debug'], { cwd, input });
  expect(stdout.split('(mca) ').slice(1)).toEqual(session.map(([, answer]) => expect.stringContaining(answer)));
  expect(status).toBe(0);
});

it("the manual's example of mca-kit/machine prints what it says", () => {
  const [, code, printed] = /```ts\n([^`]*\/\/ ([^\n]*)\n)```/.exec(
    readFileSync(join(ROOT, 'docs/machine.md'), 'utf8'),
  )!;
  const stdout = execFileSync(process.execPath, ['--input-type=module'], {
    cwd: ROOT,
    input: code,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
  });
  expect(stdout).toBe(`${printed}\n`);
});

it('npm start goes from an ADF to a card that runs', () => {
  const stdout = execFileSync(process.execPath, ['--import', 'tsx', 'scripts/tour.ts'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/mca check.*no problems.*mca config.*300h.*mca boot.*Hello from the card at port 0300h/s);
});
