// Built from hello.rom.asm by `npm run firmware`. Do not edit.
const LINES: readonly (readonly [offset: number, base64: string])[] = [
  [0x0000, 'VaoB6YIAVYnlUFaLdgL8LqyEwHQF6CMA6/WJdgJeWF3DUbkEAMHABFAkDwQwPDl2AgQH6AUAWOLsWcNgtA67BwDNEGHDUoD5'],
  [0x0048, 'CPVyGYjIDAjmlv7BugAB6BMAOdh16OgMAKgBdOFQsADmllhaw+yIxELshsRCwwa0wPnNFbAAcgQmikcFqAIHw2Do6v90K7sQ'],
  [0x0090, 'arEA6K//D4KsAInCg+IYweIHgcIAyIzOOfJ154PgBsHgAwUAA4nC6z66AAPtMOD+wHQ0g8IQgfowA3bw6Df/Tm8gYW5zd2Vy'],
  [0x00d8, 'IGZyb20gdGhlIGNhcmQgYXQgYW55IHBvcnQNCgDrT7Ba7kLsSjyldB3oAv9ObyBhbnN3ZXIgZnJvbSB0aGUgY2FyZADrD74A'],
  [0x0120, 'AvwurITAdAXoEP/r9ejW/iBhdCBwb3J0IACJ0Oji/ujE/mgNCgBhywAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA'],
  [0x01f8, 'AAAAAAAAAGg='],
];

export const HELLO_ROM: Uint8Array = new Uint8Array(512).fill(0);
for (const [offset, base64] of LINES) {
  const bytes = atob(base64);
  for (let index = 0; index < bytes.length; index++) HELLO_ROM[offset + index] = bytes.charCodeAt(index);
}
