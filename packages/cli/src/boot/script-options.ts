// The flags that are steps of a script. Their order on the command line is the order of the steps.
import { KeystrokeError, type MouseStep, parseKeystrokes, type ScriptStep } from '@mca-kit/adapter-kit/system';
import { type Command, InvalidArgumentError } from 'commander';
import { parseSeconds } from '../watchdog/option.ts';

/** A step as it was given, with its files still unopened. */
export type GivenStep =
  | ScriptStep
  | { readonly waitSeconds: number }
  | { readonly mouse: MouseStep }
  | { readonly drive: number; readonly image: string | undefined }
  | { readonly screenshotPath: string };

export const DRIVE_LETTERS: readonly string[] = ['A', 'B'];

/** Returns the list that the steps go into. */
export function addStepOptions(command: Command): readonly GivenStep[] {
  const steps: GivenStep[] = [];
  const add = (flags: string, help: string, parse: (text: string) => GivenStep): Command =>
    command.option(flags, help, (text) => steps.push(parse(text)));
  add('--expect <text>', "wait for text on the screen or from the board's serial port", expectStep);
  add('--type <text>', 'type text; \\r is Enter, and \\{F1} or \\{Ctrl+C} names keys', typeStep);
  add('--wait <seconds>', 'let simulated time pass', (text) => ({ waitSeconds: parseSeconds(text) }));
  add('--mouse <x,y[,button]>', 'move the mouse right and up; then hold left, right, both or no button', mouseStep);
  add('--insert <image>', 'put an image, or a copy of a folder, in drive A', (image) => ({ drive: 0, image }));
  add('--insert-b <image>', 'the same for drive B', (image) => ({ drive: 1, image }));
  add('--eject <drive>', 'empty drive A or B', ejectStep);
  add('--screenshot-now <file.png>', 'save the display at this step', (screenshotPath) => ({ screenshotPath }));
  return steps;
}

/** From `a` or `B:`. */
export function driveNamed(word: string): number | undefined {
  const drive = DRIVE_LETTERS.indexOf(word.replace(/:$/, '').toUpperCase());
  return drive < 0 ? undefined : drive;
}

function expectStep(text: string): ScriptStep {
  if (text.trim() === '') throw new InvalidArgumentError('Give some text to wait for.');
  return { expect: text };
}

function typeStep(text: string): ScriptStep {
  try {
    parseKeystrokes(text);
    return { type: text };
  } catch (error) {
    throw error instanceof KeystrokeError ? new InvalidArgumentError(`It cannot be typed: ${error.message}.`) : error;
  }
}

function mouseStep(text: string): GivenStep {
  const [, x, y, button] = /^([-+]?\d{1,5}),([-+]?\d{1,5})(?:,(left|right|both))?$/.exec(text.toLowerCase()) ?? [];
  if (x === undefined) throw new InvalidArgumentError('Give counts right and up, such as 40,-25 or 0,0,left.');
  const isDown = (name: string): boolean => button === name || button === 'both';
  return { mouse: { x: Number(x), y: Number(y), left: isDown('left'), right: isDown('right') } };
}

function ejectStep(text: string): GivenStep {
  const drive = driveNamed(text);
  if (drive === undefined) throw new InvalidArgumentError('The drives are A and B.');
  return { drive, image: undefined };
}
