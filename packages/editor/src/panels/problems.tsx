import type { AdfDiagnostic } from '@mca-kit/adf-language';
import type { JSX } from 'preact';
import { DiagnosticSeverity, type Location } from 'vscode-languageserver-types';
import { report } from '../analysis/client.ts';
import { reveal } from '../monaco/editor.ts';
import { type MessageKind, Prose, ToneIcon } from '../ui/controls.tsx';
import './problems.css';

const MAX_ROWS = 100;

const TONES: Record<DiagnosticSeverity, MessageKind> = {
  [DiagnosticSeverity.Error]: 'error',
  [DiagnosticSeverity.Warning]: 'warning',
  [DiagnosticSeverity.Information]: 'info',
  [DiagnosticSeverity.Hint]: 'info',
};

interface Problem {
  readonly file: string;
  readonly diagnostic: AdfDiagnostic;
}

export function Problems(): JSX.Element {
  const { files, unfiled } = report.value;
  const problems = files
    .flatMap(({ name, diagnostics }) => diagnostics.map((diagnostic) => ({ file: name, diagnostic })))
    .sort((a, b) => a.diagnostic.severity - b.diagnostic.severity);
  const all = [...unfiled, ...problems.map(({ diagnostic }) => diagnostic)];
  const count = (tone: MessageKind): number => all.filter(({ severity }) => TONES[severity] === tone).length;

  return (
    <section class="problems" aria-label="Problems">
      <header class="row">
        <h2 class="heading">Problems</h2>
        {(['error', 'warning', 'info'] as const).map((tone) => (
          <span class={count(tone) > 0 ? 'count row' : 'count row none'}>
            <ToneIcon tone={tone} />
            {count(tone)}
          </span>
        ))}
      </header>
      <ul class="scroll plain-list">
        {count('error') + count('warning') === 0 && (
          <li class="muted">
            <ToneIcon tone="good" />
            No problems.
          </li>
        )}
        {unfiled.map(({ severity, message }) => (
          <li>
            <ToneIcon tone={TONES[severity]} />
            <span>
              <Prose text={message} />
            </span>
          </li>
        ))}
        {problems.slice(0, MAX_ROWS).map((problem) => (
          <Row {...problem} />
        ))}
        {problems.length > MAX_ROWS && <li class="muted">and {problems.length - MAX_ROWS} more</li>}
      </ul>
    </section>
  );
}

function Row({ file, diagnostic }: Problem): JSX.Element {
  const { severity, message, code, range } = diagnostic;
  const here: Location = { uri: file, range };
  return (
    <li>
      <ToneIcon tone={TONES[severity]} />
      <button type="button" class="grow" onClick={() => reveal(here)}>
        <Prose text={message} /> <span class="muted place">{`${file}:${range.start.line + 1} · ${code}`}</span>
      </button>
    </li>
  );
}
