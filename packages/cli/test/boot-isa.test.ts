// The commands on the ISA and EISA machines.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { numberedImage } from '../../../test/support/guest.ts';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { assemble } from '../../../test/support/nasm.ts';
import { scratch } from '../../../test/support/scratch.ts';

const HELLO_CARD = join(ROOT, 'examples/hello-card');
const SAVED_CMOS = join(import.meta.dirname, 'fixtures/at-cmos-1.json');
const hello = { adf: join(HELLO_CARD, '@6A10.adf'), model: join(HELLO_CARD, 'card.ts') };

it.for(['ami-386xt', 'ami-enterprise', 'intel-82378'])(
  'the %s runs the Hello Card at its jumpered port, with a trace',
  (machine) => {
    const system = { cmos: 'ps2.json', slots: { 2: { ...hello, choices: { 'I/O Address': '320h' } } } };
    const cwd = scratch({ 'system.json': JSON.stringify(system) });
    const { status, stdout } = mca(
      ['boot', '.', '--machine', machine, '--trace', '--trace-slot', '2', '--trace-kind', 'io'],
      { cwd },
    );
    expect(stdout).toMatch(/io write +0320 +5A .*slot 2.*Hello from the card at port 0320h.*"I\/O Address" = "320h"/s);
    expect([status, existsSync(join(cwd, 'ps2.json'))]).toEqual([0, false]);
  },
);

it('opens a saved CMOS of version 1, and only on its own board', () => {
  const cwd = scratch();
  copyFileSync(SAVED_CMOS, join(cwd, 'cmos.json'));
  const boot = (...flags: string[]) => mca(['boot', '--cmos', 'cmos.json', '--no-autoconfig', ...flags], { cwd });
  expect(boot('--machine', 'ami-386xt').stdout).toContain('POST was clean.');
  expect(boot('--machine', 'intel-82378').stderr).toContain('it is from the ami-386xt, and not the intel-82378');
  expect(boot().status).toBe(2);
  expect(readFileSync(join(cwd, 'cmos.json'))).toEqual(readFileSync(SAVED_CMOS));
});

it("keeps the Enterprise's configuration RAM in the CMOS file", () => {
  // It adds 1 to the byte at port 8FFh of page 31.
  const code = [0xba, 0, 0xc, 0xb0, 31, 0xee, 0xba, 0xff, 8, 0xec, 0x40, 0xee];
  const rom = new Uint8Array(0x10000).fill(0xf4);
  rom.set(code);
  rom.set([0xea, 0, 0, 0, 0xf0], 0xfff0);
  const cwd = scratch({ 'count.rom': rom });
  for (const _ of [1, 2])
    mca(['boot', '--machine', 'ami-enterprise', '--rom', 'count.rom', '--cmos', 'c.json'], { cwd });
  expect(JSON.parse(readFileSync(join(cwd, 'c.json'), 'utf8')).configurationRam.at(-1)).toMatch(/^(00 ){15}02$/);
});

it('runs the diagnostics with a loop plug, and leaves a formatted image alone without --write', () => {
  const image = Buffer.alloc(360 * 1024, 0xa5);
  const cwd = scratch();
  writeFileSync(join(cwd, 'a.img'), image);
  const script = [
    ['Press Del', '\\{Delete}'],
    ['(Y/N)', 'y\\r2\\{Right}\\r\\r1\\r1\\ry\\r'],
    ['Result: passed', '\\r\\{Left}\\{Left}\\r\\r'],
  ].flatMap(([text, keys]) => ['--expect', text, '--type', keys]);
  const { status, stdout } = mca(
    ['boot', '--machine', 'ami-386xt', '--diskette', 'a.img', '--loop-plug', ...script, '--expect', 'Result'],
    { cwd },
  );
  expect(stdout).toMatch(/9600 +good.*Result: passed.*in its diagnostics.*wrote to a.img/s);
  expect([status, readFileSync(join(cwd, 'a.img')).equals(image)]).toEqual([0, true]);
  expect(mca(['boot', '--loop-plug']).stderr).toContain('--loop-plug is only for the ISA');
});

it('shows a guest that a cache hit is quicker than a miss, with --exact-cache', (context) => {
  // Scans 16 KB twice against counter 2, and prints the difference in hundreds of counts.
  const sector = assemble(
    context,
    `cpu 386
        cli
        push 5000h
        pop es
        mov al, 1
        out 61h, al
        call scan
        mov bx, ax
        call scan
        sub ax, bx
        mov bl, 100
        div bl
        push ax
        mov ax, 0E00h + "@"
        int 10h
        pop ax
        add al, "0"
        mov ah, 0Eh
        int 10h
        cli
        hlt
scan:   mov al, 0B0h
        out 43h, al
        mov al, 0
        out 42h, al
        out 42h, al
        xor di, di
        mov eax, 1
        mov cx, 4096
        repne scasd
        mov al, 80h
        out 43h, al
        in al, 42h
        mov ah, al
        in al, 42h
        xchg al, ah
        ret`,
  );
  const cwd = scratch({ 'a.img': numberedImage(360, sector) });
  const { stdout } = mca(['boot', '--machine', 'ami-386xt', '--diskette', 'a.img', '--exact-cache'], { cwd });
  // 4,096 times the manual's 312.5 less 125 ns is 916 counts of 838 ns, and refresh adds 4%.
  expect(stdout).toMatch(/^@9$/m);
  expect(mca(['boot', '--exact-cache']).stderr).toContain('--exact-cache is only for the ami-386xt');
});

it('stops at POST with a blank CMOS, and names the fields that the board cannot use', () => {
  const board = { choices: { 'Serial Port': 'SERIAL_2' }, switches: { factoryTest: true, startSlow: false } };
  const cwd = scratch({ 'system.json': JSON.stringify({ machine: 'ami-386xt', board }) });
  const { status, stdout, stderr } = mca(['boot', '.', '--no-autoconfig'], { cwd });
  expect(stderr.match(/"[\w.]+"/g)).toEqual(['"board.choices"', '"factoryTest"']);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/Error 92\d\d: the CMOS.*POST stopped at an error/s)]);
});

it.for([
  [['config', HELLO_CARD], 'mca config is only for Micro Channel'],
  [['boot', HELLO_CARD, '--solve'], '--solve is only for Micro Channel'],
  [['boot', '--trace', '--trace-kind', 'io,setup'], 'the kind "setup" is only for Micro Channel'],
  [['boot', '--save-state', 'x.state'], '--save-state is only for a PS/2'],
  [['boot', '--mouse', '1,1'], 'has no mouse port'],
  [['boot', join(ROOT, 'examples/verilog-card')], "the card's pin map has Micro Channel signals"],
  [['compare', HELLO_CARD], 'compare needs two machines'],
] as const)('refuses %j', ([args, message]) => {
  const { status, stderr } = mca([...args, '--machine', 'ami-386xt'], { cwd: scratch() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
