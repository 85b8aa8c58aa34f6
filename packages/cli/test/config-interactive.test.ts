import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, type TestContext } from 'vitest';
import { MCA, mca, ROOT } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const TRAP = join(ROOT, 'test/fixtures/cases/port-trap');

/** Opens the screen in a tmux server of its own. When mca ends, the pane shows its exit code and the line mode. */
function openTerminal(context: TestContext) {
  const program = needsProgram(context, 'tmux');
  const cwd = scratch();
  const tmux = (...args: string[]) =>
    execFileSync(program, ['-S', 'socket', '-f', '/dev/null', ...args], { cwd, encoding: 'utf8' });
  const script = '"$@"; echo "exit $? $(stty -a | grep -o -e "-*icanon")"; read line';
  const command = [process.execPath, MCA, 'config', TRAP, '--interactive', '--cmos', 'state.nvr'];
  tmux('new-session', '-d', '-x', '80', '-y', '24', 'sh', '-c', script, 'sh', ...command);
  onTestFinished(() => void tmux('kill-server'));
  const text = () => tmux('capture-pane', '-p');
  return {
    cwd,
    text,
    press: (...keys: string[]) => tmux('send-keys', ...keys),
    shows: (pattern: RegExp) => expect.poll(text, { timeout: 60_000 }).toMatch(pattern),
  };
}

it.for([
  { keys: 'function keys', down: 'Down', help: 'F1', previous: 'F5', next: 'F6', save: 'F10', exit: 'F3' },
  { keys: 'plain keys', down: 'j', help: '?', previous: '-', next: '+', save: 's', exit: 'q' },
])('resolves a conflict and saves it with $keys', async ({ down, help, previous, next, save, exit }, context) => {
  const { cwd, text, press, shows } = openTerminal(context);
  await shows(/^Change Configuration +\* Conflicts\n[\s\S]*Ports \.+ \[300h\] \*\nSlot 2 - .* \*\n[\s\S]*=Exit/);
  press(previous);
  await shows(/> Serial Port \.+ \[Disabled\]/);
  press(next, down, down, help);
  await shows(/Help: Ports/);
  press('x', next);
  await shows(/\[SERIAL_1\][\s\S]*> Ports \.+ \[320h\]\n[\s\S]*I\/O 320h/);
  expect(text()).not.toContain('*');
  press(save);
  await shows(/Saved. The CMOS is in state.nvr./);
  press(exit);
  await shows(/exit 0 icanon/);
  const { slots } = JSON.parse(
    mca(['config', TRAP, '--view', '--cmos', 'state.nvr', '--format', 'json'], { cwd }).stdout,
  );
  expect(slots).toMatchObject([{ enabled: true, items: [{ choice: '320h' }] }, { enabled: true }]);
});

it('changes nothing in View Configuration, and restores the terminal after Ctrl-C', async (context) => {
  const { cwd, text, press, shows } = openTerminal(context);
  await shows(/Change Configuration/);
  press('Tab', 'F6', 'F10');
  await shows(/^View Configuration[\s\S]*\[SERIAL_1\][\s\S]*saves nothing/);
  press('C-c');
  await shows(/exit 130 icanon/);
  expect([text().includes('Configuration'), existsSync(join(cwd, 'state.nvr'))]).toEqual([false, false]);
});

it.for([
  { trouble: 'another program has saved', exit: 'q', status: 2 },
  { trouble: 'the file is no longer a CMOS', exit: 'C-c', status: 130 },
])('keeps the choices when $trouble, and says where', async ({ trouble, exit, status }, context) => {
  const { cwd, text, press, shows } = openTerminal(context);
  await shows(/Change Configuration/);
  const state = join(cwd, 'state.nvr');
  if (trouble.includes('program')) mca(['config', join(TRAP, '../optional-port'), '--cmos', state]);
  else writeFileSync(state, 'theirs');
  const theirs = readFileSync(state);
  press('j', 'j', '+', 's');
  await shows(/Not saved/);
  press(exit);
  await shows(new RegExp(`exit ${status} icanon`));
  expect(text().replaceAll('\n', '')).toMatch(/mca: .*[^.]\. ?This ?run's ?CMOS ?is ?in ?state\.unsaved\.json/);
  expect(readFileSync(state)).toEqual(theirs);
  const kept = mca(['config', TRAP, '--view', '--cmos', 'state.unsaved.json', '--format', 'json'], { cwd });
  expect(JSON.parse(kept.stdout).slots[0].items).toMatchObject([{ choice: '320h' }]);
});

it('refuses to open without a terminal', () => {
  expect(mca(['config', TRAP, '--interactive'])).toEqual({
    status: 2,
    stdout: '',
    stderr: 'mca: --interactive needs a terminal\n',
  });
});
