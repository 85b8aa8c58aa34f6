// Changes members of a JSON object in its text, and leaves every other character as it was.
import { type ObjectNode, parse, type StringNode } from '@humanwhocodes/momoa';

/** By key: a new value, a patch for the object there, or undefined to remove it. Other keys are left alone. */
export interface Patch {
  readonly [key: string]: Change;
}

type Change = string | number | boolean | undefined | readonly string[] | Patch | Replacement;

/** An object that is patched from its own text, whatever stands in the place that it goes to. */
export class Replacement {
  constructor(
    readonly text: string | undefined,
    readonly patch: Patch,
  ) {}
}

interface Member {
  readonly key: string;
  /** From the brace or value before it: white space, and a comma unless it is the first. */
  readonly gap: string;
  /** The key as it is written, and its colon. */
  readonly label: string;
  readonly value: string;
}

/** The white space for new members. */
interface Spacing {
  readonly open: string;
  readonly comma: string;
  readonly colon: string;
  readonly close: string;
}

const ONE_LINE: Spacing = { open: ' ', comma: ', ', colon: ': ', close: ' ' };
const USUAL_INDENT = '  ';

/** `text` is a valid JSON object with LF line ends. An object that the patch empties is removed. */
export function patchJson(text: string, patch: Patch): string {
  const indent = /\n([ \t]+)"/.exec(text)?.[1] ?? USUAL_INDENT;
  return text.replace(/\{.*\}/s, (object) => patchObject(object, patch, spread('\n', indent), indent));
}

/** The text of each value in a JSON object, by key. */
export function memberTexts(object: string): Map<string, string> {
  return new Map(membersOf(object).map(({ key, value }) => [key, value]));
}

function membersOf(object: string): Member[] {
  let end = object.indexOf('{') + 1;
  return (parse(object).body as ObjectNode).members.map(({ name, value: { loc } }) => {
    const [gap, label] = [
      object.slice(end, name.loc.start.offset),
      object.slice(name.loc.start.offset, loc.start.offset),
    ];
    end = loc.end.offset;
    return { key: (name as StringNode).value, gap, label, value: object.slice(loc.start.offset, end) };
  });
}

function patchObject(object: string, patch: Patch, ifEmpty: Spacing, indent: string): string {
  const old = membersOf(object);
  const spacing = old.length > 0 ? spacingOf(object, old) : ifEmpty;
  // A new object takes a line for each member only if its neighbours do.
  const isSpread = spacing.open.includes('\n') && !old.some(({ value }) => /^\{.+\}$/.test(value));
  const oneLine = spacing.open.includes('\n') ? ONE_LINE : spacing;
  const inner = isSpread ? spread(spacing.open.slice(spacing.open.lastIndexOf('\n')), indent) : oneLine;

  const keys = Object.keys(patch);
  const members = [...old];
  for (const [order, key] of keys.entries()) {
    const index = members.findIndex((member) => member.key === key);
    const value = changed(members[index]?.value, patch[key], inner, indent);
    if (index >= 0) members.splice(index, 1, ...(value ? [{ ...members[index], value }] : []));
    else if (value) {
      const next = members.findIndex((member) => keys.indexOf(member.key) > order);
      const member = { key, gap: '', label: JSON.stringify(key) + spacing.colon, value };
      members.splice(next < 0 ? members.length : next, 0, member);
    }
  }
  if (members.length === 0) return old.length === 0 ? object : '{}';
  const gapAt = (gap: string, index: number): string =>
    index === 0 ? spacing.open : gap.includes(',') ? gap : spacing.comma;
  return `{${members.map(({ gap, label, value }, index) => gapAt(gap, index) + label + value).join('')}${spacing.close}}`;
}

/** The new text of a value, or undefined if it is to go. */
function changed(old: string | undefined, change: Change, spacing: Spacing, indent: string): string | undefined {
  if (change === undefined) return undefined;
  if (typeof change === 'object' && !Array.isArray(change) && !(change instanceof Replacement)) {
    const text = patchObject(old ?? '{}', change as Patch, spacing, indent);
    return text === '{}' && old !== text ? undefined : text;
  }
  const text =
    change instanceof Replacement
      ? patchObject(change.text ?? '{}', change.patch, spacing, indent)
      : JSON.stringify(change);
  return old !== undefined && canonical(old) === canonical(text) ? old : text;
}

function canonical(text: string): string {
  return JSON.stringify(JSON.parse(text));
}

function spacingOf(object: string, [first, second]: readonly Member[]): Spacing {
  const colon = first.label.slice(first.label.lastIndexOf('"') + 1);
  const comma = second?.gap.replace(/\n\s*\n/, '\n') ?? `,${first.gap || (colon.endsWith(' ') ? ' ' : '')}`;
  return { open: first.gap, comma, colon, close: object.slice(object.slice(0, -1).trimEnd().length, -1) };
}

/** `margin` is the line break and indentation of the line on which the object starts. */
function spread(margin: string, indent: string): Spacing {
  return { open: margin + indent, comma: `,${margin}${indent}`, colon: ': ', close: margin };
}
