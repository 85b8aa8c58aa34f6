// Keeps, of the compiler's declarations, only those that a user can reach from api/. The rest are private, and
// may name members that were stripped as @internal.
import { posix } from 'node:path';
import { parseSync } from 'vite';

type Statement = ReturnType<typeof parseSync>['program']['body'][number];

interface Module {
  readonly text: string;
  readonly statements: readonly Statement[];
  /** Statements, and single specifiers of imports and exports. */
  readonly kept: Set<object>;
}

function nameOf(node: { name: string } | { value: string }): string {
  return 'name' in node ? node.name : node.value;
}

export function declaredNames(statement: Statement): string[] {
  const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
  const parts = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return parts.flatMap((part) => (part && 'id' in part && part.id && 'name' in part.id ? [part.id.name] : []));
}

/** Takes and gives the text of each `.d.ts` by its path. */
export function pruneTypes(files: ReadonlyMap<string, string>, entries: readonly string[]): Map<string, string> {
  const modules = new Map<string, Module>();

  function open(path: string): Module {
    const text = files.get(path);
    if (text === undefined) throw new Error(`The published types would need ${path}, which is not the kit's own.`);
    const module = modules.get(path) ?? { text, statements: parseSync(path, text).program.body, kept: new Set() };
    modules.set(path, module);
    return module;
  }

  function keepFrom(path: string, specifier: string, name: string): boolean {
    return keep(posix.join(posix.dirname(path), specifier.replace(/\.js$/, '.d.ts')), name);
  }

  /** Keeps what this name means in a module, and all that it mentions. Says whether the module has the name. */
  function keep(path: string, name: string): boolean {
    const { statements, kept } = open(path);
    let isFound = false;
    for (const statement of statements) {
      if (statement.type === 'ExportAllDeclaration' && keepFrom(path, statement.source.value, name)) {
        kept.add(statement);
        isFound = true;
      } else if (declaredNames(statement).includes(name)) {
        isFound = true;
        if (kept.has(statement)) continue;
        kept.add(statement);
        keepMentioned(path, statement);
      } else if (statement.type === 'ImportDeclaration' || statement.type === 'ExportNamedDeclaration') {
        const part = statement.specifiers.find((one) => nameOf('exported' in one ? one.exported : one.local) === name);
        if (!part) continue;
        isFound = true;
        if (kept.has(part)) continue;
        kept.add(statement).add(part);
        const original = nameOf('imported' in part ? part.imported : part.local);
        if (statement.source) keepFrom(path, statement.source.value, original);
        else keep(path, original);
      }
    }
    return isFound;
  }

  function keepMentioned(path: string, node: unknown): void {
    if (typeof node !== 'object' || node === null) return;
    type Named = { name?: string } | undefined;
    const { typeName, exprName, left, expression, superClass, qualifier, source } = node as Record<string, Named>;
    for (const mention of [typeName, exprName, left, expression, superClass])
      if (mention?.name) keep(path, mention.name);
    if (qualifier?.name) keepFrom(path, (source as { value: string }).value, qualifier.name);
    for (const child of Object.values(node)) keepMentioned(path, child);
  }

  function print({ text, statements, kept }: Module): string {
    const lines = statements.map((statement, index) => {
      if (!kept.has(statement)) return '';
      const withComments = text.slice(statements[index - 1]?.end ?? 0, statement.end).trim();
      if (!('specifiers' in statement) || statement.specifiers.length === 0) return `${withComments}\n`;
      const parts = statement.specifiers
        .filter((part) => kept.has(part))
        .map((part) => text.slice(part.start, part.end));
      return `${text.slice(statement.start, statement.end).replace(/\{.*\}/s, `{ ${parts.join(', ')} }`)}\n`;
    });
    return `${lines.join('')}export {};\n`;
  }

  for (const entry of entries) {
    for (const statement of open(entry).statements) {
      if (statement.type !== 'ExportNamedDeclaration') continue;
      const names = [...declaredNames(statement), ...statement.specifiers.map(({ exported }) => nameOf(exported))];
      for (const name of names) keep(entry, name);
    }
  }
  return new Map([...modules].filter(([, { kept }]) => kept.size > 0).map(([path, module]) => [path, print(module)]));
}
