import { describeCircumstances, RULES, type RuleExample, visibleText } from '@mca-kit/adf-parser';
import { findTopics, ruleTopic, TOPIC_SECTIONS, TOPICS, type Topic, UnknownNameError } from '@mca-kit/explain';
import { UsageError } from '../exit.ts';
import { paint, print, printable, printJson, wrapped } from '../terminal.ts';

const PROSE_COLUMNS = 100;

export function runExplain(name: string | undefined, format: string): void {
  if (name === undefined) {
    const others = TOPICS.filter(({ rule }) => !rule);
    if (format === 'json') printJson({ rules: RULES.map(ruleTopic).map(toJson), others: others.map(toJson) });
    else printList();
    return;
  }
  const [first, ...also] = topicsNamed(name);
  if (format === 'json') printJson({ ...toJson(first), also: also.length > 0 ? also.map(toJson) : undefined });
  else print([first, ...also].map(describe).join('\n\n'));
}

function topicsNamed(name: string): Topic[] {
  try {
    return findTopics(name);
  } catch (error) {
    throw error instanceof UnknownNameError ? new UsageError(error.message) : error;
  }
}

function toJson({ rule, ...topic }: Topic): object {
  const example = (given: RuleExample): object => ({ text: given.text, circumstances: describeCircumstances(given) });
  return { ...topic, wrong: rule && example(rule.wrong), right: rule && example(rule.right) };
}

function printList(): void {
  const width = Math.max(...TOPICS.map(({ id }) => id.length));
  const row = ({ id, severity = '', summary }: Topic): string =>
    `  ${id.padEnd(width)}  ${severity.padEnd(7)}  ${summary}`;
  const sections = Object.entries(TOPIC_SECTIONS).map(([title, topics]) => [paint('bold', title), ...topics.map(row)]);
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
