// Finds what a design does in a simulator that its netlist would not, and takes out what Yosys would stumble on.
import { groupEnd, tokenPlace, type VerilogToken } from './preprocess.ts';

export interface Loss {
  readonly place: string;
  /** Such as "a # delay". */
  readonly what: string;
  readonly isDelay?: boolean;
}

const SYNTHESISABLE_CALL =
  /^\$((un)?signed|clog2|bits|readmem[bh]|size|left|right|high|low|increment|(unpacked_)?dimensions|countones|countbits|onehot0?|isunknown|rtoi|itor|ceil|floor|pow|sqrt|ln|log10|exp|a?(sin|cos|tan)h?|atan2|hypot)$/;
const STRENGTH = /^((weak|pull|strong|highz)[01]|pullup|pulldown|tri[01]|trireg|r?tran(if[01])?|r?[npc]mos)$/;
/** Yosys makes gates of these, to which a floating driver is an X. */
const WIRED_LOGIC = /^(w|tri)(and|or)$/;
const SIMULATION_ONLY = /^(force|release|deassign|wait|fork|forever|event|primitive|assert|assume)$/;

/** The keywords that a delay can follow. After any other name, `#` gives a module its parameters. */
const BEFORE_DELAY =
  /^(assign|always\w*|initial|begin|end|endcase|else|default|forever|fork|join|wire|tri\w*|wand|wor|signed|logic|n?and|n?or|xn?or|not|buf|(buf|not)if[01])$/;

function startsDelay(tokens: readonly VerilogToken[], at: number, modules: ReadonlySet<string>): boolean {
  const [earlier, before] = [tokens[at - 2]?.text, tokens[at - 1]?.text ?? ''];
  if (modules.has(before)) return false;
  const isName = /^[A-Za-z_\\]/.test(before) && !BEFORE_DELAY.test(before);
  return !isName || earlier === '@' || (earlier === ':' && tokens[at - 3]?.text === 'begin');
}

/** `modules` has the names of all modules that the sources define. */
export function withoutLosses(
  tokens: readonly VerilogToken[],
  modules: ReadonlySet<string>,
  losses: Loss[],
): VerilogToken[] {
  const kept: VerilogToken[] = [];
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at];
    const { text } = token;
    const lose = (what: string, isDelay = false): number => losses.push({ place: tokenPlace(token), what, isDelay });
    const afterArguments = (): number => (tokens[at + 1]?.text === '(' ? groupEnd(tokens, at + 1) : at + 1);
    let next = at;
    if (text === '#' && startsDelay(tokens, at, modules)) {
      lose('a # delay', true);
      next = Math.max(afterArguments(), at + 2);
    } else if (text === 'specify') {
      lose('a specify block', true);
      next = tokens.findIndex((end, place) => place > at && end.text === 'endspecify') + 1;
    } else if (/^\$\w/.test(text) && !SYNTHESISABLE_CALL.test(text)) {
      lose(text);
      if (tokens[afterArguments()]?.text === ';' && tokens[at - 1]?.text !== '=') next = afterArguments();
    } else if (STRENGTH.test(text) || WIRED_LOGIC.test(text) || SIMULATION_ONLY.test(text)) {
      lose(`"${text}"`);
    } else if (/^(unique0?|priority)$/.test(text) && /^(case[xz]?|if)$/.test(tokens[at + 1]?.text)) {
      // Yosys would take these as leave to give X where a simulator keeps the old value.
      next = at + 1;
    }

    if (next <= at) kept.push(token);
    else kept.push({ ...token, text: '', isSpaced: true });
    at = Math.max(next, at + 1);
  }
  return kept;
}
