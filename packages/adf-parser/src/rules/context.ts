// One fault should cost one diagnostic, so the rules see the model without what is already known to be wrong.
import { MAX_POS_BYTES } from '../architecture.ts';
import type { Diagnostic } from '../diagnostic.ts';
import { kindOf } from '../file-names.ts';
import { NONE } from '../lists.ts';
import type { Adf, AdfRange, Item, PosSetting, Settings } from '../model/types.ts';
import type { ParsedAdf } from '../parse.ts';
import { isImpossible, type RangeKind } from './ranges.ts';
import type { CheckOptions, ImpossibleRange, ResourceKey, RuleContext, SettingsHolder } from './rule.ts';
import { findSelfConflicts, NO_CONFLICTS } from './self-conflict-search.ts';
import { siblingsOf } from './siblings.ts';
import { decimalRangesOf, type WrittenRange } from './written-ranges.ts';

/** The faults after which the model may lack something that the author wrote. */
const LOSSY_RULES: ReadonlySet<string> = new Set([
  'syntax',
  'unknown-text',
  'unsupported-keyword',
  'bad-number',
  'bad-bit-pattern',
  'nesting-too-deep',
]);

export function createRuleContext(parsed: ParsedAdf, options: CheckOptions): RuleContext {
  const decimalRanges = decimalRangesOf(parsed.tree);
  const losses = parsed.diagnostics.length > 0 ? lossesOf(parsed.diagnostics) : NONE;
  const written = claimsOf(parsed.model);
  const isClean = parsed.diagnostics.length + decimalRanges.length === 0 && !hasImpossibleRange(written);
  const impossibleRanges: ImpossibleRange[] = [];
  const trimmed = new Set<Settings>();
  const adf = isClean
    ? parsed.model
    : withoutDamagedChoices(withSoundRanges(parsed.model, decimalRanges, impossibleRanges, trimmed), losses);
  const { claimants, holders, posSettings } = isClean ? written : claimsOf(adf);
  const kind = kindOf(adf, options.fileName);
  return {
    parsed,
    options,
    kind,
    isPrintableAscii: !/[^\t\n\r -~]/.test(parsed.text),
    adf,
    claimants,
    holders,
    posSettings,
    sharesBits: sharesBits(claimants),
    selfConflicts: losses.length === 0 && kind === 'adapter' ? findSelfConflicts(adf) : NO_CONFLICTS,
    impossibleRanges,
    trimmed,
    siblings: siblingsOf(adf, trimmed),
    blamed: new Set(),
    decimalRanges,
  };
}

function lossesOf(diagnostics: readonly Diagnostic[]): number[] {
  return diagnostics.filter(({ rule, fix }) => LOSSY_RULES.has(rule) && !fix?.safe).map(({ source }) => source.start);
}

type Claims = Pick<RuleContext, 'claimants' | 'holders' | 'posSettings'>;

function claimsOf({ fixed, items }: Adf): Claims {
  const claimants: SettingsHolder[] = [];
  const holders: Record<ResourceKey, SettingsHolder[]> = {
    io: [],
    mem: [],
    irq: [],
    arb: [],
  };
  const posSettings: PosSetting[] = [];
  const add = (settings: Settings, name: string, item?: Item): void => {
    const claimant = { settings, name, item };
    claimants.push(claimant);
    if (settings.io.length > 0) holders.io.push(claimant);
    if (settings.mem.length > 0) holders.mem.push(claimant);
    if (settings.irq.length > 0) holders.irq.push(claimant);
    if (settings.arb.length > 0) holders.arb.push(claimant);
    for (const pos of settings.pos) posSettings.push(pos);
  };
  add(fixed, '');
  for (const item of items) for (const choice of item.choices) add(choice, choice.name, item);
  return { claimants, holders, posSettings };
}

function sharesBits(claimants: readonly SettingsHolder[]): boolean {
  const written = new Uint8Array(MAX_POS_BYTES);
  const writtenByOthers = new Uint8Array(MAX_POS_BYTES);
  let owner: Item | undefined;
  for (const { settings, item } of claimants) {
    if (item !== owner) writtenByOthers.set(written);
    owner = item;
    for (const { index, mask } of settings.pos) {
      if (index >= MAX_POS_BYTES || writtenByOthers[index] & mask) return true;
      written[index] |= mask;
    }
  }
  return false;
}

function hasImpossibleRange({ holders: { io, mem } }: Claims): boolean {
  return (
    io.some(({ settings }) => settings.io.some((range) => isImpossible(range, 'io'))) ||
    mem.some(({ settings }) => settings.mem.some((range) => isImpossible(range, 'mem')))
  );
}

/** Notes in `impossible` and `trimmed` what it takes out. */
function withSoundRanges(
  adf: Adf,
  decimalRanges: readonly WrittenRange[],
  impossible: ImpossibleRange[],
  trimmed: Set<Settings>,
): Adf {
  const wrongRadix = new Set(
    decimalRanges.filter((range) => range.isMixed || range.isPadded).map(({ source }) => source),
  );

  function isSound(range: AdfRange, space: RangeKind, owner: Item | Settings): boolean {
    if (wrongRadix.has(range.source)) return false;
    if (!isImpossible(range, space)) return true;
    impossible.push({ range, space, owner });
    return false;
  }

  function trim<T extends Settings>(settings: T, owner: Item | Settings): T {
    const io = settings.io.filter((range) => isSound(range, 'io', owner));
    const mem = settings.mem.filter((range) => isSound(range, 'mem', owner));
    if (io.length === settings.io.length && mem.length === settings.mem.length) return settings;
    const rest = { ...settings, io, mem };
    trimmed.add(rest);
    return rest;
  }

  const fixed = trim(adf.fixed, adf.fixed);
  const items = adf.items.map((item) => ({ ...item, choices: item.choices.map((choice) => trim(choice, item)) }));
  return { ...adf, fixed, items };
}

/**
 * `losses` are offsets in file order. A choice reaches to the start of the next, or to the help text. One after the
 * help text most likely belongs to an item that has lost its first line.
 */
function withoutDamagedChoices(adf: Adf, losses: readonly number[]): Adf {
  let next = 0;
  const items = adf.items.map((item) => {
    const choices = item.choices.filter(({ source }, index) => {
      while (losses[next] < source.start) next++;
      const end = item.choices[index + 1]?.source.start ?? Math.max(item.helpSource.start, source.end + 1);
      return !(losses[next] < end) && (item.help === '' || source.start < item.helpSource.start);
    });
    return choices.length === item.choices.length ? item : { ...item, choices };
  });
  return { ...adf, items };
}
