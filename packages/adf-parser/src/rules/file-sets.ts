// What a file needs from the files beside it.
import { adfFileName } from '../file-names.ts';
import { formatId } from '../model/notation.ts';
import { card } from './examples.ts';
import type { CheckedRule } from './rule.ts';

const duplicateId: CheckedRule = {
  id: 'duplicate-id',
  severity: 'warning',
  summary: 'Two files describe the same ID.',
  explanation:
    'A Reference Diskette holds one file for an ID, and copying a second replaces the first without a word. Revisions of a card, and even unrelated cards, sometimes share an ID but not their bits: `mca diff` shows how two files differ. The files of one diskette image are compared only with each other.',
  wrong: { ...card(), options: { otherIds: new Map([[0x6a10, 'old/@6A10.ADF']]) } },
  right: { ...card(), options: { otherIds: new Map([[0x6a11, 'other/@6A11.ADF']]) } },
  adaptersOnly: true,
  situational: true,
  check({ adf: { id, idSource: source }, options }, report): void {
    const other = options.otherIds?.get(id);
    if (!source || other === undefined) return;
    report({
      message: `duplicate ID: ${other} also describes ${formatId(id)}h, and a Reference Diskette can hold only one of them`,
      source,
    });
  },
};

const missingProgram: CheckedRule = {
  id: 'missing-program',
  severity: 'warning',
  summary: 'The file needs a Cxxxx.ADF or Ixxxx.ADF that is not beside it.',
  explanation:
    'With Exec, ADPItem or SysMem, the program Cxxxx.ADF works out settings that the text does not hold. With InitProg, Ixxxx.ADF prepares the card before the system starts. Without its program the card is recognised but does not work; a memory card, for one, adds no memory. The program is on the Option Diskette of the card.',
  wrong: { ...card('SysMem 1024 32'), options: { siblings: ['@6A10.ADF'] } },
  right: { ...card('SysMem 1024 32'), options: { siblings: ['@6A10.ADF', 'C6A10.ADF'] } },
  adaptersOnly: true,
  situational: true,
  check({ adf, claimants, parsed: { tokens }, options: { siblings } }, report): void {
    if (!siblings || !adf.idSource) return;
    const hasProgramItem = adf.items.some(({ programItem }) => programItem !== undefined);
    if (
      !(adf.sysMem || adf.initProgram || hasProgramItem || claimants.some(({ settings }) => settings.exec.length > 0))
    )
      return;
    const callers = {
      C: tokens.find(({ kind }) => kind === 'Exec' || kind === 'ADPItem' || kind === 'SysMem'),
      I: tokens.find(({ kind }) => kind === 'InitProg'),
    };
    for (const [prefix, caller] of Object.entries(callers)) {
      const name = adfFileName(adf.id, prefix);
      if (!caller || namesOf(siblings).has(name)) continue;
      report({
        message: `${name} is missing: ${caller.kind} needs that program beside this file`,
        source: caller.source,
      });
    }
  },
};

/** The files of a folder share one list, which may be long. */
const upperCaseNames: WeakMap<readonly string[], ReadonlySet<string>> = new WeakMap();

function namesOf(siblings: readonly string[]): ReadonlySet<string> {
  const names = upperCaseNames.get(siblings) ?? new Set(siblings.map((name) => name.toUpperCase()));
  upperCaseNames.set(siblings, names);
  return names;
}

export const FILE_SET_RULES: readonly CheckedRule[] = [duplicateId, missingProgram];
