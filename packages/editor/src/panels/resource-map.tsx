import { ARBITRATION_LEVELS, IRQ_LINES } from '@mca-kit/adf-language';
import { ISA_SLOT_LINES } from '@mca-kit/machines';
import { BOARD_SLOT, type ResourceKind } from '@mca-kit/pos-sim';
import { formatRange } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { report } from '../analysis/client.ts';
import type { ResourceUse } from '../analysis/report.ts';
import { reveal } from '../monaco/editor.ts';
import { hueStyle, SlotChip, ToneIcon } from '../ui/controls.tsx';
import './resource-map.css';

const MAX_ROWS = 150;

export function ResourceMap(): JSX.Element {
  const usesOf = (wanted: ResourceKind): ResourceUse[] => report.value.resources.filter(({ kind }) => kind === wanted);
  const { isa } = report.value;
  return (
    <div class="resource-map padded">
      <Ranges title={isa ? 'I/O ports, by their low ten bits' : 'I/O ports'} uses={usesOf('io')} />
      <Ranges title="Memory" uses={usesOf('mem')} />
      <Levels title="Interrupt levels" levels={IRQ_LINES} uses={usesOf('irq')} />
      <Levels
        title={isa ? 'DMA channels' : 'Arbitration levels'}
        levels={isa ? ISA_SLOT_LINES[16].dmaChannels : ARBITRATION_LEVELS}
        uses={usesOf('arb')}
      />
      <p class="row muted legend">
        <SlotChip slot={BOARD_SLOT} /> {isa ? "system board and the kit's cards" : 'system board'}
        <span class="bar" style={hueStyle(BOARD_SLOT)} /> held
        {!isa && (
          <>
            <span class="bar refused" /> wanted, but refused
          </>
        )}
      </p>
    </div>
  );
}

/** The scale has one step between any two ends, so that 8 ports and 128 KB both show, and every overlap is true. */
function Ranges({ title, uses }: { title: string; uses: readonly ResourceUse[] }): JSX.Element {
  const shown = uses.slice(0, MAX_ROWS);
  const ends = [...new Set(shown.flatMap(({ start, end }) => [start, end + 1]))].sort((a, b) => a - b);
  const percent = (address: number): number => (100 * ends.indexOf(address)) / (ends.length - 1);
  return (
    <section aria-label={title}>
      <h3 class="heading">{title}</h3>
      {shown.map((use) => (
        <button {...actionOf(use)} type="button" class={use.clashes ? 'range clash' : 'range'}>
          <span class="mono clip">{formatRange(use)}</span>
          <span class="lane">
            <span
              class={use.refused ? 'bar refused' : 'bar'}
              style={{ ...hueStyle(use.slot), left: `${percent(use.start)}%`, right: `${100 - percent(use.end + 1)}%` }}
            />
          </span>
          <SlotChip slot={use.slot} />
          <span class="clip">{use.label}</span>
          <span class="unseen">{use.description}</span>
          {use.clashes && <ToneIcon tone="error" />}
        </button>
      ))}
      {uses.length > MAX_ROWS && <p class="muted">and {uses.length - MAX_ROWS} more</p>}
    </section>
  );
}

function Levels(props: { title: string; levels: readonly number[]; uses: readonly ResourceUse[] }): JSX.Element {
  const { title, uses } = props;
  const levels = [...new Set([...props.levels, ...uses.map(({ start }) => start)])].sort((a, b) => a - b);
  return (
    <section aria-label={title}>
      <h3 class="heading">{title}</h3>
      <ol class="levels plain-list">
        {levels.map((level) => {
          const users = uses.filter(({ start }) => start === level);
          const clashes = users.some((use) => use.clashes);
          return (
            <li class={clashes ? 'clash' : undefined}>
              <span class="mono">{level}</span>
              {users.map((use) => (
                <button
                  {...actionOf(use)}
                  type="button"
                  aria-label={`${use.slot || 'B'}: ${use.description}`}
                  class={use.refused ? 'refused-level' : undefined}
                >
                  <SlotChip slot={use.slot} title={use.description} />
                </button>
              ))}
              {clashes && <ToneIcon tone="error" />}
            </li>
          );
        })}
      </ol>
    </section>
  );
}

/** The board's claims have no text to go to. */
function actionOf({ description, location }: ResourceUse): Record<string, unknown> {
  return {
    title: description,
    'aria-disabled': !location,
    tabIndex: location ? 0 : -1,
    onClick: () => location && reveal(location),
  };
}
