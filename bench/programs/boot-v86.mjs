// node boot-v86.mjs TEXT A.img [B.img]: runs v86 with its JIT until the text shows, prints it, and saves drive B.
// It is JavaScript so that v86 pays for no loader.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { V86 } from 'v86';

const SEABIOS = '/usr/share/seabios';
const BOOT_FROM_DISKETTE = 0x321;
const LIMIT_MS = 300_000;

const [text, pathA, pathB] = process.argv.slice(2);
const image = (path) => ({ buffer: new Uint8Array(readFileSync(path)).buffer });
const driveB = pathB && image(pathB);
const emulator = new V86({
  wasm_path: fileURLToPath(new URL('v86.wasm', import.meta.resolve('v86'))),
  bios: image(`${SEABIOS}/bios.bin`),
  vga_bios: image(`${SEABIOS}/vgabios-stdvga.bin`),
  fda: image(pathA),
  fdb: driveB,
  boot_order: BOOT_FROM_DISKETTE,
  memory_size: 16 << 20,
  autostart: true,
});

const rows = [];
emulator.add_listener('screen-put-char', ([row, column, character]) => {
  rows[row] ??= [];
  rows[row][column] = character;
  if (character !== text.charCodeAt(text.length - 1) || !String.fromCharCode(...rows[row]).includes(text)) return;
  if (driveB) writeFileSync(pathB, new Uint8Array(driveB.buffer));
  console.log(text);
  process.exit();
});
setTimeout(() => process.exit(1), LIMIT_MS);
