import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from './controls.tsx';
import './menu.css';

export interface MenuItem {
  readonly label: string;
  readonly icon?: string;
  readonly detail?: string;
  readonly disabled?: boolean;
  /** Draws a line above the item. */
  readonly apart?: boolean;
  run(): void;
}

interface OpenMenu {
  readonly anchor: HTMLElement;
  readonly items: readonly MenuItem[];
}

const MARGIN_PX = 4;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

const openMenu: Signal<OpenMenu | undefined> = signal();

/** Opens a menu at the element that handles the event. */
export function showMenu(event: Event, items: readonly MenuItem[]): void {
  openMenu.value = { anchor: event.currentTarget as HTMLElement, items };
}

export function MenuHost(): JSX.Element | null {
  return openMenu.value ? <Menu {...openMenu.value} /> : null;
}

function Menu({ anchor, items }: OpenMenu): JSX.Element {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const menu = ref.current;
    if (!menu) return;
    const { left, top, bottom } = anchor.getBoundingClientRect();
    const fitsBelow = bottom + menu.offsetHeight + MARGIN_PX <= innerHeight;
    menu.style.left = `${Math.min(left, innerWidth - menu.offsetWidth - MARGIN_PX)}px`;
    menu.style.top = `${fitsBelow ? bottom : Math.max(MARGIN_PX, top - menu.offsetHeight)}px`;
    (menu.querySelector<HTMLElement>('button:enabled') ?? menu).focus();
  }, [anchor]);

  const close = (): void => {
    anchor.focus();
    openMenu.value = undefined;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') close();
    if (!(event.key in STEPS)) return;
    const buttons = [...(ref.current?.querySelectorAll<HTMLElement>('button:enabled') ?? [])];
    const next = buttons.indexOf(event.target as HTMLElement) + STEPS[event.key];
    buttons.at(next % buttons.length)?.focus();
    event.preventDefault();
  };
  const onFocusOut = (event: FocusEvent): void => {
    if (!ref.current?.contains(event.relatedTarget as Node)) openMenu.value = undefined;
  };

  return (
    <div class="menu" role="menu" tabIndex={-1} ref={ref} onKeyDown={onKeyDown} onFocusOut={onFocusOut}>
      {items.map(({ label, icon, detail, disabled, apart, run }) => (
        <button
          type="button"
          role="menuitem"
          class={apart ? 'apart' : undefined}
          disabled={disabled}
          // Safari gives a pressed button no focus, which would close the menu before the click.
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => {
            close();
            run();
          }}
        >
          <Icon name={icon ?? 'blank'} />
          <span class="grow clip">{label}</span>
          <span class="muted clip">{detail}</span>
        </button>
      ))}
    </div>
  );
}
