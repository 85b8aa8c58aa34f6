// Compares two records of an API with the type checker, and lists what a program written for the older one would lose.
import { createRequire } from 'node:module';

// The project's own compiler has no stable API; API Extractor brings one that has.
const ts = createRequire(createRequire(import.meta.url).resolve('@microsoft/api-extractor'))('typescript');

/** Who makes a value: the library, the user, or either, as for a type that is only exported by name. */
type Maker = 'library' | 'user' | 'either';
const OTHER = { library: 'user', user: 'library', either: 'either' } as const;

const OPTIONS = { strict: true, target: ts.ScriptTarget.ES2023, types: [], noEmit: true };
const host = ts.createCompilerHost(OPTIONS);
const libraries = new Map();

function compile(files: Record<string, string>) {
  function getSourceFile(name, version) {
    if (name in files) return ts.createSourceFile(name, `${files[name]}\nexport {};`, version);
    if (!libraries.has(name)) libraries.set(name, host.getSourceFile(name, version));
    return libraries.get(name);
  }
  return ts.createProgram(Object.keys(files), OPTIONS, { ...host, getSourceFile });
}

/** A union of names may gain a name. Otherwise the library may only give more, and ask for less. */
export function apiBreaks(oldRecord: string, newRecord: string): string[] {
  // An old program names a type with no arguments, which must still do if the type has become generic.
  const names = [...oldRecord.matchAll(/^export (?:interface|type|class) (\w+)(?![\w<])/gm)].map(([, name]) => name);
  const named = names.map((name) => `export type Named_${name} = ${name};`).join('\n');
  const program = compile({ 'old.d.ts': oldRecord + named, 'new.d.ts': newRecord + named });
  const checker = program.getTypeChecker();
  const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
  const isOptional = (symbol) => Boolean(symbol.flags & ts.SymbolFlags.Optional);
  const isReadonly = (symbol) =>
    symbol.flags & ts.SymbolFlags.Accessor
      ? !(symbol.flags & ts.SymbolFlags.SetAccessor)
      : symbol.declarations?.some((one) => ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Readonly);
  // `Record` and `Pick` are declared in the standard library, but their members are ours.
  const isBuiltIn = (type) =>
    checker.isTupleType(type) ||
    (!(type.objectFlags & ts.ObjectFlags.Mapped) &&
      type.symbol?.declarations?.some((one) => libraries.has(one.getSourceFile().fileName)));
  const isGeneric = (type) => type.target && checker.getTypeArguments(type).length > 0;
  const isObject = (type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  const partsOf = (type) => (type.isUnion() ? type.types : [type]);
  const required = (signature) =>
    signature.parameters.filter((one) => !isOptionalParameter(one.valueDeclaration)).length;
  const isOptionalParameter = (node) => node.questionToken || node.dotDotDotToken;
  const results = new Map<string, string[]>();

  function compare(old, now, maker: Maker): string[] {
    const key = `${old.id} ${now.id} ${maker}`;
    if (!results.has(key)) {
      // A type that mentions itself is taken to fit meanwhile.
      results.set(key, []);
      results.set(key, old.isUnion() || now.isUnion() ? compareUnions(old, now, maker) : compareOne(old, now, maker));
    }
    return results.get(key);
  }

  function compareUnions(old, now, maker: Maker): string[] {
    const [olds, nows] = [partsOf(old), partsOf(now)];
    const lost = olds.flatMap((part) => {
      const tries = nows.map((other) => compare(part, other, maker));
      if (tries.some((breaks) => breaks.length === 0)) return [];
      const alike = tries.filter((_, index) => isObject(part) && isObject(nows[index]));
      return alike.sort((a, b) => a.length - b.length)[0] ?? [`: is never ${checker.typeToString(part)}`];
    });
    if (maker !== 'library' || lost.length > 0) return lost;
    const isNewName = (part) => part.isStringLiteral() && olds.some((other) => other.isStringLiteral());
    const gained = nows.filter((part) => !isNewName(part) && olds.every((one) => compare(one, part, maker).length > 0));
    return gained.map((part) => `: may be ${checker.typeToString(part)}`);
  }

  function compareOne(old, now, maker: Maker): string[] {
    const changed = [`: was ${checker.typeToString(old)}, and is ${checker.typeToString(now)}`];
    if (old.isTypeParameter() && now.isTypeParameter()) return [];
    if (isObject(old) && isObject(now) && !isBuiltIn(old) && !isBuiltIn(now)) return compareObjects(old, now, maker);
    if (isBuiltIn(old) && isBuiltIn(now) && isGeneric(old) && isGeneric(now)) {
      const asksForLess = maker !== 'library' && checker.isArrayType(old) && now.symbol?.name === 'ReadonlyArray';
      if (old.target !== now.target && !asksForLess) return changed;
      const [olds, nows] = [old, now].map((type) => checker.getTypeArguments(type));
      return (old.target.typeParameters ?? []).flatMap((_, index) => compare(olds[index], nows[index], maker));
    }
    const fits = checker.isTypeAssignableTo(old, now) && (maker !== 'library' || checker.isTypeAssignableTo(now, old));
    return fits ? [] : changed;
  }

  function compareObjects(old, now, maker: Maker): string[] {
    const breaks = old.getProperties().flatMap((member) => {
      const other = now.getProperty(member.name);
      if (!other) return [`.${member.name}: is gone`];
      if (isReadonly(other) && !isReadonly(member)) return [`.${member.name}: is read-only`];
      // What a user may assign, a user makes.
      const isAssigned = old.isClass() && member.flags & ts.SymbolFlags.Property && !isReadonly(member);
      const makers: Maker[] = isAssigned ? ['library', 'user'] : [old.isClass() ? 'library' : maker];
      return makers.flatMap((one) =>
        compare(typeOf(member), typeOf(other), one).map((text) => `.${member.name}${text}`),
      );
    });
    if (maker === 'user' && !old.isClass()) {
      const added = now.getProperties().filter((member) => !isOptional(member) && !old.getProperty(member.name));
      breaks.push(...added.map(({ name }) => `.${name}: is new, and required`));
    }
    for (const { keyType, type } of checker.getIndexInfosOfType(old)) {
      const other = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      breaks.push(...(other ? compare(type, other.type, maker) : [': has no index']));
    }
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      for (const signature of checker.getSignaturesOfType(old, kind)) {
        const tries = checker.getSignaturesOfType(now, kind).map((other) => {
          // The checker can infer the type arguments of a function that has become generic.
          if (!other.typeParameters || signature.typeParameters) return compareSignatures(signature, other, maker);
          return checker.isTypeAssignableTo(now, old) ? [] : [': takes or gives other types'];
        });
        breaks.push(...(tries.sort((a, b) => a.length - b.length)[0] ?? [': cannot be called']));
      }
    }
    return breaks;
  }

  function compareSignatures(old, now, maker: Maker): string[] {
    if (maker !== 'user' && required(now) > required(old)) return [': needs more arguments'];
    if (now.parameters.length < old.parameters.length) return [': has fewer parameters'];
    return [
      ...old.parameters.flatMap((parameter, index) =>
        compare(typeOf(parameter), typeOf(now.parameters[index]), OTHER[maker]).map(
          (text) => `(${parameter.name})${text}`,
        ),
      ),
      ...(maker === 'library' && old.getReturnType().flags & ts.TypeFlags.Void
        ? []
        : compare(old.getReturnType(), now.getReturnType(), maker).map((text) => `()${text}`)),
    ];
  }

  const [olds, nows] = ['old.d.ts', 'new.d.ts'].map((name) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(name))),
  );
  return olds.flatMap((old) => {
    const now = nows.find(({ name }) => name === old.name);
    const isValue = old.flags & ts.SymbolFlags.Value;
    if (!now || (isValue && !(now.flags & ts.SymbolFlags.Value))) return [`${old.name}: is gone`];
    if (isValue) return compare(typeOf(old), typeOf(now), 'library').map((text) => old.name + text);
    if (names.includes(old.name)) return [];
    const types = [old, now].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
    const breaks = types[1].flags & ts.TypeFlags.Any ? [': is gone'] : compare(types[0], types[1], 'either');
    return breaks.map((text) => old.name.replace('Named_', '') + text);
  });
}
