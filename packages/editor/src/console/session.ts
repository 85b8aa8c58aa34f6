// The page's side of the bench console: what was typed, and what came back.
import { messageOf } from '@mca-kit/sim';
import { type Signal, signal } from '@preact/signals';
import { isSameCard, subjectSlot } from '../panels/card-picker.tsx';
import { type OpenConsole, openBenchConsole } from '../sandbox/client.ts';
import { currentId } from '../workspace/keeper.ts';
import { workspace } from '../workspace/store.ts';
import type { Workspace } from '../workspace/workspace.ts';
import type { ConsoleAnswer } from './answer.ts';

export interface Entry {
  /** Absent for what the console says unasked. */
  readonly command?: string;
  readonly answer: ConsoleAnswer;
}

interface OnBench {
  readonly slot: number;
  readonly about: Workspace;
  readonly remote: OpenConsole;
}

const MOST_ENTRIES = 200;

export const entries: Signal<readonly Entry[]> = signal([]);
/** The one whose waveform is shown. */
export const shownEntry: Signal<Entry | undefined> = signal();
export const suggestions: Signal<readonly string[]> = signal([]);
export const pendingCount: Signal<number> = signal(0);
/** Oldest first. */
export const typed: string[] = [];

let onBench: OnBench | undefined;
let queue: Promise<void> = Promise.resolve();

/** Without a command, it only puts the card on the bench. Commands run in turn. */
export function submit(command?: string): Promise<void> {
  if (command && typed.at(-1) !== command) typed.push(command);
  pendingCount.value++;
  queue = queue.then(async () => {
    try {
      const remote = await benchForSubject();
      if (command && remote) add({ command, answer: await remote.run(command) });
    } catch (error) {
      takeOffBench();
      add({ command, answer: { lines: [{ tone: 'error', text: messageOf(error) }] } });
    } finally {
      pendingCount.value--;
    }
  });
  return queue;
}

/** The next command finds the card as at power-on. */
export function takeOffBench(): void {
  onBench?.remote.close();
  onBench = undefined;
}

export function clearEntries(): void {
  entries.value = [];
  shownEntry.value = undefined;
}

/** A card that has been edited is never run from its old text. */
async function benchForSubject(): Promise<OnBench['remote'] | undefined> {
  const [slot, about] = [subjectSlot.peek(), workspace.peek()];
  if (slot === undefined) return undefined;
  if (onBench?.slot === slot && isSameCard(onBench.about, about, slot)) return onBench.remote;
  const news =
    onBench?.slot === slot ? [{ tone: 'warning', text: 'The card has changed, and starts afresh.' } as const] : [];
  takeOffBench();
  const remote = await openBenchConsole(about, slot);
  onBench = { slot, about, remote };
  const greeting = await remote.run('card');
  suggestions.value = greeting.suggestions ?? [];
  add({ answer: { lines: [...news, ...greeting.lines] } });
  return remote;
}

function add(entry: Entry): void {
  entries.value = [...entries.peek(), entry].slice(-MOST_ENTRIES);
  if (entry.answer.capture) shownEntry.value = entry;
}

currentId.subscribe(() => {
  takeOffBench();
  clearEntries();
  suggestions.value = [];
});
