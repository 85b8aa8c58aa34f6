import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import './tabs.css';

export interface Tab<Id extends string> {
  readonly id: Id;
  readonly content: ComponentChildren;
  readonly title?: string;
  /** Stands at the tab's right, outside what selects it. */
  readonly after?: ComponentChildren;
}

interface TabsProps<Id extends string> {
  readonly label: string;
  readonly tabs: readonly Tab<Id>[];
  readonly selected: Id | undefined;
  /** Controls at the end of the strip. */
  readonly children?: ComponentChildren;
  onSelect(id: Id): void;
}

const STEPS: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1 };

/** A strip of tabs: one stop for the Tab key, and the arrow keys within it. */
export function Tabs<Id extends string>({ label, tabs, selected, children, onSelect }: TabsProps<Id>): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  const prefix = useId();
  useLayoutEffect(() => {
    const tab = list.current?.querySelector<HTMLElement>('[aria-selected="true"]');
    if (!list.current || !tab?.parentElement) return undefined;
    if (list.current.contains(document.activeElement)) tab.focus();
    // The strip narrows beside the machine, and a tab widens when it gains a badge.
    const observer = new ResizeObserver(() => tab.parentElement?.scrollIntoView({ block: 'nearest' }));
    for (const watched of [list.current, tab.parentElement]) observer.observe(watched);
    return () => observer.disconnect();
  }, [selected]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!(event.key in STEPS)) return;
    const next = tabs.findIndex(({ id }) => id === selected) + STEPS[event.key];
    onSelect(tabs[(next + tabs.length) % tabs.length].id);
  };

  const onWheel = ({ deltaY }: WheelEvent): void => list.current?.scrollBy({ left: deltaY });

  return (
    <div class="tabs">
      {/* A tab list may hold nothing but tabs, so it owns them from outside the strip, which has other buttons. */}
      {tabs.length > 0 && (
        <div role="tablist" aria-label={label} aria-owns={tabs.map((_, index) => `${prefix}-${index}`).join(' ')} />
      )}
      <div class="strip" ref={list} onWheel={onWheel}>
        {tabs.map(({ id, content, title, after }, index) => (
          <div class="tab" key={id}>
            <button
              id={`${prefix}-${index}`}
              type="button"
              role="tab"
              title={title}
              aria-selected={id === selected}
              tabIndex={id === selected ? 0 : -1}
              onClick={() => onSelect(id)}
              onKeyDown={onKeyDown}
            >
              {content}
            </button>
            {after}
          </div>
        ))}
      </div>
      {children}
    </div>
  );
}
