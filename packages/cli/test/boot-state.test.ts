// --save-state, --load-state and the debugger's commands. adapter-kit/test/state has the comparisons, cycle for cycle.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, type TestContext } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { bootDiskette, CARD_ADF } from './boot-guest.ts';

/** At each key it prints the card's count, and the first name in drive B's root folder. */
const GUEST = `
  again: say 13, 10, 'Ready>'
  mov ah, 0
  int 0x16
  mov dx, 0x300
  in al, dx
  mov ah, 0x0e
  int 0x10
  .retry: mov ax, 0x0201
  mov bx, 0x1000
  mov cx, 2
  mov dx, 0x0101
  int 0x13
  jnc .read
  say ' changed '
  jmp .retry
  .read: mov si, 0x1020
  mov cx, 3
  .name: lodsb
  mov ah, 0x0e
  int 0x10
  loop .name
  jmp again`;

const modelThatReads = (value: string) => `import { defineAdapter } from 'mca-kit';
  export default defineAdapter((card) => { let count = 0x30; card.ports({ read: () => ${value} }); });`;

/** A folder in which the guest has been saved after its first key. */
function saved(context: TestContext) {
  const cwd = scratch({
    '@6A10.adf': CARD_ADF,
    'card.ts': modelThatReads('++count'),
    'system.json': JSON.stringify({ slots: { 1: { adf: '@6A10.adf', model: 'card.ts' } } }),
    'a.img': bootDiskette(context, GUEST),
    'old/OLD': '',
    'new/NEW': '',
  });
  const boot = (args: string[], input?: string) => mca(['boot', 'system.json', ...args], { cwd, input });
  const script = ['--expect', 'Ready>', '--type', 'k', '--expect', 'OLD'];
  const first = boot(['--diskette', 'a.img', '--share', 'old', ...script, '--save-state', 'dos.state']);
  expect([first.status, first.stdout]).toEqual([0, expect.stringContaining('Saved the state to dos.state.')]);
  return { cwd, boot };
}

it('goes on with the card as it was, and with another shared folder as a changed diskette', (context) => {
  const { boot } = saved(context);
  const withShare = (folder: string) =>
    boot(['--load-state', 'dos.state', '--share', folder, '--type', 'k', '--expect', 'Ready>']);
  expect(withShare('old')).toEqual({ status: 0, stdout: expect.stringContaining('Ready>2OLD\n'), stderr: '' });
  expect(withShare('new')).toEqual({
    status: 0,
    stdout: expect.stringContaining('Ready>2 changed NEW\n'),
    stderr: 'mca: Drive B has another diskette now.\n',
  });
});

it('refuses with the cause, and loses nothing', (context) => {
  const { cwd, boot } = saved(context);
  const state = readFileSync(join(cwd, 'dos.state'));
  writeFileSync(join(cwd, 'short.state'), state.subarray(0, 1000));
  const refusal = (...args: string[]) => {
    const { status, stderr } = boot(args);
    expect(status).toBe(2);
    return stderr;
  };
  expect(refusal('--load-state', 'short.state')).toContain('cannot restore short.state: it is cut short');
  expect(refusal('--save-state', 'a.img')).toContain('will not write over a.img, which is not a saved state');
  expect(refusal('--load-state', 'dos.state', '--serial', 'dos.state')).toContain('this run reads it');
  expect(refusal('--audio', 'dos.state')).toContain('will not write over dos.state');
  writeFileSync(join(cwd, 'card.ts'), modelThatReads('(count += 2)'));
  expect(refusal('--load-state', 'dos.state', '--save-state', 'dos.state')).toMatch(
    /the model in slot 1 does not repeat .* a read of .*300h gave 32h, not 31h/,
  );
  expect(readFileSync(join(cwd, 'dos.state')).equals(state)).toBe(true);
});

it("leaves the file of the run's own card when the debugger refuses a load", () => {
  const cwd = scratch({
    '@6A10.adf': CARD_ADF,
    'card.ts': `import { writeFileSync } from 'node:fs';
      import { defineAdapter } from 'mca-kit';
      export default defineAdapter((card) => {
        let written = 'nothing';
        card.ports({
          read: () => (globalThis.readsOfAnyCard = (globalThis.readsOfAnyCard ?? 0) + 1),
          write: (_, value) => { written = value.toString(16); },
        });
        card.onEnd(() => writeFileSync('written.txt', written));
      });`,
  });
  const input = ['continue', 'in 300', 'save before', 'out 300 5A', 'load before'].join('\n');
  expect(mca(['boot', '.', '--debug'], { cwd, input }).stdout).toContain('does not repeat what it did');
  expect(readFileSync(join(cwd, 'written.txt'), 'utf8')).toBe('5a');
});

it('saves and loads in the debugger, which keeps its breakpoints and outlives a bad file', (context) => {
  const commands = [
    'port 300',
    'save before',
    'type k',
    'c',
    'load none',
    'type k',
    'c',
    'load before',
    'type k',
    'c',
    'q',
  ];
  const { status, stdout } = saved(context).boot(['--load-state', 'dos.state', '--debug'], `${commands.join('\n')}\n`);
  expect([...stdout.matchAll(/read (\w+) from port/g)].map(([, value]) => value)).toEqual(['32h', '33h', '32h']);
  expect(stdout).toContain('Error: cannot read none');
  expect([status, stdout.match(/POST was clean/g)?.length]).toEqual([0, 1]);
});

it('counts the time limit from the state, and leaves a CMOS file alone that the guest did not change', () => {
  const cwd = scratch({ '@6A10.adf': CARD_ADF });
  const boot = (...args: string[]) => mca(['boot', '--expect', 'never', '--max-seconds', '2', ...args], { cwd }).stdout;
  boot('--save-state', 'state');
  expect(boot('--load-state', 'state', '--cmos', 'cmos.json')).toContain('The time limit came after 4.00 simulated');
  expect(existsSync(join(cwd, 'cmos.json'))).toBe(false);
});

it('says before the run that a card in Icarus Verilog cannot be saved', (context) => {
  needsProgram(context, 'iverilog');
  const args = ['boot', join(ROOT, 'examples/verilog-card'), '--engine', 'icarus', '--save-state', 'state'];
  expect(mca(args, { cwd: scratch() })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('cannot save the state to state: the card in slot 1 runs in Icarus Verilog'),
  });
});
