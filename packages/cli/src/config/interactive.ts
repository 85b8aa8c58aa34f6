// Runs the Set Configuration screen in the terminal, and leaves the terminal as it was.
import { emitKeypressEvents, type Key } from 'node:readline';
import type { Configuration, ScreenKey, SetConfiguration } from '@mca-kit/pos-sim';
import { UsageError } from '../exit.ts';
import { note } from '../terminal.ts';
import { drawScreen } from './draw-screen.ts';

const OPEN_SCREEN = '\x1b[?1049h\x1b[?25l';
const CLOSE_SCREEN = '\x1b[?25h\x1b[?1049l';
const HOME = '\x1b[H';
const ERASE_LINE_END = '\x1b[K';
const EXIT_INTERRUPTED = 130;
const SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** By Node's name for the key, or by the character. The letters serve terminals without function keys. */
const BINDINGS: Record<ScreenKey, readonly string[]> = {
  up: ['up', 'k'],
  down: ['down', 'j'],
  'page-up': ['pageup', 'f7'],
  'page-down': ['pagedown', 'f8'],
  home: ['home'],
  end: ['end'],
  previous: ['f5', 'left', '-', 'p'],
  next: ['f6', 'right', '+', '=', 'n', 'space'],
  help: ['f1', '?', 'h'],
  save: ['f10', 's'],
  mode: ['tab', 'v'],
  exit: ['escape', 'f3', 'q'],
};

function screenKeyOf({ name, sequence }: Key): ScreenKey | undefined {
  return (Object.keys(BINDINGS) as ScreenKey[]).find((key) => BINDINGS[key].includes(name ?? sequence ?? ''));
}

/**
 * `onSave` stores the configuration and says where. If it fails, the screen says why and stays open. Unless a later
 * save succeeds, the error is thrown when the screen has closed, since the screen takes its text with it.
 */
export async function runScreen(
  screen: SetConfiguration,
  onSave?: (configuration: Configuration) => string,
): Promise<void> {
  const { stdin, stdout } = process;
  if (!stdin.isTTY || !stdout.isTTY) throw new UsageError('--interactive needs a terminal');

  let saveError: UsageError | undefined;

  function draw(status?: string): void {
    const view = screen.view();
    const lines = drawScreen({ ...view, status: status ?? view.status }, stdout.columns || 80, stdout.rows || 24);
    stdout.write(HOME + lines.map((line) => line + ERASE_LINE_END).join('\r\n'));
  }

  function save(): string {
    try {
      saveError = undefined;
      return `${screen.view().status} ${onSave?.(screen.configuration())}`;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      saveError = error;
      return `Not saved: ${error.message}`;
    }
  }

  function restore(): void {
    stdin.setRawMode(false).pause();
    stdout.write(CLOSE_SCREEN);
  }

  const redraw = (): void => draw();
  const interrupt = (): void => {
    process.once('exit', () => saveError && note(saveError.message));
    process.exit(EXIT_INTERRUPTED);
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true);
  stdout.write(OPEN_SCREEN);
  process.once('exit', restore);
  for (const signal of SIGNALS) process.once(signal, interrupt);
  stdout.on('resize', redraw);
  draw();

  await new Promise<void>((resolve) => {
    stdin.on('keypress', function onKey(_text: string, pressed: Key) {
      if (pressed.ctrl && pressed.name === 'c') interrupt();
      const key = screen.view().help ? 'help' : screenKeyOf(pressed);
      const action = key && screen.press(key);
      if (action === 'exit') {
        stdin.off('keypress', onKey);
        resolve();
      } else {
        draw(action === 'save' ? save() : undefined);
      }
    });
  });
  stdout.off('resize', redraw);
  process.off('exit', restore);
  restore();
  if (saveError) throw saveError;
}
