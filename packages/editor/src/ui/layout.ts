import { batch, type Signal, signal } from '@preact/signals';

export type SideTab = 'resources' | 'pos' | 'setup' | 'solver' | 'verify' | 'bench' | 'machine' | 'vcd';

/** A narrow window has room for one of these. `both` is the text above the view. */
export type Pane = 'slots' | 'text' | 'both' | 'view';

function follow(query: string): Signal<boolean> {
  const media = matchMedia(query);
  const matches = signal(media.matches);
  media.addEventListener('change', () => {
    matches.value = media.matches;
  });
  return matches;
}

/** The style sheets have the same widths. */
export const isNarrow: Signal<boolean> = follow('(width < 900px)');
export const isPhone: Signal<boolean> = follow('(width < 560px), (width < 900px) and (height < 500px)');

/** What stands beside the text. */
export const sideTab: Signal<SideTab> = signal('resources');

export const pane: Signal<Pane> = signal(isPhone.peek() ? 'text' : 'both');

/** Brings a part into view, if it is not. */
export function showPane(wanted: Pane): void {
  if (pane.peek() !== 'both' || wanted === 'slots') pane.value = wanted;
}

export function showSideTab(tab: SideTab): void {
  batch(() => {
    sideTab.value = tab;
    // These two need the whole height.
    if (isNarrow.peek() && (tab === 'machine' || tab === 'vcd')) pane.value = 'view';
    else if (isNarrow.peek()) showPane('view');
  });
}
