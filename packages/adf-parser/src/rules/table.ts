import { BOARD_OVERLAP_RULES } from './board-overlap.ts';
import { CARD_DESIGN_RULES } from './card-design.ts';
import { CHOICE_NAME_RULES } from './choice-names.ts';
import { CHOICE_RULES } from './choices.ts';
import { DIALECT_RULES } from './dialect.ts';
import { FILE_SET_RULES } from './file-sets.ts';
import { HEADER_RULES } from './header.ts';
import { LEVEL_RULES } from './levels.ts';
import { ODD_CLAIM_RULES } from './odd-claims.ts';
import { ODD_SIZE_RULES } from './odd-sizes.ts';
import { OUT_OF_STEP_RULES } from './out-of-step.ts';
import { POS_BIT_RULES } from './pos-bits.ts';
import { RADIX_RULES } from './radix.ts';
import { RANGE_RULES } from './ranges.ts';
import type { CheckedRule, Rule } from './rule.ts';
import { SELF_CONFLICT_RULES } from './self-conflict.ts';
import { SETUP_NUMBER_RULES } from './setup-numbers.ts';
import { SETUP_SETTING_RULES } from './setup-settings.ts';
import { SETUP_TEXT_RULES } from './setup-text.ts';
import { STRING_RULES } from './strings.ts';
import { UNUSED_SUPPRESSION } from './suppressions.ts';
import { SYNTAX_RULES } from './syntax.ts';
import { UNEVEN_BIT_RULES } from './uneven-bits.ts';

export const SETUP_RULES: readonly Rule[] = [...SETUP_SETTING_RULES, ...SETUP_NUMBER_RULES, ...SETUP_TEXT_RULES];

/** The rules by topic, in the order of the manual's page. */
export const RULE_TOPICS: Readonly<Record<string, readonly Rule[]>> = {
  Syntax: SYNTAX_RULES,
  'What the Setup program refuses': SETUP_RULES,
  'Header and strings': [...HEADER_RULES, ...DIALECT_RULES, ...STRING_RULES],
  'POS bits': [...POS_BIT_RULES, ...CHOICE_RULES, ...UNEVEN_BIT_RULES],
  Resources: [...RADIX_RULES, ...RANGE_RULES, ...BOARD_OVERLAP_RULES, ...LEVEL_RULES, ...SELF_CONFLICT_RULES],
  Slips: [...CHOICE_NAME_RULES, ...ODD_CLAIM_RULES, ...ODD_SIZE_RULES, ...OUT_OF_STEP_RULES],
  'Design of the card': CARD_DESIGN_RULES,
  'Sets of files': FILE_SET_RULES,
  Suppressions: [UNUSED_SUPPRESSION],
};

export const RULES: readonly Rule[] = Object.values(RULE_TOPICS).flat();

export const RULES_BY_ID: ReadonlyMap<string, CheckedRule> = new Map(RULES.map((rule) => [rule.id, rule]));
