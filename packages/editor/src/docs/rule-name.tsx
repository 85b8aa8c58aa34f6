// The ways from the page to an explanation, and to the docs.
import type { ComponentChildren, JSX } from 'preact';
import { fetched } from '../ui/lazy.tsx';
import { attempt } from '../ui/notices.tsx';
import { docsAddress } from './open.ts';

export function explain(name: string): Promise<void> {
  return attempt(async () => (await fetched(import('./explanation.tsx'))).showExplanation(name));
}

/** Any name or number that `mca explain` knows. */
export function RuleName({ name }: { name: string }): JSX.Element {
  return (
    <button type="button" class="link" title={`What ${name} means`} onClick={() => explain(name)}>
      {name}
    </button>
  );
}

/** A sentence in which each number of a POST error opens its explanation. */
export function Explained({ text }: { text: string }): JSX.Element {
  const parts = text.split(/(?<=POST (?:error|showed) (?:\d+(?:, | and ))*)(\d{3,5})\b/);
  return <span>{parts.map((part, index) => (index % 2 ? <RuleName name={part} /> : part))}</span>;
}

export function DocsLink({ page, children }: { page: string; children: ComponentChildren }): JSX.Element {
  return (
    <a class="link" href={docsAddress(page)} target="_blank" rel="noopener">
      {children}
    </a>
  );
}
