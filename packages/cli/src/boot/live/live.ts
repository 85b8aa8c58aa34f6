import { setTimeout as sleep } from 'node:timers/promises';
import type { Run } from '../run.ts';
import { DiskettePrompt } from './diskette-prompt.ts';
import { FullScreen } from './full-screen.ts';
import { keystrokeFor, type TerminalKey } from './keys.ts';
import { drawPicture } from './picture.ts';
import { Turbo } from './turbo.ts';

const FRAME_MS = 33;
/** A host that fell further behind than this does not try to catch up. */
const LONGEST_STRETCH_SECONDS = 0.25;

const QUIT_KEY = '\x1d';
const CONTROL_C = '\x03';
const DOUBLE_PRESS_MS = 1000;

/** Shows the text screen and passes keys on, until the user quits. */
export async function runLive(run: Run, isTurbo: boolean): Promise<void> {
  const { machine } = run.system;
  const turbo = isTurbo ? new Turbo(run) : undefined;
  const prompt = new DiskettePrompt(run);
  const terminal = new FullScreen(keyHandler(run, prompt));
  run.releaseTerminal = terminal.close;
  try {
    let drawn = '';
    for (let lastMs = performance.now(); run.ending === undefined; ) {
      const nowMs = performance.now();
      if (turbo) await turbo.runUntil(nowMs + FRAME_MS);
      else run.advance(Math.min((nowMs - lastMs) / 1000, LONGEST_STRETCH_SECONDS));
      lastMs = nowMs;

      const asking = prompt.line(terminal.shape.columns);
      const status = asking ?? statusLine(run, isTurbo);
      const state = JSON.stringify([machine.vga.revision, status, terminal.shape]);
      if (state !== drawn)
        terminal.show(drawPicture(machine.vga.textScreen(), status, terminal.shape, asking !== undefined));
      drawn = state;
      await sleep(Math.max(0, nowMs + FRAME_MS - performance.now()));
    }
  } finally {
    terminal.close();
  }
}

function keyHandler(run: Run, prompt: DiskettePrompt): (key: TerminalKey) => void {
  let controlCMs = Number.NEGATIVE_INFINITY;
  return (key) => {
    const isSecondControlC = key.sequence === CONTROL_C && performance.now() - controlCMs < DOUBLE_PRESS_MS;
    controlCMs = key.sequence === CONTROL_C ? performance.now() : Number.NEGATIVE_INFINITY;
    if (key.sequence === QUIT_KEY || isSecondControlC) run.ending ??= 'quit';
    const keys = prompt.take(key) ? undefined : keystrokeFor(key);
    if (keys) run.system.machine.typist.press(...keys);
  };
}

function statusLine({ system }: Run, isTurbo: boolean): string {
  const { description, seconds } = system.machine;
  const state = system.standstill === 'halted' ? ', halted' : isTurbo ? ', turbo' : '';
  return ` ${description.name}, ${Math.floor(seconds)} s${state}. Ctrl+] quits; Ctrl+\\ changes a diskette. `;
}
