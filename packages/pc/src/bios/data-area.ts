const KEY_BUFFER_HEAD = 0x41a;
const KEY_BUFFER_TAIL = 0x41c;
const KEY_BUFFER_START = 0x1e;
const KEY_BUFFER_BYTES = 32;
const BYTES_PER_KEY = 2;

/**
 * How many keys wait in the BIOS's type-ahead buffer, given a way to read a word of physical memory.
 * None if the guest has put the data area to another use.
 */
export function countKeysInBios(readWord: (address: number) => number): number {
  const [head, tail] = [KEY_BUFFER_HEAD, KEY_BUFFER_TAIL].map((address) => readWord(address) - KEY_BUFFER_START);
  if ([head, tail].some((offset) => offset < 0 || offset >= KEY_BUFFER_BYTES)) return 0;
  return ((tail - head + KEY_BUFFER_BYTES) % KEY_BUFFER_BYTES) / BYTES_PER_KEY;
}
