import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, type TestContext, vi } from 'vitest';
import { MCA } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { keystrokeFor } from '../src/boot/live/keys.ts';
import { drawPicture } from '../src/boot/live/picture.ts';
import { bootDiskette, COUNTER, cardFiles, DISKETTE_BYTES, READ_CARD, SHELL } from './boot-guest.ts';

/** `mca boot` in a terminal of 80 by 24. The shell says afterwards whether the terminal's modes are as they were. */
function inTerminal(context: TestContext, flags: string, files = {}) {
  const program = needsProgram(context, 'tmux');
  const cwd = scratch({
    'a.img': bootDiskette(context, SHELL),
    ...files,
    'run.sh': `before=$(stty -g)
      sh -c 'echo $$ > pid; exec "$0" "$1" boot --diskette a.img ${flags}' "${process.execPath}" "${MCA}"
      echo "exit $?, modes $([ "$before" = "$(stty -g)" ] && echo restored || echo changed)"
      read line`,
  });
  const tmux = (...args: string[]) =>
    execFileSync(program, ['-S', 'socket', '-f', '/dev/null', ...args], { cwd, encoding: 'utf8' });
  tmux('new-session', '-d', '-x', '80', '-y', '24', 'sh run.sh');
  onTestFinished(() => void tmux('kill-server'));
  return {
    tmux,
    cwd,
    pid: () => Number(readFileSync(join(cwd, 'pid'), 'utf8')),
    shows: (text: string) =>
      vi.waitFor(() => expect(tmux('capture-pane', '-p')).toContain(text), { timeout: 60_000, interval: 100 }),
    modes: () => tmux('display', '-p', 'alternate #{alternate_on}, cursor #{cursor_flag}, wrap #{wrap_flag}').trim(),
  };
}

describe('the live screen', () => {
  it('shows the guest, takes keys, and quits to a report', async (context) => {
    const { tmux, shows, modes } = inTerminal(context, '--turbo');
    await shows('ok>');
    await shows('Ctrl+]');
    expect(modes()).toContain('alternate 1');
    tmux('send-keys', 'Hi "you"', 'Enter');
    await shows('ok>Hi "you"\ndone\nok>');
    tmux('send-keys', 'C-]');
    await shows('exit 0, modes restored');
    await shows('POST was clean.');
    expect(modes()).toBe('alternate 0, cursor 1, wrap 1');
  });

  it('changes a diskette at Ctrl+backslash, and saves both', async (context) => {
    const files = {
      'a.img': bootDiskette(context, COUNTER).fill(0x61, 512, 513),
      'b.img': Buffer.alloc(DISKETTE_BYTES, 'P'),
    };
    const { tmux, shows, cwd } = inTerminal(context, '--turbo --write', files);
    await shows('ready');
    tmux('send-keys', 'x');
    await shows('ready a');
    tmux('send-keys', 'C-\\', 'c.img', 'Enter');
    await shows('Not changed: ');
    tmux('send-keys', 'C-\\', 'b.imh', 'BSpace', 'g', 'Enter');
    await shows('Drive A holds b.img.');
    tmux('send-keys', 'x');
    await shows('ready aP');
    tmux('send-keys', 'C-]');
    await shows('exit 0');
    expect(['a.img', 'b.img'].map((name) => readFileSync(join(cwd, name), 'latin1')[512])).toEqual(['b', 'Q']);
  });

  it('restores the terminal after a signal', async (context) => {
    const { shows, modes, pid } = inTerminal(context, '');
    await shows('Ctrl+]');
    process.kill(pid(), 'SIGTERM');
    await shows('exit 143, modes restored');
    expect(modes()).toBe('alternate 0, cursor 1, wrap 1');
  });

  it.for([
    ['', ['C-]']],
    ['', ['C-c']],
    ['--debug', ['C-c']],
  ] as const)('takes %s %j while a card never returns', async ([flag, keys], context) => {
    const { tmux, shows, modes } = inTerminal(context, `. --model-timeout 100 ${flag}`, {
      ...cardFiles(`card.ports({ read() { console.error('stuck'); for (;;); } });`),
      'a.img': bootDiskette(context, READ_CARD),
    });
    if (flag) {
      await shows('(mca)');
      tmux('send-keys', 'continue', 'Enter');
    }
    await shows('stuck');
    tmux('send-keys', ...keys);
    await shows('exit 1, modes restored');
    await shows('the card in slot 3 had not returned from card.ts:3');
    expect(modes()).toBe('alternate 0, cursor 1, wrap 1');
  });

  it('keeps the cursor and the last text in a terminal that is too small', () => {
    const lines = ['one', 'two', '3  ', '4  '];
    const screen = {
      columns: 3,
      rows: 4,
      lines,
      attributes: new Uint8Array(12).fill(0x1e),
      cursor: { column: 1, row: 3 },
    };
    expect(drawPicture(screen, 'status', { columns: 2, rows: 3, coloured: true })).toEqual({
      rows: ['tw', '3 ', '4 '].map((text) => `\x1b[93;44m${text}\x1b[0m`),
      cursor: { column: 1, row: 2 },
    });
  });

  it.each([
    [{ sequence: '\x1bOP', name: 'f1' }, ['F1']],
    [{ sequence: '\x1b[1;5D', name: 'left', ctrl: true }, ['ControlLeft', 'ArrowLeft']],
    [{ sequence: '\x1bx', name: 'x', meta: true }, ['AltLeft', 'KeyX']],
    [{ sequence: '\x03', name: 'c', ctrl: true }, ['ControlLeft', 'KeyC']],
    [{ sequence: '\x1b', name: 'escape', meta: true }, ['Escape']],
    [{ sequence: 'é' }, undefined],
  ])('turns %j into %j', (key, keys) => {
    expect(keystrokeFor(key)).toEqual(keys);
  });
});
