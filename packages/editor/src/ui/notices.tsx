import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Button, type MessageKind, ToneIcon } from './controls.tsx';
import './notices.css';
import { messageOf } from '@mca-kit/sim';

interface Notice {
  readonly tone: MessageKind;
  readonly text: string;
  readonly topic: string;
}

const GOOD_NEWS_MS = 3000;
const MAX_NOTICES = 4;

const notices: Signal<readonly Notice[]> = signal([]);

/**
 * Shows a message in the corner. Good news goes away by itself; the rest waits to be read, or for a newer one
 * on the same topic.
 */
export function notify(tone: MessageKind, text: string, topic: string = text): void {
  const notice: Notice = { tone, text, topic };
  notices.value = [...notices.peek().filter((other) => other.topic !== topic), notice].slice(-MAX_NOTICES);
  if (tone === 'good') setTimeout(() => dismiss(notice), GOOD_NEWS_MS);
}

/** Runs something that the user asked for, and tells them why if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    notify('error', messageOf(error));
  }
}

function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function NoticeHost(): JSX.Element {
  return (
    <div class="notices" role="log" aria-label="Notices">
      {notices.value.map((notice) => (
        <div class="notice" key={notice}>
          <ToneIcon tone={notice.tone} />
          <p class="grow">{notice.text}</p>
          <Button label="Dismiss" icon="close" look="icon-only" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
