// The steps of a script that neither type nor wait for text.
import type { DisketteMedium, Frame } from '@mca-kit/chips';
import type { PcMachine, Pointer } from '@mca-kit/pc';

export type ScriptAction =
  | { readonly waitSeconds: number }
  /** Drive 0 is A. With no diskette, the drive is emptied. */
  | { readonly drive: number; readonly diskette: DisketteMedium | undefined }
  | { readonly mouse: MouseStep }
  | { readonly screenshot: (frame: Frame) => void };

/** Moves by whole counts, right and up. Then the buttons that are named are down, and the others up. */
export interface MouseStep {
  readonly x?: number;
  readonly y?: number;
  readonly left?: boolean;
  readonly right?: boolean;
}

/** At ten reports a second with 2:1 scaling, the mouse's slowest setting, no report overflows. */
const MOUSE_COUNTS_PER_SECOND = 1000;
/** Long enough for one report at that rate, so that the guest sees a press apart from a movement or a release. */
const MOUSE_REST_SECONDS = 0.12;

/** @throws RangeError for one that cannot be done. */
export function checkAction(machine: PcMachine, action: ScriptAction): void {
  if ('waitSeconds' in action && !(action.waitSeconds >= 0)) {
    throw new RangeError(`a wait is a number of seconds, not ${action.waitSeconds}`);
  }
  if ('drive' in action && !machine.drives[action.drive]) throw new RangeError(`there is no drive ${action.drive}`);
  if ('mouse' in action) mouseOf(machine);
  if ('mouse' in action && ![action.mouse.x ?? 0, action.mouse.y ?? 0].every(Number.isInteger)) {
    throw new RangeError('the mouse moves by whole counts');
  }
  if (!['waitSeconds', 'drive', 'mouse', 'screenshot'].some((kind) => kind in action)) {
    throw new RangeError(`a script has no step like ${JSON.stringify(action)}`);
  }
}

/** Gives a function to call as the machine runs, which says whether the action is over. */
export function startAction(machine: PcMachine, action: ScriptAction): () => boolean {
  if ('mouse' in action) return moveMouse(machine, action.mouse);
  if ('waitSeconds' in action) {
    const endSeconds = machine.seconds + action.waitSeconds;
    return () => machine.seconds >= endSeconds;
  }
  if ('screenshot' in action) action.screenshot(machine.vga.frame());
  else if (action.diskette) machine.drives[action.drive].insert(action.diskette);
  else machine.drives[action.drive].eject();
  return () => true;
}

function mouseOf({ mouse }: PcMachine & { readonly mouse?: Pointer }): Pointer {
  if (!mouse) throw new RangeError('this machine has no mouse');
  return mouse;
}

function moveMouse(machine: PcMachine, { x = 0, y = 0, left = false, right = false }: MouseStep): () => boolean {
  const mouse = mouseOf(machine);
  const startSeconds = machine.seconds;
  const moveSeconds = Math.max(Math.abs(x), Math.abs(y)) / MOUSE_COUNTS_PER_SECOND;
  let [movedX, movedY] = [0, 0];
  let pressSeconds: number | undefined;
  return () => {
    const { seconds } = machine;
    const share = moveSeconds > 0 ? Math.min(1, (seconds - startSeconds) / moveSeconds) : 1;
    const [dueX, dueY] = [Math.round(x * share), Math.round(y * share)];
    if (dueX !== movedX || dueY !== movedY) mouse.move(dueX - movedX, dueY - movedY);
    [movedX, movedY] = [dueX, dueY];
    if (pressSeconds === undefined && seconds - startSeconds >= (moveSeconds && moveSeconds + MOUSE_REST_SECONDS)) {
      pressSeconds = seconds;
      mouse.setButtons(left, right);
    }
    return seconds - (pressSeconds ?? seconds) >= MOUSE_REST_SECONDS;
  };
}
