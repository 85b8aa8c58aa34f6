// A browser cannot look at a busy worker's stack. So each loop and function of a card's calls in, and says where it is.
import { parse } from '@babel/parser';

/** The name by which the code reaches its checkpoints: a list of `{ enter(), turn(), call() }`. */
export const CHECKPOINTS = '__checkpoints';

export interface Instrumented {
  /** Every line keeps its number. */
  readonly code: string;
  /** Of each checkpoint. */
  readonly lines: readonly number[];
}

interface SyntaxNode {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly loc: { readonly start: { readonly line: number } };
  readonly body: SyntaxNode;
}

const LOOP = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;
const FUNCTION = /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;

/** `code` is the body of an async function. Throws Babel's syntax error. */
export function withCheckpoints(code: string): Instrumented {
  const options = { allowAwaitOutsideFunction: true, allowReturnOutsideFunction: true, attachComment: false };
  const lines: number[] = [];
  const insertions: (readonly [at: number, text: string])[] = [];

  /** `statement` is the node with its labels, which must stay next to their loop. */
  function visit(node: SyntaxNode, statement: SyntaxNode): void {
    const { type, body } = node;
    const isLoop = LOOP.test(type);
    if (!isLoop && !FUNCTION.test(type)) {
      for (const child of childrenOf(node)) visit(child, type === 'LabeledStatement' ? statement : child);
      return;
    }
    const checkpoint = `${CHECKPOINTS}[${lines.push(node.loc.start.line) - 1}]`;
    const inBody = (open: string, close: string): void => {
      insertions.push([body.start, open]);
      visit(body, body);
      insertions.push([body.end, close]);
    };
    if (isLoop) insertions.push([statement.start, `{${checkpoint}.enter();`]);
    for (const child of childrenOf(node)) {
      if (child !== body) visit(child, child);
      else if (isLoop) inBody(`{${checkpoint}.turn();`, '}');
      else if (body.type !== 'BlockStatement') inBody(`(${checkpoint}.call(),`, ')');
      else {
        insertions.push([body.start + 1, `${checkpoint}.call();`]);
        visit(body, body);
      }
    }
    if (isLoop) insertions.push([node.end, '}']);
  }

  const program = parse(code, options).program as unknown as SyntaxNode;
  visit(program, program);
  // The sort is stable, so that what is inserted at one place nests as it was visited.
  insertions.sort(([a], [b]) => a - b);
  const pieces = insertions.map(([at, text], index) => code.slice(insertions[index - 1]?.[0] ?? 0, at) + text);
  return { code: pieces.join('') + code.slice(insertions.at(-1)?.[0] ?? 0), lines };
}

/** In the order of the text. */
function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const isNode = (value: unknown): value is SyntaxNode => typeof (value as SyntaxNode | null)?.type === 'string';
  return Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => a.start - b.start);
}
