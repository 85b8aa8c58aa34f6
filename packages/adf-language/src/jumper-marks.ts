// The diagnostics and the verdicts of a card on an ISA or EISA board.
import type { Item } from '@mca-kit/adf-parser';
import {
  type Claim,
  claimsOf,
  describeOnIsa,
  describeSetting,
  type JumperClash,
  rivalsOnIsa,
  type SlotConfiguration,
  suitsDmaWidth,
} from '@mca-kit/pos-sim';
import { capitalised } from '@mca-kit/sim';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import type { ConfiguredSystem } from './configured-system.ts';
import { type AdfDiagnostic, SOURCE } from './diagnostics.ts';
import { type AdfDocument, rangeIn, toRange } from './document.ts';
import type { JumperedSystem } from './jumpered-system.ts';
import { literal, markdown } from './markdown.ts';
import type { ChoiceHint } from './verdicts.ts';

type Holder = JumperClash['held'];

export function jumperDiagnostics(
  document: AdfDocument,
  system: ConfiguredSystem,
  isa: JumperedSystem,
): AdfDiagnostic[] {
  const isHere = ({ slot }: { slot: number }): boolean => system.documentIn(slot) === document;
  const mark = (severity: DiagnosticSeverity, code: string, message: string, claim?: Claim): AdfDiagnostic => ({
    range: rangeIn(document, claim?.source),
    severity,
    code,
    source: SOURCE,
    message,
  });
  const clashMark = (own: Claim, other: Holder, message: string): AdfDiagnostic => {
    const uri = 'slot' in other && system.documentIn(other.slot)?.uri;
    const marker = mark(DiagnosticSeverity.Error, 'jumper-clash', message, own);
    if (!uri) return marker;
    const related = `Slot ${other.slot}, ${describeSetting(other)}, has ${describeOnIsa(other)}`;
    return { ...marker, relatedInformation: [{ location: { uri, range: toRange(other.source) }, message: related }] };
  };
  const refusals = isa.refusals.filter(isHere);
  const isRefused = ({ source }: Claim): boolean => refusals.some(({ claim }) => claim?.source.start === source.start);
  // A file may be in two slots, and is marked once for each cause.
  const unusable = new Map(
    system
      .slotsOf(document)
      .flatMap((slot) => slot.adf?.items.flatMap((item, index) => offersOf(slot, item, index).flat()) ?? [])
      .flatMap((claim) => {
        const cause = isa.whyNot(claim);
        const message = `${describeSetting(claim)} cannot be set: it needs ${cause}.`;
        return cause && !isRefused(claim) ? [[`${claim.source.start} ${message}`, { claim, message }] as const] : [];
      }),
  );
  return [
    ...refusals.map(({ message, claim }) => mark(DiagnosticSeverity.Error, 'not-on-isa', capitalised(message), claim)),
    ...[...unusable.values()].map(({ message, claim }) =>
      mark(DiagnosticSeverity.Information, 'not-on-isa', message, claim),
    ),
    ...isa.clashes.flatMap(({ wanted, held, message }) => [
      ...(isHere(wanted) ? [clashMark(wanted, held, message)] : []),
      ...('slot' in held && isHere(held) ? [clashMark(held, wanted, message)] : []),
    ]),
  ];
}

/** What `jumperDiagnostics` puts in no file. */
export function unfiledJumperProblems(system: ConfiguredSystem, isa: JumperedSystem): string[] {
  const hasNoFile = (owner: Holder | { slot: number }): boolean => !('slot' in owner && system.documentIn(owner.slot));
  return [
    ...isa.refusals.filter(hasNoFile).map(({ message }) => capitalised(message)),
    ...isa.clashes.filter(({ wanted, held }) => hasNoFile(wanted) && hasNoFile(held)).map(({ message }) => message),
  ];
}

export function jumperVerdicts(slot: SlotConfiguration, isa: JumperedSystem): ChoiceHint[] {
  const held = [...isa.stock, ...isa.slots.flatMap(({ claims }) => claims)];
  return (slot.adf?.items ?? []).flatMap((item, itemIndex) => {
    const { choiceIndex = -1, pinned } = slot.items[itemIndex];
    const offers = offersOf(slot, item, itemIndex);
    return offers.flatMap((claims, index): ChoiceHint[] => {
      const hint = (outcome: ChoiceHint['outcome'], label: string, why: string): ChoiceHint[] => {
        const position = toRange(item.choices[index].source).end;
        return [{ position, outcome, label, tooltip: markdown(literal(why)), paddingLeft: true }];
      };
      const impossible = claims.find((claim) => isa.whyNot(claim));
      if (impossible) {
        return hint('passed-over', `✕ ${lackOf(impossible)}`, `It needs ${isa.whyNot(impossible)}.`);
      }
      if (index > choiceIndex || (pinned && index < choiceIndex)) return [];
      const [rival] = claims.flatMap((claim) => rivalsOnIsa(claim, held));
      const who = rival && `${holderName(rival, slot.slot)} has ${describeOnIsa(rival)}`;
      if (index < choiceIndex) return who ? hint('passed-over', `✕ ${who}`, `Passed over: ${who}.`) : [];
      const label = pinned ? '✓ set by hand' : '✓ chosen';
      if (who)
        return hint(
          'blocking',
          `${label}, but ${who}`,
          'Nothing stops such a setting, so the machine runs with the clash.',
        );
      if (pinned) return hint('chosen', label, 'This jumper is set by hand.');
      const unless = otherDmaWidth(claims, offers);
      const why = 'It is the first choice that the bus can have, and that leaves the other cards one.';
      return unless
        ? hint(
            'chosen',
            `${label}, unless its DMA moves ${unless}`,
            `${why} A model whose DMA moves ${unless} gets a channel of that width.`,
          )
        : hint('chosen', label, why);
    });
  });
}

/** The claims of each choice. */
function offersOf({ slot, file }: SlotConfiguration, item: Item, itemIndex: number): Claim[][] {
  return item.choices.map((choice) =>
    claimsOf(choice, { slot, file, itemIndex, item: item.prompt, choice: choice.name }),
  );
}

function lackOf(claim: Claim): string {
  if (claim.kind === 'io') return 'the system board has these ports';
  return claim.kind === 'mem' ? 'this slot does not reach it' : `this slot has no ${describeOnIsa(claim)}`;
}

function holderName(holder: Holder, ownSlot: number): string {
  if ('holder' in holder) return `the machine's ${holder.holder}`;
  return holder.slot === ownSlot ? 'this card' : `slot ${holder.slot}`;
}

/** Only the model knows its width, and no model runs for a verdict. */
function otherDmaWidth(chosen: readonly Claim[], offers: readonly Claim[][]): 'bytes' | 'words' | undefined {
  const channel = chosen.find(({ kind }) => kind === 'arb');
  if (!channel) return undefined;
  const other = suitsDmaWidth(channel.start, 8) ? 16 : 8;
  if (!offers.flat().some(({ kind, start }) => kind === 'arb' && suitsDmaWidth(start, other))) return undefined;
  return other === 16 ? 'words' : 'bytes';
}
