import { MACHINES } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  type AdfDocument,
  ConfiguredSystem,
  codeActions,
  diagnose,
  references,
  unfiledProblems,
  verdicts,
} from '../src/index.ts';
import { card, systemOf, textIn } from './support.ts';

const ERROR = 1;
const WARNING = 2;
const INFORMATION = 3;

const flexible = card(
  'flexible',
  '6A03',
  `NamedItem Prompt "Ports"
  Choice "1800h" pos[0]=XXXXXX0Xb io 1800h-183fh
  Choice "1880h" pos[0]=XXXXXX1Xb io 1880h-18bfh
  Help "Where."`,
);
const fixed = (resources: string) => card('fixed', '6A04', `FixedResources pos[0]=XXXXXXXXb ${resources}`);

/** Without the manual's advice, which cards this small all earn. */
function faults(document: AdfDocument, system: ConfiguredSystem) {
  return diagnose(document, system).filter(({ code }) => code !== 'required-field' && code !== 'id-range');
}

/** Each marker as its rule, its severity, the text under it and the text at the far end of each link. */
function markers(document: AdfDocument, system: ConfiguredSystem) {
  const documents = [1, 2, 3].flatMap((slot) => system.documentIn(slot) ?? []);
  return faults(document, system).map(({ code, severity, range, relatedInformation = [] }) => [
    code,
    severity,
    textIn(document, range),
    ...relatedInformation.map(({ location }) => {
      return `${location.uri}: ${textIn(documents.find(({ uri }) => uri === location.uri)!, location.range)}`;
    }),
  ]);
}

const labels = (document: AdfDocument, system: ConfiguredSystem) =>
  verdicts(document, system).map(({ position, label }) => [position.line + 1, label]);

describe('conflicts', () => {
  it('are marked on the exact range in both files, each linking to the other', () => {
    const second = fixed('io 0300h-0307h 1820h-183fh');
    const system = systemOf([flexible, second]);
    expect(markers(flexible, system)).toEqual([['conflict', ERROR, '1800h-183fh', 'fixed: 1820h-183fh']]);
    expect(markers(second, system)).toEqual([['conflict', ERROR, '1820h-183fh', 'flexible: 1800h-183fh']]);
  });

  it('are absent when the ranges only touch', () => {
    const second = fixed('io 1840h-187fh');
    const system = systemOf([flexible, second]);
    expect([...markers(flexible, system), ...markers(second, system)]).toEqual([]);
  });

  it('name the system board, which has no file to link to', () => {
    const document = fixed('io 03f8h-03ffh');
    const conflict = faults(document, systemOf([document])).find(({ code }) => code === 'conflict');
    expect(conflict).toMatchObject({
      message: 'Slot 1 is disabled: it needs I/O 3F8h-3FFh, but the system board holds I/O 3F8h-3FFh.',
      relatedInformation: [],
    });
  });

  it('outlast a half-typed word elsewhere in the file', () => {
    const second = fixed('io 1820h-183fh\nInitPorg 5');
    const found = markers(second, systemOf([flexible, second]));
    expect(found.map(([code]) => code)).toEqual(['conflict', 'misspelt-keyword']);
  });

  it('mark both sides in one file that fills two slots', () => {
    const twice = fixed('arb 5');
    expect(faults(twice, systemOf([twice, twice])).map(({ message }) => message)).toEqual([
      'Slot 2 is disabled: it needs arbitration level 5, but slot 1 holds arbitration level 5.',
      'Slot 1 holds arbitration level 5 and so disables slot 2, which needs it too.',
    ]);
  });

  it('between two cards with no file are still reported', () => {
    const adf = fixed('arb 5').model;
    const cards = [1, 2].map((slot) => ({ slot, id: adf.id, file: 'built in', adf }));
    expect(unfiledProblems(new ConfiguredSystem({ machine: MACHINES['8580-071'], cards }))).toEqual([
      {
        severity: ERROR,
        message: 'Slot 2 is disabled: it needs arbitration level 5, but slot 1 holds arbitration level 5.',
      },
    ]);
    expect(unfiledProblems(systemOf([fixed('arb 5'), fixed('arb 5')]))).toEqual([]);
  });

  it('tell a card that it stands in its own way', () => {
    const own = fixed('arb 5\nNamedItem Prompt "DMA" Choice "Five" pos[0]=XXXXXX0Xb arb 5 Help "Level."');
    const conflicts = faults(own, systemOf([own])).filter(({ code }) => code === 'conflict');
    expect(conflicts.map(({ message }) => message)).toEqual([
      'Slot 1 holds arbitration level 5 and so disables itself: its "DMA" = "Five" needs it too.',
      'Slot 1 is disabled: it needs arbitration level 5, but its own fixed resources hold arbitration level 5.',
    ]);
  });

  it('name every card that one range disables', () => {
    const [first, others] = [card('first', '6A05', 'FixedResources pos[0]=XXXXXXXXb arb 5'), fixed('arb 5')];
    const system = systemOf([first, others, others]);
    expect(faults(first, system).map(({ message }) => message)).toEqual([
      'Slot 1 holds arbitration level 5 and so disables slots 2 and 3.',
    ]);
    expect(labels(first, system)).toEqual([[4, 'blocks slots 2 and 3']]);
  });

  it('do not include a shared interrupt, which is a note', () => {
    const [first, second] = [card('first', '6A05', 'FixedResources pos[0]=XXXXXXXXb int 9'), fixed('int 2')];
    expect(markers(first, systemOf([first, second]))).toEqual([['shared-irq', INFORMATION, '9', 'fixed: 2']]);
  });
});

describe('the quick fixes of a conflict', () => {
  const choices = [
    'Choice "1800h" pos[0]=XXXXX00Xb io 1800h-183fh ; as shipped',
    'Choice "1820h" pos[0]=XXXXX01Xb io 1820h-185fh',
    'Choice "1880h" pos[0]=XXXXX10Xb io 1880h-18bfh',
    'Choice "1900h" pos[0]=XXXXX11Xb io 1900h-193fh',
  ];
  const holderOf = (...order: number[]) =>
    card(
      'holder',
      '6A03',
      `NamedItem Prompt "Ports"\n${order.map((index) => choices[index]).join('\n')}\nHelp "Where."`,
    );
  const [holder, loser] = [holderOf(0, 1, 2, 3), fixed('io 1820h-183fh')];
  const third = card('third', '6A05', 'FixedResources pos[0]=XXXXXXXXb io 1880h-18bfh');
  const fixes = (system: ConfiguredSystem) => codeActions(loser, faults(loser, system)[0].range, system);

  it('put first a choice that ends it and makes no other', () => {
    const [fix, ...others] = fixes(systemOf([holder, loser, third]));
    expect([fix.title, others]).toEqual(['Offer "1900h" before "1800h" in holder', []]);
    const text = TextDocument.applyEdits(TextDocument.create('', '', 0, holder.text), fix.edit!.changes!.holder);
    expect(text).toBe(holderOf(3, 1, 2, 0).text);
  });

  it("do not offer a choice that IBM's program would pass over for a quieter IRQ", () => {
    const modes = 'Choice "0" pos[0]=XXXXXX0Xb io 1800h-183fh int 5\nChoice "1" pos[0]=XXXXXX1Xb int 4';
    const spreader = card('holder', '6A03', `NamedItem Prompt "Mode"\n${modes}\nHelp "."`);
    // With "1" first the item spreads its IRQs, and the board has IRQ 4, so "0" is taken again.
    expect(fixes(systemOf([spreader, loser]))).toEqual([]);
  });

  it('leave a choice that was set by hand', () => {
    expect(fixes(systemOf([holder, loser], { 1: { Ports: '1800h' } }))).toEqual([]);
  });
});

describe('verdicts', () => {
  it('show the winner, and why an earlier choice lost', () => {
    expect(labels(flexible, systemOf([fixed('io 1820h-183fh'), flexible]))).toEqual([
      [5, '✕ slot 1 has I/O 1820h-183Fh'],
      [6, '✓ chosen'],
    ]);
  });

  it('stand at both ends of a conflict', () => {
    const second = fixed('io 1820h-183fh');
    const system = systemOf([flexible, second]);
    expect(labels(flexible, system)).toEqual([[5, '✓ chosen, blocks slot 2']]);
    expect(labels(second, system)).toEqual([[4, '✕ slot 1 has I/O 1800h-183Fh']]);
  });

  it('show no winner when nothing is free', () => {
    const system = systemOf([fixed('io 1800h-18bfh'), flexible]);
    expect(verdicts(flexible, system).map(({ outcome }) => outcome)).toEqual(['passed-over', 'passed-over']);
  });

  it('tell a pinned choice from an automatic one', () => {
    expect(labels(flexible, systemOf([flexible], { 1: { Ports: '1880h' } }))).toEqual([[6, '✓ set by hand']]);
  });

  it('fall back to first fit, with a warning, when a pinned choice has been edited away', () => {
    const system = systemOf([flexible], { 1: { Ports: '2000h' } });
    expect(labels(flexible, system)).toEqual([[5, '✓ chosen']]);
    expect(markers(flexible, system)).toEqual([['stale-setting', WARNING, '6A03h']]);
  });
});

describe("IBM's own ways", () => {
  const item = (...choices: string[]) =>
    `NamedItem Prompt "P"\n${choices.map((text, at) => `Choice "${at}" pos[0]=XXXXXX${at}Xb ${text}\n`).join('')}Help "."`;
  const tooltips = (document: AdfDocument, system: ConfiguredSystem) =>
    verdicts(document, system).map(({ tooltip }) => tooltip.value);

  it('say why an IRQ was passed over', () => {
    const own = card('own', '6A03', item('int 4', 'int 5'));
    expect(labels(own, systemOf([own]))).toEqual([
      [5, '✕ the system board has IRQ 4'],
      [6, '✓ chosen'],
    ]);
    expect(tooltips(own, systemOf([own]))[1]).toContain('the fewest users');
  });

  it('say which card moved for which', () => {
    const own = card('own', '6A03', item('mem 0c8000h-0cbfffh', 'mem 0d0000h-0d3fffh'));
    const system = systemOf([own, fixed('mem 0ca000h-0cbfffh')]);
    expect(labels(own, system)).toEqual([
      [5, '✕ slot 2 has memory CA000h-CBFFFh'],
      [6, '✓ moved here'],
    ]);
    expect(tooltips(own, system)[1]).toContain('to make room for slot 2');
  });

  it('say what a disabled card still holds', () => {
    const own = card('own', '6A03', `FixedResources pos[0]=XXXXXXXXb arb 2\n${item('arb 5', 'arb 6')}`);
    const system = systemOf([own, fixed('arb 5')]);
    expect(labels(own, system).at(-1)).toEqual([6, '✓ held, though disabled, blocks slot 2']);
    expect(markers(own, system)).toContainEqual(['still-held', INFORMATION, '5']);
  });
});

describe('references', () => {
  it('lead from a range to each range of another file that it overlaps, held or not', () => {
    const own = fixed('io 1830h-1880h');
    const system = systemOf([flexible, flexible, own]);
    const at = (character: number) =>
      references(own, { line: 3, character }, { system }).map(({ uri, range }) => `${uri}: ${textIn(flexible, range)}`);
    expect(at(40)).toEqual(['flexible: 1800h-183fh', 'flexible: 1880h-18bfh']);
    expect(at(3)).toEqual([]);
  });
});
