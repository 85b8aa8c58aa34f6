import type { JSX } from 'preact';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { report } from '../analysis/client.ts';
import { RuleName } from '../docs/rule-name.tsx';
import { openAt, reveal } from '../monaco/editor.ts';
import { type MessageKind, Prose, ToneIcon } from '../ui/controls.tsx';
import { findings } from '../workspace/findings.ts';
import './problems.css';

const MAX_ROWS = 100;

const TONES: Record<DiagnosticSeverity, MessageKind> = {
  [DiagnosticSeverity.Error]: 'error',
  [DiagnosticSeverity.Warning]: 'warning',
  [DiagnosticSeverity.Information]: 'info',
  [DiagnosticSeverity.Hint]: 'info',
};

const ORDER: readonly MessageKind[] = ['error', 'warning', 'info'];

interface Problem {
  readonly tone: MessageKind;
  readonly message: string;
  readonly file: string;
  /** From 1. */
  readonly line: number;
  readonly rule?: string;
  readonly code?: string;
  show(): void;
}

export function Problems(): JSX.Element {
  const { files, unfiled } = report.value;
  const ofAdfs = files.flatMap(({ name: file, diagnostics }) =>
    diagnostics.map(
      ({ severity, message, code, range }): Problem => ({
        tone: TONES[severity],
        message,
        file,
        line: range.start.line + 1,
        rule: code,
        show: () => reveal({ uri: file, range }),
      }),
    ),
  );
  const ofRuns = [...findings.value.values()].flat().map(
    (found): Problem => ({
      ...found,
      tone: found.severity,
      show: () => openAt(found.file, found.line, found.column),
    }),
  );
  const problems = [...ofAdfs, ...ofRuns].sort((a, b) => ORDER.indexOf(a.tone) - ORDER.indexOf(b.tone));
  const tones = [...unfiled.map(({ severity }) => TONES[severity]), ...problems.map(({ tone }) => tone)];
  const count = (tone: MessageKind): number => tones.filter((other) => other === tone).length;

  return (
    <section class="problems" aria-label="Problems">
      <header class="row">
        <h2 class="heading">Problems</h2>
        {ORDER.map((tone) => (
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

function Row({ tone, message, file, line, rule, code, show }: Problem): JSX.Element {
  return (
    <li>
      <ToneIcon tone={tone} />
      <span class="grow">
        <button type="button" onClick={show}>
          <Prose text={message} />
        </button>{' '}
        <span class="muted place">
          {`${file}:${line}${(rule ?? code) ? ' · ' : ''}`}
          {rule ? <RuleName name={rule} /> : code}
        </span>
      </span>
    </li>
  );
}

/** A line of a file, as a link to it. */
export function Place({ file, line }: { file: string; line: number }): JSX.Element {
  return (
    <button type="button" class="link" title="Show this line" onClick={() => openAt(file, line)}>
      {`${file}:${line}`}
    </button>
  );
}
