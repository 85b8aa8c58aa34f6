import {
  describeCircumstances,
  RULE_TOPICS,
  RULES,
  type Rule,
  type RuleExample,
  visibleText,
} from '@mca-kit/adf-parser';
import { nearestWord } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { paint, print, printable, printJson, wrapped } from '../terminal.ts';
import { MONITOR_TOPICS, VERIFY_TOPICS } from './card-topics.ts';
import { CONFIG_NOTES, CONFIG_VERDICTS } from './config-topics.ts';
import { CHECKPOINT_TOPICS, POST_ERROR_TOPICS } from './post-topics.ts';
import type { Topic } from './topic.ts';

const PROSE_COLUMNS = 100;

function ruleTopic(rule: Rule): Topic {
  const { id, severity, summary, explanation } = rule;
  return { id, kind: 'check rule', severity, summary, explanation, rule };
}

const SECTIONS: Readonly<Record<string, readonly Topic[]>> = {
  ...Object.fromEntries(Object.entries(RULE_TOPICS).map(([title, rules]) => [title, rules.map(ruleTopic)])),
  'Notes of mca config': CONFIG_NOTES,
  'Verdicts of mca config': CONFIG_VERDICTS,
  'Checks and results of mca verify': VERIFY_TOPICS,
  'Findings of the bus monitor': MONITOR_TOPICS,
  'POST errors': POST_ERROR_TOPICS,
  'POST checkpoints': CHECKPOINT_TOPICS,
};

const TOPICS: readonly Topic[] = Object.values(SECTIONS).flat();

export function runExplain(name: string | undefined, format: string): void {
  if (name === undefined) {
    const others = TOPICS.filter(({ rule }) => !rule);
    if (format === 'json') printJson({ rules: RULES.map(ruleTopic).map(toJson), others: others.map(toJson) });
    else printList();
    return;
  }
  const [first, ...also] = findTopics(name);
  if (format === 'json') printJson({ ...toJson(first), also: also.length > 0 ? also.map(toJson) : undefined });
  else print([first, ...also].map(describe).join('\n\n'));
}

/** A name as a report prints it: in brackets, before a colon, after "error", with spaces, or with zeros in front. */
function idOf(name: string): string {
  const bare = name
    .toLowerCase()
    .replace(/^\W+|\W+$/g, '')
    .replace(/^(post[ -])?(error|checkpoint)[ -]/, '');
  if (/^((one|two|1|2)[ -])?beeps?$/.test(bare)) return 'beeps';
  if (bare === 'warning') return 'warn';
  const [, checkpoint] = /^(?:0x)?([0-9a-f]{1,2})h?$/.exec(bare) ?? [];
  return checkpoint ? `${checkpoint.padStart(2, '0')}h` : bare.replace(/^0+(?=\d+$)/, '').replace(/[ _]/g, '-');
}

/** One name may serve two commands. */
export function findTopics(name: string): Topic[] {
  const wanted = idOf(name);
  const found = TOPICS.filter(({ id }) => id.toLowerCase() === wanted);
  if (found.length > 0) return found;
  if (/^(\d+|[0-9a-f]{2}h)$/.test(wanted)) {
    throw new UsageError(
      `the built-in firmware has no POST error or checkpoint "${name}". mca explain lists those that it has.`,
    );
  }
  const ids = TOPICS.map(({ id }) => id);
  const meant = nearestWord(wanted, ids) ?? ids.find((id) => wanted !== '' && id.includes(wanted));
  throw new UsageError(
    `there is no rule or other name "${name}"${meant ? `; did you mean ${meant}?` : '.'} mca explain lists them all.`,
  );
}

function toJson({ rule, ...topic }: Topic): object {
  const example = (given: RuleExample): object => ({ text: given.text, circumstances: describeCircumstances(given) });
  return { ...topic, wrong: rule && example(rule.wrong), right: rule && example(rule.right) };
}

function printList(): void {
  const width = Math.max(...TOPICS.map(({ id }) => id.length));
  const row = ({ id, severity = '', summary }: Topic): string =>
    `  ${id.padEnd(width)}  ${severity.padEnd(7)}  ${summary}`;
  const sections = Object.entries(SECTIONS).map(([title, topics]) => [paint('bold', title), ...topics.map(row)]);
  print(sections.map((lines) => lines.join('\n')).join('\n\n'));
}

function describe({ id, kind, severity, summary, explanation, rule }: Topic): string {
  const label = rule ? severity : [kind, severity].filter(Boolean).join(', ');
  const parts = [`${paint('bold', id)} (${label}): ${summary}`, wrapped(explanation, PROSE_COLUMNS).join('\n')];
  if (rule)
    parts.push(
      describeExample(paint('red', 'Wrong'), rule.wrong),
      describeExample(paint('green', 'Right'), rule.right),
    );
  return parts.join('\n\n');
}

function describeExample(title: string, example: RuleExample): string {
  const circumstances = describeCircumstances(example);
  const lines = visibleText(example).match(/.+/g) ?? [];
  return [`${title}${circumstances && `, ${circumstances}`}:`, ...lines.map((line) => `    ${printable(line)}`)].join(
    '\n',
  );
}
