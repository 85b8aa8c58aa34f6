import { type Signal, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import './splitter.css';

/** Undefined until the user sets it: the pane's style sheet then sizes it, and it follows the window. */
export type PaneSize = Signal<number | undefined>;

interface SplitterProps {
  readonly label: string;
  readonly orientation: 'vertical' | 'horizontal';
  /** The size of the pane that follows the splitter: to its right, or below it. */
  readonly sizePx: PaneSize;
}

const SMALLEST_PX = 80;
const KEY_STEPS_PX: Record<string, number> = { ArrowLeft: 24, ArrowUp: 24, ArrowRight: -24, ArrowDown: -24 };

export function usePaneSize(): PaneSize {
  return useSignal<number | undefined>();
}

export function Splitter({ label, orientation, sizePx }: SplitterProps): JSX.Element {
  const ref = useRef<HTMLHRElement>(null);
  const vertical = orientation === 'vertical';
  const pane = (): HTMLElement => ref.current?.nextElementSibling as HTMLElement;
  useLayoutEffect(() => {
    pane().style.flexBasis = sizePx.value === undefined ? '' : `${sizePx.value}px`;
  }, [sizePx.value]);
  const percent = useSignal(50);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => {
      const size = vertical ? 'clientWidth' : 'clientHeight';
      percent.value = Math.round((100 * target[size]) / (target.parentElement?.[size] || 1));
    });
    observer.observe(pane());
    return () => observer.disconnect();
  }, [vertical]);

  const onPointerMove = (event: PointerEvent): void => {
    if (!ref.current?.hasPointerCapture(event.pointerId)) return;
    const { right, bottom } = pane().getBoundingClientRect();
    sizePx.value = Math.max(SMALLEST_PX, vertical ? right - event.clientX : bottom - event.clientY);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (!(key in KEY_STEPS_PX)) return;
    sizePx.value = Math.max(SMALLEST_PX, (vertical ? pane().offsetWidth : pane().offsetHeight) + KEY_STEPS_PX[key]);
  };

  return (
    <hr
      ref={ref}
      class="splitter"
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuenow={percent}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
