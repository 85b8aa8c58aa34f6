// Numbers, quotations and lists in messages.

export function hexDigits(value: number, digits: number = 1): string {
  return (value < 0 ? value >>> 0 : value).toString(16).toUpperCase().padStart(digits, '0');
}

/** CS:IP, such as 0070:01A2. */
export function formatLocation({ cs, eip }: { readonly cs: number; readonly eip: number }): string {
  return `${hexDigits(cs, 4)}:${hexDigits(eip, eip > 0xffff ? 8 : 4)}`;
}

export function binaryDigits(value: number, digits: number): string {
  return value.toString(2).padStart(digits, '0');
}

/** `220h` */
export function formatHex(value: number, digits: number = 1): string {
  return `${hexDigits(value, digits)}h`;
}

const LONGEST_QUOTATION: number = 48;

/** A file's text inside a message: on one line, and cut short. */
export function quote(text: string): string {
  const line = text
    .slice(0, 4 * LONGEST_QUOTATION)
    .replace(/[ \t\r\n]+/g, ' ')
    .trim();
  return line.length > LONGEST_QUOTATION ? `"${line.slice(0, LONGEST_QUOTATION)}..."` : `"${line}"`;
}

/** `1 bit`, `7 bits` */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `a`, `a and b`, `a, b and c` */
export function joined(parts: readonly (string | number)[], word: 'and' | 'or' = 'and'): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} ${word} ${parts.at(-1)}` : parts.join('');
}

/** The bits of a value as 0, 1 and z, most significant first. `floating` has a 1 for each z. */
export function levelsOf(bits: number, value: number, floating: number = 0): string {
  let levels = '';
  for (let bit = bits - 1; bit >= 0; bit--) levels += (floating >> bit) & 1 ? 'z' : (value >> bit) & 1 ? '1' : '0';
  return levels;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Makes one line of a file's text safe to print. Each control or direction character becomes one visible
 * character, so that columns stay where they were.
 */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    if (character === '\t') return ' ';
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
  });
}
