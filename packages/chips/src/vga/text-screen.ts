import type { CrtController } from './crt-controller.ts';

/** The glyphs of code page 437, which the control codes have too. */
const GLYPHS: string = [
  ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼',
  String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 0x20 + index)),
  '⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»',
  '░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀',
  'αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ',
].join('');

/** The characters on display. A font that the guest loaded is still read as code page 437. */
export interface TextScreen {
  readonly columns: number;
  readonly rows: number;
  /** Each has `columns` characters. */
  readonly lines: readonly string[];
  /** Row after row. */
  readonly attributes: Uint8Array;
  readonly cursor?: { readonly column: number; readonly row: number };
}

export function readTextScreen(crt: CrtController, maps: Int32Array): TextScreen {
  const { columns, cursorCounter } = crt;
  const rowCounters = wholeRows(crt);
  const attributes = new Uint8Array(columns * rowCounters.length);
  let cursor: TextScreen['cursor'];

  const lines = rowCounters.map((counter, row) => {
    let text = '';
    for (let column = 0; column < columns; column++) {
      const cell = maps[crt.mapAddress(counter + column, 0)];
      text += GLYPHS[cell & 0xff];
      attributes[row * columns + column] = cell >> 8;
      if (counter + column === cursorCounter) cursor = { column, row };
    }
    return text;
  });
  return { columns, rows: lines.length, lines, attributes, cursor };
}

/** The address counter of each row. A sliver of a row at the bottom, as 28 rows of 14 lines leave, does not count. */
function wholeRows(crt: CrtController): number[] {
  const rows: { counter: number; lineCount: number }[] = [];
  for (const { counter } of crt.scan()) {
    if (rows.at(-1)?.counter !== counter) rows.push({ counter, lineCount: 0 });
    rows[rows.length - 1].lineCount++;
  }
  if (rows.length > 1 && rows[rows.length - 1].lineCount < rows[rows.length - 2].lineCount) rows.pop();
  return rows.map(({ counter }) => counter);
}
