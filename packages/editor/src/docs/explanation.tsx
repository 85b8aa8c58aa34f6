import { describeCircumstances, type RuleExample, visibleText } from '@mca-kit/adf-parser';
import { findTopics, type Topic } from '@mca-kit/explain';
import type { JSX } from 'preact';
import { Prose } from '../ui/controls.tsx';
import { showDialog } from '../ui/dialog.tsx';
import { docsAddress, pageAbout } from './open.ts';
import './explanation.css';

/** Throws if the name is unknown. */
export function showExplanation(name: string): void {
  const topics = findTopics(name);
  showDialog({ title: topics[0].id, body: topics.map((topic) => <Explanation topic={topic} />) });
}

function Explanation({ topic }: { topic: Topic }): JSX.Element {
  const { kind, severity, summary, explanation, rule } = topic;
  return (
    <div class="explanation stack">
      <p class="heading">{[kind, severity].filter(Boolean).join(' · ')}</p>
      <p>
        <b>{summary}</b>
      </p>
      <p>
        <Prose text={explanation} />
      </p>
      {rule && <Example title="Wrong" example={rule.wrong} />}
      {rule && <Example title="Right" example={rule.right} />}
      <p>
        <a class="link" href={docsAddress(pageAbout(topic))} target="_blank" rel="noopener">
          More in the docs
        </a>
      </p>
    </div>
  );
}

function Example({ title, example }: { title: 'Wrong' | 'Right'; example: RuleExample }): JSX.Element {
  const circumstances = describeCircumstances(example);
  return (
    <figure class={title === 'Wrong' ? 'tone-error' : 'tone-good'}>
      <figcaption>{circumstances ? `${title}, ${circumstances}` : title}</figcaption>
      <pre class="mono">{visibleText(example).trim()}</pre>
    </figure>
  );
}
