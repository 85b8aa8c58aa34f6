// A second reader of ADFs, which shares nothing with the parser: it stops where the records show that IBM's program of
// 1989 stops. The records test it, and it then judges files of which there is no record.
export type Verdict = 'reads' | 'refuses' | 'hangs';

class Stop extends Error {}

interface Word {
  kind: string;
  value?: number;
}

const WORD = /(\d[\da-f]*)h|[\da-z]+|[[\]=-]/iy;

function* wordsOf(latin1: string): Generator<Word, Word> {
  const text = latin1.split('\x1a')[0].replaceAll('\r\n', '\n');
  for (let at = 0; at < text.length && text[at] !== '\xff'; at++) {
    if (' \t\n\0'.includes(text[at])) continue;
    if (text[at] === ';' || text[at] === '"') {
      const isString = text[at] === '"';
      const end = text.indexOf(isString ? '"' : '\n', at + 1);
      if (end < 0 || (isString && text.slice(at, end).includes('\0'))) throw new Stop('hangs');
      if (isString) yield { kind: end - at - 1 > 1024 ? 'too long' : '"' };
      at = end;
      continue;
    }
    WORD.lastIndex = at;
    const [word, hex] = WORD.exec(text) ?? ['?'];
    at += word.length - 1;
    const value = hex ? Number.parseInt(hex, 16) : /^\d+d?$/i.test(word) ? Number.parseInt(word, 10) : undefined;
    if ((hex ?? word).length > 256 || (value ?? 0) > 0xffffffff) yield { kind: 'too long' };
    else if (value !== undefined) yield { kind: '#', value };
    else yield { kind: /^[\dx]+b$/i.test(word) ? '%' : word.toLowerCase() };
  }
  return { kind: '' };
}

/** Whether the ID fits the file's name is not judged. */
export function readAsSetup(latin1: string): Verdict {
  const words = wordsOf(latin1);
  let next: Word | undefined;
  const sees = (kind: string) => {
    next ??= words.next().value ?? { kind: '' };
    return next.kind === kind;
  };
  const takes = (kind: string) => {
    const found = sees(kind);
    if (found) next = undefined;
    return found;
  };
  const needs = (...kinds: string[]) => {
    if (!kinds.every(takes)) throw new Stop('refuses');
  };
  const list = (keyword: string, ...element: string[]) => {
    if (!takes(keyword)) return;
    do needs(...element);
    while (sees('#'));
  };
  const settings = () => {
    do {
      needs('pos', '[');
      if (sees('#') && next!.value! > 32) throw new Stop('refuses');
      needs('#', ']', '=', '%');
    } while (sees('pos'));
    list('io', '#', '-', '#');
    list('int', '#');
    list('arb', '#');
    list('mem', '#', '-', '#');
  };
  try {
    needs('adapterid', '#', 'adaptername', '"', 'numbytes', '#');
    if (takes('fixedresources')) settings();
    if (takes('initprog')) takes('#');
    while (takes('nameditem')) {
      needs('prompt', '"');
      do {
        needs('choice', '"');
        settings();
      } while (sees('choice'));
      needs('help', '"');
    }
    needs('');
    return 'reads';
  } catch (error) {
    if (error instanceof Stop) return error.message as Verdict;
    throw error;
  }
}
