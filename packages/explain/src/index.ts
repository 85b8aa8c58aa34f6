import { RULE_TOPICS, type Rule } from '@mca-kit/adf-parser';
import { nearestWord } from '@mca-kit/sim';
import { AT_POST_ERROR_TOPICS } from './at-post-topics.ts';
import { MONITOR_TOPICS, VERIFY_TOPICS } from './card-topics.ts';
import { CONFIG_NOTES, CONFIG_VERDICTS } from './config-topics.ts';
import { HAZARD_TOPICS, ISA_MONITOR_TOPICS } from './isa-topics.ts';
import { CHECKPOINT_TOPICS, POST_ERROR_TOPICS } from './post-topics.ts';
import type { Topic } from './topic.ts';

export type { Topic };

export class UnknownNameError extends Error {}

export function ruleTopic(rule: Rule): Topic {
  const { id, severity, summary, explanation } = rule;
  return { id, kind: 'check rule', severity, summary, explanation, rule };
}

export const TOPIC_SECTIONS: Readonly<Record<string, readonly Topic[]>> = {
  ...Object.fromEntries(Object.entries(RULE_TOPICS).map(([title, rules]) => [title, rules.map(ruleTopic)])),
  'Notes of mca config': CONFIG_NOTES,
  'Verdicts of mca config': CONFIG_VERDICTS,
  'Checks and results of mca verify': VERIFY_TOPICS,
  'Findings of the bus monitor': MONITOR_TOPICS,
  'Findings of the ISA bus monitor': ISA_MONITOR_TOPICS,
  'Hazards of mca compare': HAZARD_TOPICS,
  'POST errors': POST_ERROR_TOPICS,
  'POST errors of the ISA boards': AT_POST_ERROR_TOPICS,
  'POST checkpoints': CHECKPOINT_TOPICS,
};

export const TOPICS: readonly Topic[] = Object.values(TOPIC_SECTIONS).flat();

/** A name as a report prints it: in brackets, before a colon, after "error", with spaces, or with zeros in front. */
function idOf(name: string): string {
  const bare = name
    .toLowerCase()
    .replace(/^\W+|\W+$/g, '')
    .replace(/^(post[ -])?(error|checkpoint)[ -]/, '');
  if (/^((one|two|1|2)[ -])?beeps?$/.test(bare)) return 'beeps';
  const [, beeps] = /^([3-9])[ -]?beeps$/.exec(bare) ?? [];
  if (beeps) return `900${beeps}`;
  if (bare === 'warning') return 'warn';
  const [, checkpoint] = /^(?:0x)?([0-9a-f]{1,2})h?$/.exec(bare) ?? [];
  return checkpoint ? `${checkpoint.padStart(2, '0')}h` : bare.replace(/^0+(?=\d+$)/, '').replace(/[ _]/g, '-');
}

/** One name may serve two commands. Throws an UnknownNameError. */
export function findTopics(name: string): Topic[] {
  const wanted = idOf(name);
  const found = TOPICS.filter(({ id }) => id.toLowerCase() === wanted);
  if (found.length > 0) return found;
  if (/^(\d+|[0-9a-f]{2}h)$/.test(wanted)) {
    throw new UnknownNameError(
      `the built-in firmware has no POST error or checkpoint "${name}". mca explain lists those that it has.`,
    );
  }
  const ids = TOPICS.map(({ id }) => id);
  const meant = nearestWord(wanted, ids) ?? ids.find((id) => wanted !== '' && id.includes(wanted));
  throw new UnknownNameError(
    `there is no rule or other name "${name}"${meant ? `; did you mean ${meant}?` : '.'} mca explain lists them all.`,
  );
}
