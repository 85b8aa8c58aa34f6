// Reads which pin of the chip each port is on, from the constraints of Xilinx ISE and Vivado, nextpnr and Quartus.
import { extname } from 'node:path';

/** The package's pin by the bit's name, such as `cmd` or `a[3]`, in lower case. */
export type Constraints = ReadonlyMap<string, string>;

/** Each finds a `port` and its `pin` in one statement. */
const STATEMENTS: Readonly<Record<string, readonly RegExp[]>> = {
  '.ucf': [/^NET\s+"?(?<port>[^\s"]+)"?.*?\bLOC\s*=\s*"?(?<pin>\w+)/is],
  '.pcf': [/^set_io(?:\s+-(?:pullup\w*\s+\S+|\S+))*\s+(?<port>[^\s-]\S*)\s+(?<pin>\w+)/],
  '.qsf': [
    /^set_location_assignment\s+"?PIN_(?<pin>\w+)"?\s+-to\s+(?<port>\S+)/i,
    /^set_location_assignment\s+-to\s+(?<port>\S+)\s+"?PIN_(?<pin>\w+)/i,
  ],
  '.xdc': [/^set_property\b.*?\b(?:PACKAGE_PIN|LOC)\s+["{]?(?<pin>\w+).*?\[\s*get_ports\s+(?<port>.+)\]/i],
};

export const CONSTRAINT_EXTENSIONS: readonly string[] = Object.keys(STATEMENTS);

export function readConstraints(text: string, path: string): Constraints {
  const extension = extname(path).toLowerCase();
  const isUcf = extension === '.ucf';
  const code = text.replace(isUcf ? /\/\*.*?\*\/|(?:#|\/\/)[^\r\n]*/gs : /#[^\r\n]*/g, '').replace(/\\\r?\n/g, ' ');
  const pins = new Map<string, string>();
  for (const statement of code.split(isUcf ? ';' : /[;\r\n]/)) {
    for (const pattern of STATEMENTS[extension] ?? []) {
      const { port, pin } = pattern.exec(statement.trim())?.groups ?? {};
      // ISE writes a bit as a<3> or a(3), and Tcl hides brackets in braces or behind backslashes.
      if (port)
        pins.set(
          port
            .replace(/[\s{}"\\]/g, '')
            .replace(/[<(](\d+)[>)]$/, '[$1]')
            .toLowerCase(),
          pin,
        );
    }
  }
  return pins;
}
