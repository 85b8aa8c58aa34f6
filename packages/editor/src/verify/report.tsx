// A verdict, in the words of `mca verify`. What needs action comes first.
import type { Fault } from '@mca-kit/adapter-kit';
import {
  allPass,
  type CardVerdict,
  closingLines,
  coverageTable,
  familyLines,
  faultDetails,
  hasTestedDecoder,
  type JudgedCheck,
  RULES_OF_CHECKS,
  subjectDetails,
} from '@mca-kit/adapter-kit/report';
import { groupBy } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { RuleName } from '../docs/rule-name.tsx';
import { Place } from '../panels/problems.tsx';
import { Button, Callout, Icon, type MessageKind, Prose, ToneIcon } from '../ui/controls.tsx';
import { workspace } from '../workspace/store.ts';
import { Margins } from './margins.tsx';
import { placeIn } from './runs.ts';

export interface ReportProps {
  readonly verdict: CardVerdict;
  /** The fault whose waveform is open. */
  readonly shown?: Fault;
  onShow(fault: Fault): void;
}

const NOTHING_TO_TEST: Readonly<Record<string, string>> = {
  kit: 'defineAdapter does this for the model',
  'no-subject': 'the card has no such part',
};

function headlineOf(verdict: CardVerdict): readonly [MessageKind, string] {
  if (!allPass([verdict], false)) return ['error', 'The card fails'];
  if (!verdict.model) return ['info', 'Only the ADF was checked'];
  return allPass([verdict], true)
    ? ['good', 'No check failed']
    : ['warning', 'No check failed, but there are warnings'];
}

export function Headline({ verdict, isStale }: { verdict: CardVerdict; isStale: boolean }): JSX.Element {
  const [tone, text] = headlineOf(verdict);
  return (
    <Callout tone={isStale ? 'info' : tone}>
      <b>{isStale ? 'Out of date: the card has changed since this verdict' : text}</b>
      {closingLines([verdict], false).map((line) => (
        <p>{line}</p>
      ))}
    </Callout>
  );
}

export function Report(props: ReportProps): JSX.Element {
  const { verdict } = props;
  const hasFindings = ({ faults, waived }: JudgedCheck): boolean => faults.length > 0 || waived !== undefined;
  const quiet = verdict.checks.filter((check) => !hasFindings(check));
  const idle = groupBy(quiet, ({ basis = '' }) => NOTHING_TO_TEST[basis] ?? '');
  return (
    <>
      {verdict.checks
        .filter(hasFindings)
        .sort((a, b) => Number(b.status === 'fail') - Number(a.status === 'fail'))
        .map((check) => (
          <Findings key={check.id} check={check} {...props} />
        ))}
      {verdict.margins.length > 0 && <Margins margins={verdict.margins} />}
      <Families verdict={verdict} />
      <section>
        <h3 class="heading">{quiet.length < verdict.checks.length ? 'Other checks' : 'Checks'}</h3>
        <ul class="checks plain-list">
          {idle.get('')?.map(({ id, status, message }) => (
            <li>
              {status === 'pass' ? <ToneIcon tone="good" /> : <Icon name="circle-slash" />}
              <RuleName name={id} />
              <span class={status === 'pass' ? undefined : 'muted'}>
                <Prose text={message} />
              </span>
            </li>
          ))}
        </ul>
      </section>
      {[...idle].map(
        ([cause, checks]) =>
          cause && (
            <p class="muted names">
              {`Nothing to test, as ${cause}:`}
              {checks.map(({ id }) => (
                <RuleName name={id} />
              ))}
            </p>
          ),
      )}
      {hasTestedDecoder(verdict) && verdict.sweeps.length > 0 && <Coverage rows={coverageTable(verdict.sweeps)} />}
      <Details details={subjectDetails(verdict)} />
      {verdict.untested?.advice.map((line) => (
        <p class={line.startsWith(' ') ? 'mono' : undefined}>{line}</p>
      ))}
    </>
  );
}

function Findings({ check, verdict, shown, onShow }: ReportProps & { check: JudgedCheck }): JSX.Element {
  return (
    <section class="findings" aria-label={check.id}>
      <h3>
        <ToneIcon tone={check.status === 'fail' ? 'error' : check.status === 'warn' ? 'warning' : 'info'} />
        <span>
          <RuleName name={check.id} /> <span class="muted">{RULES_OF_CHECKS[check.id]}</span>
        </span>
      </h3>
      {[...check.faults, ...(check.waived ?? [])].map((fault) => {
        const { choice, timing, status, plot, waveform } = fault;
        const place = placeIn(verdict, fault, workspace.value);
        const kind = 'reason' in fault ? 'waived' : status === 'warn' ? 'warning' : undefined;
        return (
          <div class={`fault ${kind ?? ''} ${fault === shown ? 'shown' : ''}`}>
            <div class="row">
              <span class="grow">
                {kind && `${kind}: `}
                {place && <Place {...place} />}{' '}
                <b>
                  <Prose text={timing ? `${timing.parameter}: ${timing.what}` : (choice ?? '')} />
                </b>
              </span>
              {(plot ?? waveform) && (
                <Button label="Waveform" icon="pulse" isPressed={fault === shown} onClick={() => onShow(fault)} />
              )}
            </div>
            <Details details={faultDetails(verdict, check, fault)} />
          </div>
        );
      })}
      {check.hasMore && <p class="muted">There may be more behind these.</p>}
    </section>
  );
}

function Details({ details }: { details: readonly (readonly [label: string, text: string])[] }): JSX.Element {
  return (
    <dl class="details">
      {details.map(([label, text]) => {
        // A fault of the ADF ends in its rule.
        const [, sentence = text, rule] =
          (/^(error|warning)$/.test(label) && /^(.*) \[([a-z\d-]+)\]$/s.exec(text)) || [];
        return (
          <div>
            <dt class="muted">{label}</dt>
            <dd>
              <Prose text={sentence} /> {rule && <RuleName name={rule} />}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

/** The command's table, whose columns are two spaces apart. */
function Coverage({ rows }: { rows: readonly string[] }): JSX.Element {
  const [head, ...body] = rows.map((row) => row.trim().split(/ {2,}/));
  return (
    <table class="coverage">
      <tr class="muted">
        {head.map((cell) => (
          <th scope="col">{cell}</th>
        ))}
      </tr>
      {body.map((row) => (
        <tr>
          {row.map((cell) => (
            <td>{cell}</td>
          ))}
        </tr>
      ))}
    </table>
  );
}

function Families({ verdict }: { verdict: CardVerdict }): JSX.Element | null {
  const lines = familyLines(verdict);
  if (lines.length === 0) return null;
  return (
    <section>
      <h3 class="heading">Machines</h3>
      <ul class="checks plain-list">
        {lines.map(({ label, text, reasons }) => (
          <li>
            {label === 'not tested' ? (
              <Icon name="circle-slash" />
            ) : (
              <ToneIcon tone={label === 'fit' ? 'good' : 'error'} />
            )}
            <span>{label.toLowerCase()}</span>
            <span>
              {text}
              {reasons.map((reason) => (
                <p class="muted">{reason}</p>
              ))}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}
