import type { RuleExample } from './rule.ts';

const CONTROL_PICTURES = 0x2400;
const END_OF_FILE = '␄';

/** The circumstances of an example in words, such as `with --dialect 1987`; empty if any will do. */
export function describeCircumstances({ text, options = {}, savedAs }: RuleExample): string {
  const { fileName, dialect, siblings, otherIds } = options;
  const parts = [
    text === '' && 'an empty file',
    text.startsWith('\ufeff') && 'saved with a byte order mark',
    savedAs && `saved as ${savedAs}`,
    fileName && `in a file named ${fileName}`,
    dialect && `with --dialect ${dialect}`,
    siblings && `in a folder that holds ${siblings.join(' and ')}`,
    otherIds && `checked together with ${[...otherIds.values()].join(' and ')}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** The text of an example, with a symbol for each character that cannot be seen. */
export function visibleText({ text }: RuleExample): string {
  const picture = (control: string): string => String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0));
  const shown = text.replace(/^\ufeff/, '').replace(/[^\t\n -\uffff]/g, picture);
  return shown === '' || shown.endsWith('\n') ? shown : `${shown}${END_OF_FILE}\n`;
}

/** An example file with a sound header. */
export function card(...lines: readonly string[]): RuleExample {
  return file('AdapterId 6A10h', 'AdapterName "Example card"', 'NumBytes 4', ...lines);
}

export function file(...lines: readonly string[]): RuleExample {
  return { text: lines.map((line) => `${line}\n`).join('') };
}

/** The lines of an item. Each choice is a name in quotes and its settings. */
export function item(prompt: string, ...choices: readonly string[]): string {
  const rows = choices.map((choice) => `  Choice ${choice}`);
  return [`NamedItem Prompt "${prompt}"`, ...rows, '  Help "Pick one."'].join('\n');
}
