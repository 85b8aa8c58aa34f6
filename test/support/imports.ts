import { parseSync } from 'vite';

export interface Import {
  readonly specifier: string;
  /** The compiler removes it, so it loads nothing. `import { type A }` is not removed. */
  readonly isTypeOnly: boolean;
}

/** Stands for a specifier that is worked out at run time. */
export const COMPUTED = '(computed)';

function* nodesOf(value: unknown): Generator<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return;
  if ('type' in value) yield value;
  for (const child of Object.values(value)) yield* nodesOf(child);
}

function textOf(node): string {
  if (node.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked;
  return typeof node.value === 'string' ? node.value : COMPUTED;
}

/** The node that names another module, if this node has one. */
function specifierOf(node) {
  if (/^(Import(Declaration|Expression)|Export(Named|All)Declaration|TSImportType)$/.test(node.type))
    return node.source;
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (node.type === 'CallExpression' && node.callee.name === 'require') return node.arguments[0];
  const isWorker = node.type === 'NewExpression' && node.callee.name === 'URL' && node.arguments.length === 2;
  return isWorker && /\.tsx?$/.test(textOf(node.arguments[0])) ? node.arguments[0] : undefined;
}

/** Every module that a source file names: imports of all kinds, re-exports, `require`, and the URL of a worker. */
export function importsIn(file: string, source: string): Import[] {
  const { program, errors } = parseSync(file, source);
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  return [...nodesOf(program)].flatMap((node) => {
    const specifier = specifierOf(node);
    const isTypeOnly = node.type === 'TSImportType' || node.importKind === 'type' || node.exportKind === 'type';
    return specifier ? [{ specifier: textOf(specifier), isTypeOnly }] : [];
  });
}

/** One path for each edge that closes a circle. */
export function circlesIn(graph: ReadonlyMap<string, readonly string[]>): string[][] {
  const circles: string[][] = [];
  const seen = new Set<string>();
  function visit(file: string, path: string[]) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of new Set(graph.get(file))) visit(next, [...path, file]);
  }
  for (const file of graph.keys()) visit(file, []);
  return circles;
}
