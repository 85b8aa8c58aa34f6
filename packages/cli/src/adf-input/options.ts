import { ENCODINGS, type Encoding, isDosCodePage } from '@mca-kit/adf-parser';
import { InvalidArgumentError, Option } from 'commander';

/** Without case, hyphens and underscores. */
const OTHER_NAMES: ReadonlyMap<string, Encoding> = new Map([
  ['shiftjis', 'cp932'],
  ['sjis', 'cp932'],
  ['gbk', 'cp936'],
  ['gb2312', 'cp936'],
  ['euckr', 'cp949'],
  ['big5', 'cp950'],
  ['latin1', 'windows-1252'],
  ['utf16', 'utf-16le'],
]);

/** A code page goes by its number, with or without cp, ibm or windows before it. */
function encodingNamed(text: string): Encoding | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]|^(?:cp|ibm|windows)/g, '');
  return ENCODINGS.find((name) => plain(name) === plain(text)) ?? OTHER_NAMES.get(plain(text));
}

function parseEncoding(text: string): Encoding {
  const encoding = encodingNamed(text);
  if (!encoding) throw new InvalidArgumentError(`The encodings are ${ENCODINGS.join(', ')}.`);
  return encoding;
}

export function encodingOption(): Option {
  return new Option(
    '--encoding <name>',
    `how the ADFs are saved: ${ENCODINGS.join(', ')} (default: guessed)`,
  ).argParser(parseEncoding);
}

export function codePageOption(): Option {
  const pages = ENCODINGS.filter(isDosCodePage).join(', ');
  return new Option('--code-page <name>', `how to write them: ${pages} (default: what fits)`).argParser((text) => {
    const encoding = encodingNamed(text);
    if (!encoding || !isDosCodePage(encoding)) throw new InvalidArgumentError(`Allowed choices are ${pages}.`);
    return encoding;
  });
}

export function dialectOption(): Option {
  const help = "1989 allows only what IBM's Setup program of that year reads, 1987 only the manual's language";
  return new Option('--dialect <name>', help).choices(['1987', '1989', 'latest']).default('latest');
}

export function formatOption(formats: readonly string[] = ['text', 'json']): Option {
  return new Option('--format <format>', 'the form of the output').choices(formats).default('text');
}

export function stdinFilenameOption(): Option {
  return new Option('--stdin-filename <name>', 'the name of the file that standard input holds');
}
