// What synthesis obeys and a simulator does not. With one of these, the chip may differ from what either engine ran.

/** Such as `// synopsys full_case`, or an attribute. */
const DIRECTIVE = /^(\(\*|\/[/*]\s*(synopsys|synthesis|pragma|xilinx|altera|exemplar)\b)/;
const CASE_DIRECTIVE = /\b(full|parallel)_case\b/;
const REGION_START = /\b(translate|synthesis)[_ ]off\b/;
const REGION_END = /\b(translate|synthesis)[_ ]on\b/;
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g;
const ASSIGNMENT = /[^=!>]=(?!=)/;

export const SYNTHESIS_MACRO = 'SYNTHESIS';

export const UNDEFINED_SYNTHESIS = `synthesis defines ${SYNTHESIS_MACRO} and this run does not, so the chip gets other code than was tested. Add "defines": { "${SYNTHESIS_MACRO}": 1 } to the pin map`;

/** `blank` is a comment, an attribute or white space, which ends at `end` in `source`. */
export function directiveWarning(blank: string, source: string, end: number): string | undefined {
  if (!DIRECTIVE.test(blank)) return undefined;
  const [caseDirective] = CASE_DIRECTIVE.exec(blank) ?? [];
  if (caseDirective) {
    return `synthesis obeys ${caseDirective} and no simulator does, so the chip may differ from what was tested. Take it out, and give the case a default`;
  }
  const [start] = REGION_START.exec(blank) ?? [];
  if (!start) return undefined;
  // Messages change nothing, and a whole module there is a test bench.
  const code = source.slice(end).split(REGION_END, 1)[0].replace(STRING_OR_COMMENT, '');
  if (!ASSIGNMENT.test(code) || /\bendmodule\b/.test(code)) return undefined;
  return `the code after ${start} ran here, and the chip will not have it. Put it in \`ifndef ${SYNTHESIS_MACRO}, and define that in the pin map`;
}
