// JSON with the place of every key and value.
import { type MemberNode, parse, type ValueNode } from '@humanwhocodes/momoa';
import { LineMap, type SourceRange } from '@mca-kit/adf-parser';
import { quote } from '@mca-kit/sim';
import type { JsonPath } from './system-file.ts';
import { LoadError } from './types.ts';

export interface JsonProblem {
  readonly message: string;
  readonly source: SourceRange;
}

const MAX_PROBLEMS = 20;
const CLOSERS: Record<string, string> = { '{': '}', '[': ']' };

function keyOf({ name }: MemberNode): string {
  return name.type === 'String' ? name.value : name.name;
}

/** Says what a person did wrong, where the parser only says what it did not expect. */
function syntaxCause(text: string, offset: number): string {
  const before = text.slice(0, offset);
  const rest = text.slice(offset);
  const previous = before.trimEnd().at(-1);
  const unclosed: string[] = [];
  for (const mark of text.replace(/"(\\.|[^"\\])*"/g, '')) {
    if (mark in CLOSERS) unclosed.push(CLOSERS[mark]);
    else if (mark === unclosed.at(-1)) unclosed.pop();
  }
  const lineStart = before.slice(before.lastIndexOf('\n') + 1);
  const inString = lineStart.replace(/\\./g, '').split('"').length % 2 === 0;
  if (text.trim() === '') return 'the file is empty';
  if (inString && (previous === '\\' || rest.startsWith('\\')))
    return 'a backslash in a string must be doubled; a path may use / instead';
  if (inString) return 'this string has no closing quote';
  if (/^[\]},]?\s*$|^"[^"]*"\s*$/.test(rest) && unclosed.length > 0) {
    return `the file ends too early: a "${unclosed.at(-1)}" is missing`;
  }
  if (/^,\s*[\]}]/.test(rest) || (previous === ',' && /^[\]}]/.test(rest)))
    return 'JSON allows no comma after the last entry';
  if (/^(\/[/*]|#)/.test(rest)) return 'JSON allows no comments; use a "description"';
  if (/^['\u2018\u2019\u201c\u201d]/.test(rest)) return 'JSON needs straight double quotes';
  if (/^[a-z$]/i.test(rest)) return `${quote(/^[\w$.-]+/.exec(rest)?.[0] ?? '')} is not JSON; text needs double quotes`;
  if (/^["{[\d]/.test(rest) && /["}\]\w]/.test(previous ?? '')) return 'a comma or a colon is missing before this';
  return rest === '' ? 'the file ends too early' : `${JSON.stringify(rest[0])} is not valid JSON here`;
}

export class JsonDocument {
  readonly value: unknown;
  private readonly root: ValueNode;
  private readonly lines: LineMap;

  /** Throws a LoadError. */
  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.lines = new LineMap(text);
    try {
      this.root = parse(text).body;
    } catch (error) {
      const offset = Math.max(0, Math.min((error as { offset?: number }).offset ?? 0, text.length));
      const message = error instanceof RangeError ? 'it is nested too deeply' : syntaxCause(text, offset);
      throw new LoadError(`${this.place(this.lines.range(offset, offset))}: ${message}`);
    }
    try {
      this.value = JSON.parse(text);
    } catch {
      // The tokenizer lets control characters pass inside strings.
      const offset = [...text.matchAll(/"(\\.|[^"\\])*"/g)].find(([string]) => /\p{Cc}/u.test(string))?.index ?? 0;
      const message = 'this string has no closing quote, or holds a raw tab or line break';
      throw new LoadError(`${this.place(this.lines.range(offset, offset))}: ${message}`);
    }
    this.refuse(this.repeatedKeysIn(this.root));
  }

  /** Throws a LoadError, if there are any problems. */
  refuse(problems: readonly JsonProblem[]): void {
    const first = problems.toSorted((a, b) => a.source.start - b.source.start).slice(0, MAX_PROBLEMS);
    const lines = first.map(({ source, message }) => `${this.place(source)}: ${message}`);
    if (lines.length > 0) throw new LoadError(lines.join('\n'));
  }

  /** `file:line:column` */
  place({ line, column }: SourceRange): string {
    return `${this.file}:${line}:${column}`;
  }

  /** Where a value stands, or the nearest one round it that exists. */
  locate(path: JsonPath, part: 'key' | 'value' = 'value'): SourceRange {
    let value = this.root;
    let key: Pick<ValueNode, 'loc'> = value;
    for (const step of path) {
      const member = value.type === 'Object' ? value.members.findLast((entry) => keyOf(entry) === step) : undefined;
      const next = value.type === 'Array' ? value.elements[Number(step)]?.value : member?.value;
      if (!next) break;
      value = next;
      key = member?.name ?? next;
    }
    return this.rangeOf(part === 'key' ? key : value);
  }

  /** JSON.parse would drop all but the last of them without a word, and with them a card. */
  private repeatedKeysIn(node: ValueNode): JsonProblem[] {
    if (node.type !== 'Object') return [];
    const seen = new Set<string>();
    return node.members.flatMap((member) => {
      const key = keyOf(member);
      const repeated = seen.has(key)
        ? [{ message: `${quote(key)} is given twice`, source: this.rangeOf(member.name) }]
        : [];
      seen.add(key);
      return [...repeated, ...this.repeatedKeysIn(member.value)];
    });
  }

  private rangeOf({ loc }: Pick<ValueNode, 'loc'>): SourceRange {
    return this.lines.range(loc.start.offset, loc.end.offset);
  }
}
