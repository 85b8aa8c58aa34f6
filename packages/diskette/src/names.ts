import { DisketteError, damaged } from './formats.ts';

const FORBIDDEN = /[^A-Za-z0-9!#$%&'()@^_`{}~-]/u;
const DEVICE = /^(CON|PRN|AUX|NUL|CLOCK\$|COM[1-4]|LPT[1-3])$/;
const STEM_LENGTH = 8;
const EXTENSION_LENGTH = 3;
/** A directory entry holds a name without its dot, or a label. */
export const STORED_LENGTH = STEM_LENGTH + EXTENSION_LENGTH;

/**
 * The name in capitals. A name that does not fit is refused, never shortened: IBM's programs find files by name.
 * @throws {DisketteError} with the reason.
 */
export function toDosName(name: string): string {
  const reason = whyNotDos(name);
  if (reason) throw new DisketteError(`"${name}" is not a DOS 8.3 name: ${reason}`);
  return name.toUpperCase();
}

function whyNotDos(name: string): string | undefined {
  const [stem, extension, ...rest] = name.split('.');
  const forbidden = name.replaceAll('.', '').match(FORBIDDEN)?.[0];
  if (forbidden) return forbidden === ' ' ? 'it has a space' : `it has the character "${forbidden}"`;
  if (stem === '') return 'nothing comes before the dot';
  if (rest.length > 0) return 'it has more than one dot';
  if (stem.length > STEM_LENGTH) return `"${stem}" has ${stem.length} characters, and ${STEM_LENGTH} fit`;
  if (extension === '') return 'it ends with a dot';
  if (extension?.length > EXTENSION_LENGTH)
    return `the extension has ${extension.length} characters, and ${EXTENSION_LENGTH} fit`;
  if (DEVICE.test(stem.toUpperCase())) return 'DOS keeps that name for a device';
  return undefined;
}

export function toDosLabel(label: string): string {
  if (label.length > STORED_LENGTH || label.startsWith(' ') || FORBIDDEN.test(label.replaceAll(' ', ''))) {
    throw new DisketteError(`"${label}" is not a DOS label: use up to ${STORED_LENGTH} letters, digits and spaces`);
  }
  return label.toUpperCase();
}

/** The eleven characters that a directory entry holds for a name. */
export function toStoredName(name: string): string {
  const [stem, extension = ''] = name.split('.');
  return stem.padEnd(STEM_LENGTH) + extension.padEnd(EXTENSION_LENGTH);
}

/**
 * The name in a directory entry. An image does not say which code page it uses, so a byte above 7Eh reads as `%8E`.
 * IBM's own diskettes hide programs behind a 7Fh in the name.
 * @throws {DisketteError} for a name that could leave a folder, or hide what it is, on the host.
 */
export function fromStoredName(stored: string): string {
  const stem = stored.slice(0, STEM_LENGTH).trimEnd();
  const extension = stored.slice(STEM_LENGTH).trimEnd();
  const name = escapeBytes(extension ? `${stem}.${extension}` : stem);
  if (stem === '' || /[./\\:]|[^ -\xff]/.test(stem + extension)) {
    throw damaged(`it holds the name "${name}", which DOS cannot write`);
  }
  return name;
}

export function escapeBytes(text: string): string {
  return text.replace(/[^ -~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}
