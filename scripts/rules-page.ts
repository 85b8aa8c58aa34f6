import {
  checkWithNotes,
  describeCircumstances,
  parse,
  RULE_TOPICS,
  type Rule,
  type RuleExample,
  visibleText,
} from '@mca-kit/adf-parser';
import { capitalised } from '@mca-kit/sim';

const INTRODUCTION = `# Rules

<!-- Written by \`npm run generate\` from packages/adf-parser/src/rules. -->

These are the rules of \`mca check\`. \`mca explain RULE\` prints the same text, and [checking.md](checking.md) says how to fix
and suppress what they find. An error means that the file cannot be read or cannot configure its card. A note
never fails a run; many rules that warn give only a note for their harmless or doubtful cases.`;

function fixOf({ id, wrong }: Rule): string {
  const fix = checkWithNotes(parse(wrong.text), wrong.options).find(({ rule }) => rule === id)?.fix;
  return fix ? (fix.safe ? 'safe' : 'unsafe') : '';
}

function example(title: string, given: RuleExample): string {
  const circumstances = describeCircumstances(given);
  const code = given.text && `\n\n\`\`\`adf\n${visibleText(given)}\`\`\``;
  return `${title}${circumstances && `, ${circumstances}`}${code ? ':' : '.'}${code}`;
}

function section({ id, severity, summary, explanation, wrong, right }: Rule): string {
  const kind = capitalised(severity);
  return [`### ${id}`, `${kind}. ${summary}`, explanation, example('Wrong', wrong), example('Right', right)].join(
    '\n\n',
  );
}

export function rulesPage(): string {
  const rows = Object.values(RULE_TOPICS)
    .flat()
    .map((rule) => `| [${rule.id}](#${rule.id}) | ${rule.severity} | ${fixOf(rule)} | ${rule.summary} |`);
  const index = ['| Rule | Severity | Fix | Finds |', '| --- | --- | --- | --- |', ...rows].join('\n');
  const topics = Object.entries(RULE_TOPICS).flatMap(([topic, rules]) => [`## ${topic}`, ...rules.map(section)]);
  return `${[INTRODUCTION, index, ...topics].join('\n\n')}\n`;
}
