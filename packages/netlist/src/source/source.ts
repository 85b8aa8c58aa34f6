// A design's source text: what modules it has, and the part of it that Yosys is to read.
import { VARIABLE_MARK } from '../compile/rtlil.ts';
import { DesignError } from '../design.ts';
import { ICE40_CELLS } from './ice40.ts';
import { type Loss, withoutLosses } from './losses.ts';
import {
  type FindInclude,
  isUndefinedMacro,
  Preprocessor,
  type SourceFile,
  tokenPlace,
  type VerilogToken,
} from './preprocess.ts';

export interface SourceModule {
  readonly name: string;
  /** Every name in its heading, and so those of its ports. */
  readonly heading: ReadonlySet<string>;
  readonly names: ReadonlySet<string>;
  /** 0 for a module that no other one names. */
  readonly depth: number;
}

/** One module with all that it uses, as one file. */
export interface Extract {
  readonly text: string;
  /** The user's file and line for each line of the text. */
  readonly places: readonly string[];
  /** The lines that hold a `casex` or a `casez`, which a netlist does not tell from a `case`. */
  readonly wildcards: Readonly<Record<number, string>>;
  readonly losses: readonly Loss[];
  readonly tokens: readonly VerilogToken[];
  /** Why Yosys cannot be given it. */
  readonly fault?: string;
}

const UNIT_ENDS: Readonly<Record<string, string>> = {
  module: 'endmodule',
  macromodule: 'endmodule',
  primitive: 'endprimitive',
};

const plainName = (text: string): string => text.replace(/^\\/, '');

/** The first token of each declaration of variables. The members of a struct can have no attributes. */
function variableDeclarations(tokens: readonly VerilogToken[]): Set<VerilogToken> {
  const starts = new Set<VerilogToken>();
  let braces = 0;
  for (const [at, { text }] of tokens.entries()) {
    braces += Number(text === '{') - Number(text === '}');
    if (braces > 0 || !/^(reg|logic|integer)$/.test(text)) continue;
    if (tokens[at - 1]?.text === 'output') starts.add(tokens[at - 1]);
    else if (/^(;|end(case|function|task|generate)?)$/.test(tokens[at - 1]?.text)) starts.add(tokens[at]);
  }
  return starts;
}

export class Source {
  /** The user's own, with the outermost first. */
  readonly modules: readonly SourceModule[];
  /** The text of the iCE40 cells that the design names and does not define. */
  readonly cells: string;
  private readonly units: Map<string, VerilogToken[]> = new Map();
  /** What lies outside every module, such as a package. */
  private readonly shared: VerilogToken[] = [];
  private readonly icarusTest: VerilogToken | undefined;
  private readonly warnings: Preprocessor['warnings'];

  /** Throws a DesignError. */
  constructor(files: readonly SourceFile[], defines: Readonly<Record<string, string | number>>, include: FindInclude) {
    const own = new Preprocessor(defines, include);
    for (const file of files) own.read(file);
    this.icarusTest = own.tested.find(({ text }) => text === '__ICARUS__');
    this.warnings = own.warnings;
    this.split(own.tokens);
    this.modules = this.rank();

    const named = new Set(own.tokens.map(({ text }) => text));
    const cells = new Map<string, string>();
    for (const name of named) {
      if (!Object.hasOwn(ICE40_CELLS, name) || this.units.has(name)) continue;
      cells.set(name, ICE40_CELLS[name]);
      for (const word of ICE40_CELLS[name].match(/\w+/g) ?? []) named.add(word);
    }
    this.cells = [...cells.values()].join('\n');
    const library = new Preprocessor({}, include);
    for (const [name, text] of cells) library.read({ name: `mca-kit's ${name}`, text });
    this.split(library.tokens);
  }

  /** `rename` gives a file of `$readmemh` the name by which Yosys will find it. */
  extract(top: string, rename: (path: string) => string | undefined): Extract {
    const used = this.unitsOf(top);
    const losses: Loss[] = [];
    if (this.icarusTest) losses.push({ place: tokenPlace(this.icarusTest), what: 'code for __ICARUS__' });
    const all = [...this.units].flatMap(([name, tokens]) => (used.has(name) ? tokens : []));
    const tokens = withoutLosses(this.shared.concat(all), new Set(this.units.keys()), losses);
    const readsFiles = tokens.some(({ text }) => text.startsWith('$readmem'));

    const lines: string[] = [];
    const places: string[] = [];
    const wildcards: Record<number, string> = {};
    const variables = variableDeclarations(tokens);
    for (const token of tokens) {
      const isWildcard = /^case[xz]$/.test(token.text);
      if (tokenPlace(token) !== places.at(-1) || isWildcard || wildcards[lines.length]) {
        lines.push('');
        places.push(tokenPlace(token));
      }
      if (isWildcard) wildcards[lines.length] = token.text;
      const path = readsFiles && token.text.startsWith('"') ? rename(token.text.slice(1, -1)) : undefined;
      if (variables.has(token)) lines[lines.length - 1] += ` (* ${VARIABLE_MARK} *) `;
      lines[lines.length - 1] += (token.isSpaced ? ' ' : '') + (path ? `"${path}"` : token.text);
    }
    const macro = tokens.find(isUndefinedMacro);
    const fault =
      macro &&
      `${tokenPlace(macro)}: ${macro.text} is not defined; define it before this, or in the pin map's "defines"`;
    return { fault, text: `${lines.join(' \n')}\n`, places, wildcards, losses, tokens };
  }

  /** Where synthesis would make something else of this module, or of one that it uses, than a simulator does. */
  synthesisWarnings(top: string): string[] {
    const used = this.unitsOf(top);
    const unused = new Set<VerilogToken | undefined>(
      [...this.units].flatMap(([name, tokens]) => (used.has(name) ? [] : tokens.slice(0, -1))),
    );
    return [...new Set(this.warnings.filter(({ after }) => !unused.has(after)).map(({ message }) => message))];
  }

  private unitsOf(top: string): Set<string> {
    const used = new Set([top]);
    for (const name of used) for (const other of this.usedBy(name)) used.add(other);
    return used;
  }

  private split(tokens: readonly VerilogToken[]): void {
    let unit: VerilogToken[] | undefined;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      if (Object.hasOwn(UNIT_ENDS, token.text)) {
        if (unit) break;
        const name = plainName(tokens[at + 1]?.text ?? '');
        const [twin] = this.units.get(name) ?? [];
        if (twin)
          throw new DesignError(`${tokenPlace(token)}: ${tokenPlace(twin)} has a module "${name}" too; keep only one`);
        unit = [];
        this.units.set(name, unit);
      }
      (unit ?? this.shared).push(token);
      if (!unit || token.text !== UNIT_ENDS[unit[0].text]) continue;
      unit = undefined;
      // SystemVerilog may repeat the name.
      if (tokens[at + 1]?.text === ':') at += 2;
    }
    if (unit) throw new DesignError(`${tokenPlace(unit[0])}: syntax error: add the "endmodule" that ends this module`);
  }

  /** A module's name is followed by its parameters or by the instance's name. A signal may have the same name. */
  private usedBy(name: string): string[] {
    const tokens = this.units.get(name) ?? [];
    const named = tokens.filter((_, at) => at > 1 && /^[#A-Za-z_\\]/.test(tokens[at + 1]?.text ?? ''));
    return [...new Set(named.map(({ text }) => plainName(text)))].filter(
      (other) => other !== name && this.units.has(other),
    );
  }

  private rank(): SourceModule[] {
    const names = [...this.units.keys()];
    const inner = new Set(names.flatMap((name) => this.usedBy(name)));
    const depths = new Map(names.filter((name) => !inner.has(name)).map((name) => [name, 0]));
    for (const [name, depth] of depths) {
      for (const other of this.usedBy(name)) if (!depths.has(other)) depths.set(other, depth + 1);
    }
    return [...depths].map(([name, depth]) => {
      const tokens = this.units.get(name) ?? [];
      const words = tokens.map(({ text }) => plainName(text));
      const open = words.indexOf('(');
      // An import between the name and the ports has a semicolon of its own.
      const end = words.indexOf(';', words[2] === 'import' ? open : 0);
      return {
        name,
        depth,
        names: new Set(words),
        heading: new Set(words.slice(2, end).filter((word) => /^[A-Za-z_]/.test(word))),
      };
    });
  }
}
