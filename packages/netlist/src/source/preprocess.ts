// Verilog's preprocessor. It keeps the file and line of each token, and drops comments and attributes, since a
// simulator obeys neither `translate_off` nor `full_case`.
import { DesignError } from '../design.ts';
import { directiveWarning, SYNTHESIS_MACRO, UNDEFINED_SYNTHESIS } from './directives.ts';

export interface VerilogToken {
  readonly text: string;
  readonly file: string;
  readonly line: number;
  /** White space came before it. An operator of several characters is several tokens with none. */
  readonly isSpaced: boolean;
  /** About a directive for synthesis just before it. */
  readonly warning?: string;
}

export interface SourceFile {
  /** As messages show it. */
  readonly name: string;
  readonly text: string;
  readonly firstLine?: number;
}

/** Finds the file of an `include` in the file of this name. */
export type FindInclude = (path: string, from: string) => SourceFile | undefined;

interface Macro {
  readonly parameters?: readonly { readonly name: string; readonly fallback: readonly VerilogToken[] }[];
  readonly body: readonly VerilogToken[];
}

const BLANK = /[^\S\n]+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|\(\*(?!\s*\))[\s\S]*?\*\)|\\\r?\n/;
const WORD = /\n|`["`]|"(?:[^"\\\n]|\\.)*"|\\\S+|[`$]?[A-Za-z_][\w$]*|\d[\w.]*|'[sS]?[bodhBODH][\w?]*|[\s\S]/;
const TOKEN: RegExp = new RegExp(`(${BLANK.source})|${WORD.source}`, 'g');

/** These take the rest of their line, and mean nothing to a netlist. */
const IGNORED = /^`(timescale|resetall|(end)?celldefine|line|pragma|(begin|end)_keywords|nounconnected_drive)$/;
const MAX_DEPTH = 64;

export function isUndefinedMacro({ text }: VerilogToken): boolean {
  return text.startsWith('`') && text !== '`default_nettype';
}

export function tokenPlace({ file, line }: VerilogToken): string {
  return `${file}:${line}`;
}

function tokenize({ name: file, text: source, firstLine = 1 }: SourceFile): VerilogToken[] {
  const tokens: VerilogToken[] = [];
  let line = firstLine;
  let isSpaced = true;
  let warning: string | undefined;
  for (const { 0: text, 1: blank, index } of source.matchAll(TOKEN)) {
    if (blank === undefined) tokens.push({ text, file, line, isSpaced, warning });
    warning = blank && (warning ?? directiveWarning(blank, source, index + blank.length));
    isSpaced = blank !== undefined || text === '\n';
    if (isSpaced) line += text.split('\n').length - 1;
  }
  return tokens;
}

/** The place just after the bracket that closes the one at `open`. */
export function groupEnd(tokens: readonly VerilogToken[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    if ('([{'.includes(tokens[at].text)) depth++;
    else if (')]}'.includes(tokens[at].text) && --depth === 0) return at + 1;
  }
  return tokens.length;
}

/** What lies between the commas of the brackets at `open`. */
function argumentsAt(tokens: readonly VerilogToken[], open: number): VerilogToken[][] {
  const list: VerilogToken[][] = [[]];
  for (let at = open + 1, end = groupEnd(tokens, open) - 1; at < end; ) {
    const next = '([{'.includes(tokens[at].text) ? groupEnd(tokens, at) : at + 1;
    if (tokens[at].text === ',') list.push([]);
    else list[list.length - 1].push(...tokens.slice(at, next).filter(({ text }) => text !== '\n'));
    at = next;
  }
  return list;
}

function lineEnd(tokens: readonly VerilogToken[], from: number): number {
  let at = from;
  while (at < tokens.length && tokens[at].text !== '\n') at++;
  return at;
}

export class Preprocessor {
  readonly tokens: VerilogToken[] = [];
  /** The names that an `ifdef` or its like has asked about. */
  readonly tested: VerilogToken[] = [];
  /** Where synthesis would read the design in another way, each with the last token before it. */
  readonly warnings: { readonly message: string; readonly after: VerilogToken | undefined }[] = [];
  private readonly macros: Map<string, Macro> = new Map();

  constructor(
    defines: Readonly<Record<string, string | number>>,
    private readonly findInclude: FindInclude,
  ) {
    for (const [name, value] of Object.entries(defines)) {
      this.macros.set(name, { body: tokenize({ name, text: String(value) }) });
    }
  }

  read(file: SourceFile): void {
    this.expand(tokenize(file), 0);
  }

  private expand(tokens: readonly VerilogToken[], depth: number): void {
    const branches: { readonly start: VerilogToken; isTaken: boolean; wasTaken: boolean }[] = [];
    for (let at = 0; at < tokens.length; ) {
      const token = tokens[at++];
      const { text } = token;
      const isTaken = branches.every((branch) => branch.isTaken);
      if (isTaken && token.warning) this.warn(token, token.warning);
      if (/^`(ifn?def|elsif|else|endif)$/.test(text)) {
        if (text.startsWith('`if')) branches.push({ start: token, isTaken: false, wasTaken: false });
        const branch = text === '`endif' ? branches.pop() : branches.at(-1);
        if (!branch) throw new DesignError(`${tokenPlace(token)}: this ${text} has no \`ifdef before it`);
        const name = text === '`else' || text === '`endif' ? undefined : tokens[at++];
        if (name) this.tested.push(name);
        const decides = !branch.wasTaken && branches.every((outer) => outer === branch || outer.isTaken);
        if (decides && name?.text === SYNTHESIS_MACRO && !this.macros.has(name.text))
          this.warn(name, UNDEFINED_SYNTHESIS);
        branch.isTaken = !branch.wasTaken && (!name || this.macros.has(name.text) !== (text === '`ifndef'));
        branch.wasTaken ||= branch.isTaken;
      } else if (text !== '\n' && isTaken) {
        if (text.startsWith('`')) at = this.obey(token, tokens, at, depth);
        else this.tokens.push(token);
      }
    }
    if (branches.length > 0) throw new DesignError(`${tokenPlace(branches[0].start)}: add the \`endif that ends this`);
  }

  private warn(token: VerilogToken, warning: string): void {
    this.warnings.push({ message: `${tokenPlace(token)}: ${warning}`, after: this.tokens.at(-1) });
  }

  /** Gives the place of the first token that the directive does not take. */
  private obey(directive: VerilogToken, tokens: readonly VerilogToken[], at: number, depth: number): number {
    const { text } = directive;
    const fail = (cause: string): never => {
      throw new DesignError(`${tokenPlace(directive)}: ${cause}`);
    };
    if (depth > MAX_DEPTH) fail(`${text} leads back to itself without end`);
    if (IGNORED.test(text)) return lineEnd(tokens, at);
    if (text === '`define') return this.define(tokens, at);
    if (text === '`undef') {
      this.macros.delete(tokens[at]?.text);
      return at + 1;
    }
    if (text === '`include') {
      const given = tokens[at]?.text ?? '';
      const name = given.startsWith('`') ? (this.macros.get(given.slice(1))?.body[0]?.text ?? given) : given;
      const file = this.findInclude(name.slice(1, -1), directive.file);
      this.expand(tokenize(file ?? fail(`there is no file ${name} to include; put it beside this one`)), depth + 1);
      return at + 1;
    }

    const macro = this.macros.get(text.slice(1));
    if (!macro) {
      // It is a fault only in a module that is used.
      this.tokens.push(directive);
      return at;
    }
    const { parameters, body } = macro;
    if (parameters && tokens[at]?.text !== '(') fail(`${text} takes its arguments in brackets`);
    const given = parameters ? argumentsAt(tokens, at) : [];
    const expansion = body.flatMap((token): readonly VerilogToken[] => {
      const index = parameters?.findIndex(({ name }) => name === token.text) ?? -1;
      if (!parameters || index < 0) return [token];
      const value = given[index]?.length > 0 ? given[index] : parameters[index].fallback;
      return value.map((part, place) => (place === 0 ? { ...part, isSpaced: token.isSpaced } : part));
    });
    // Writing it out and reading it again joins the halves of a pasted name or string.
    const written = expansion.map((token) => (token.isSpaced ? ' ' : '') + token.text).join('');
    const pasted = tokenize({ name: directive.file, text: written.replaceAll('``', '').replaceAll('`"', '"') });
    const { line, isSpaced } = directive;
    this.expand(
      pasted.map((token, place) => ({ ...token, line, isSpaced: place === 0 ? isSpaced : token.isSpaced })),
      depth + 1,
    );
    return parameters ? groupEnd(tokens, at) : at;
  }

  private define(tokens: readonly VerilogToken[], at: number): number {
    const end = lineEnd(tokens, at);
    const hasParameters = tokens[at + 1]?.text === '(' && !tokens[at + 1].isSpaced;
    const parameters = hasParameters
      ? argumentsAt(tokens, at + 1).map(([name, , ...fallback]) => ({ name: name?.text, fallback }))
      : undefined;
    const body = tokens.slice(hasParameters ? groupEnd(tokens, at + 1) : at + 1, end);
    this.macros.set(tokens[at]?.text, { parameters, body });
    return end;
  }
}
