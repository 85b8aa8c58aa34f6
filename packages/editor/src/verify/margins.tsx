import type { Margin } from '@mca-kit/adapter-kit';
import { nsFigure } from '@mca-kit/adapter-kit/report';
import type { JSX } from 'preact';
import { Prose } from '../ui/controls.tsx';

/** A larger margin is of no interest, and would dwarf the others. Its bar ends in a point. */
const WIDEST_NS = 100;
const NARROWEST_NS = 20;
/** About one gate's delay. */
const TIGHT_NS = 5;

/** A bar for each parameter, to one scale: to the right of the limit what is left, and to the left what is missed. */
export function Margins({ margins }: { margins: readonly Margin[] }): JSX.Element {
  const reach = (sign: number): number =>
    Math.min(WIDEST_NS, Math.max(0, ...margins.map(({ marginNs }) => sign * marginNs)));
  const spareNs = Math.max(NARROWEST_NS, reach(1));
  const missedNs = reach(-1) > 0 ? Math.max(spareNs / 4, reach(-1)) : 0;
  const percent = (ns: number): string => `${(100 * ns) / (spareNs + missedNs)}%`;
  return (
    <table class="margins" style={{ '--limit': percent(missedNs) }}>
      <caption class="heading">Timing margins</caption>
      <thead>
        <tr class="muted">
          <th scope="col">Parameter</th>
          <th scope="col" class="figure">
            Worst / limit
          </th>
          <th scope="col" class="scale">
            <span>0</span>
            <span>{`+${nsFigure(spareNs)} ns`}</span>
          </th>
          <th scope="col" class="figure">
            Margin
          </th>
        </tr>
      </thead>
      <tbody>
        {margins.map(({ parameter, what, bound, limitNs, measuredNs, marginNs, pin, corner }) => {
          // Data may always be let go with the command, so a hold of 0 is not tight.
          const tone = marginNs < 0 ? 'error' : marginNs < TIGHT_NS && limitNs > 0 ? 'warning' : 'good';
          const lengthNs = Math.min(Math.abs(marginNs), WIDEST_NS);
          const bar = { left: percent(missedNs - (marginNs < 0 ? lengthNs : 0)), width: percent(lengthNs) };
          return (
            <tr title={`On ${pin}, in the corner "${corner}"`}>
              <th scope="row">
                <b>{parameter}</b>{' '}
                <span class="muted">
                  <Prose text={what} />
                </span>
              </th>
              <td class="figure mono">{`${nsFigure(measuredNs)} / ${bound === 'min' ? '≥' : '≤'}${nsFigure(limitNs)}`}</td>
              <td class="track">
                <i class={`tone-${tone} ${Math.abs(marginNs) > WIDEST_NS ? 'cut' : ''}`} style={bar} />
              </td>
              <td class={`figure mono tone-${tone}`}>
                {Number.isFinite(marginNs) ? `${marginNs > 0 ? '+' : ''}${nsFigure(marginNs)} ns` : 'none'}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
