import { describe, expect, it } from 'vitest';
import { AdfDocument, type CompletionOptions, completions, diagnose } from '../src/index.ts';
import { card, HEADER, systemOf, textIn, withCursor } from './support.ts';

const ITEM = `${HEADER}NamedItem Prompt "A"\n`;
const CHOICE = `${ITEM}Choice "B" pos[0]=XXXXXX0Xb`;

function offered(marked: string, options?: CompletionOptions) {
  const { document, position } = withCursor(marked);
  return completions(document, position, options);
}

const labels = (marked: string, options?: CompletionOptions) => offered(marked, options).map(({ label }) => label);

describe('completion', () => {
  it.each([
    ['‸', ['Adapter', 'AdapterId', 'AdapterName', 'NumBytes']],
    ['AdapterId 6A01h\n‸', ['AdapterName', 'NumBytes']],
    [`${HEADER}‸`, ['FixedResources', 'SysMem', 'InitProg', 'Address', 'NamedItem', 'ADPItem', 'Begin']],
    [`${HEADER}NamedItem ‸`, ['Prompt']],
    [`${HEADER}nameditem Pro‸`, ['Prompt']],
    [`${ITEM}‸`, ['Choice', 'If']],
    [`${CHOICE} ‸`, ['pos', 'io', 'int', 'arb', 'mem', 'Choice', 'If', 'Help']],
    [`${CHOICE} i‸\nHelp "C"`, ['pos', 'io', 'int', 'arb', 'mem', 'Choice', 'If', 'Help']],
    [`${CHOICE} int 5 ‸`, ['arb', 'mem', 'Choice', 'If', 'Help']],
    [`${ITEM}Choice "B" ‸`, ['pos', 'Choice', 'If', 'Help']],
    [`${CHOICE} Help "C"\n‸`, ['NamedItem', 'ADPItem', 'Begin']],
    [`${HEADER}Begin NoDMA ‸`, ['Device', 'DynArbAlloc', 'NamedItem', 'ADPItem', 'End']],
    [`${HEADER}ADPItem 1 Prompt "A" ‸`, ['Exec', 'Help']],
    [`${ITEM}If (model eq 1) { Choice "B" pos[0]=XXXXXX0Xb } ‸`, ['Else', 'Choice', 'If', 'Help']],
    [`${ITEM}If (model ‸`, ['eq', 'ne', 'lt', 'gt', 'le', 'ge', 'and', 'or', 'xor']],
    [`${CHOICE} int ‸`, ['3', '4', '5', '6', '7', '9', '10', '11', '12', '14', '15']],
    [`${CHOICE} pos[‸]`, ['0', '1']],
  ])('follows the context in %j', (marked, expected) => {
    expect(labels(marked)).toEqual(expected);
  });

  it.each(['; a comment ‸', 'AdapterName "a na‸me"', 'AdapterName "open ‸', 'AdapterId ‸', `${CHOICE} io 0300h-‸`])(
    'keeps quiet in %j',
    (marked) => expect(labels(marked)).toEqual([]),
  );

  it('opens by itself for values only', () => {
    expect(labels(`${CHOICE} ‸`, { trigger: ' ' })).toEqual([]);
    expect(labels(`${CHOICE} arb ‸`, { trigger: ' ' })).toHaveLength(16);
  });

  it('replaces the word that is being typed', () => {
    const { document, position } = withCursor(`${HEADER}NamedItem Pro‸`);
    expect(textIn(document, completions(document, position)[0].textEdit.range)).toBe('Pro');
  });

  it('says who has a level already', () => {
    const system = systemOf([card('other', '6A02', 'FixedResources pos[0]=XXXXXXXXb arb 5')]);
    const taken = offered(`${CHOICE} arb ‸`, { system }).filter(({ detail }) => detail);
    expect(taken.map(({ label, detail }) => [label, detail])).toEqual([
      ['2', 'The system board holds it'],
      ['5', 'Slot 1 holds it'],
    ]);
  });

  it('has snippets that make a clean file as they stand', () => {
    const expand = (marked: string, label: string) =>
      offered(marked)
        .find((item) => item.label === label)!
        .textEdit.newText.replace(/\$\{\d:([^}]*)\}|\$\d/g, '$1');
    const text = expand('‸', 'Adapter') + expand(`${HEADER}‸`, 'NamedItem');
    expect(diagnose(new AdfDocument('new', text))).toEqual([]);
  });

  it('gives plain words to an editor without snippets', () => {
    expect(offered(`${HEADER}NamedItem ‸`, { snippets: false })[0].textEdit.newText).toBe('Prompt');
  });
});
