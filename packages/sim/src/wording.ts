// Numbers and lists in messages.

export function hexDigits(value: number, digits: number = 1): string {
  return (value < 0 ? value >>> 0 : value).toString(16).toUpperCase().padStart(digits, '0');
}

/** `220h` */
export function formatHex(value: number, digits: number = 1): string {
  return `${hexDigits(value, digits)}h`;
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
