import type { JSX } from 'preact';
import { cardOutput, type OutputSource } from '../sandbox/output.ts';
import { SlotChip } from '../ui/controls.tsx';
import './card-output.css';

/** What the cards have written with `console.log` in the latest run of one kind. */
export function CardOutput({ source }: { source: OutputSource }): JSX.Element | null {
  const lines = cardOutput[source].value;
  if (lines.length === 0) return null;
  return (
    <section class="card-output" aria-label="Console of the cards">
      <h3 class="heading">Console of the cards</h3>
      {lines.map(({ slot, text }) => (
        <p class="mono">
          <SlotChip slot={slot} />
          {text}
        </p>
      ))}
    </section>
  );
}
