// The last guard before `check --fix` or `fmt` replaces a file. Any file can be parsed, and most get a fix or two.
import type { LoadedAdf } from './load.ts';

const STATEMENT = String.raw`(Adapter(Id|Name)|Planar(Id|Name)|NumBytes|FixedResources|NamedItem)\b`;
const STARTS_WITH_STATEMENT: RegExp = new RegExp(`^${STATEMENT}`, 'i');
const HAS_STATEMENT: RegExp = new RegExp(String.raw`^[^\S\r\n]*${STATEMENT}`, 'im');

/** Why a file that was read as text must stay as it is. Nothing for the text of an ADF, however faulty. */
export function whyNotRewritten({ path, origin, file, parsed }: LoadedAdf): string | undefined {
  if (origin === 'stdin') return undefined;
  // One NUL may be a slip. Padding at the end is not part of the text.
  if (file.text.indexOf('\0') !== file.text.lastIndexOf('\0')) return 'it holds binary data among its text';
  const isAdf = /\.adf$/i.test(path)
    ? parsed.model.idSource !== undefined || HAS_STATEMENT.test(file.text)
    : STARTS_WITH_STATEMENT.test(file.text.replace(/;.*/g, '').trimStart());
  return isAdf ? undefined : 'it does not start as an ADF does';
}
