import type { Signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';

export type MessageKind = 'error' | 'warning' | 'info' | 'good';

/** Each tone has a shape as well as a colour. */
const TONE_ICONS: Record<MessageKind, string> = { error: 'error', warning: 'warning', info: 'info', good: 'pass' };

/** A glyph of the icon font that comes with Monaco. */
export function Icon({ name }: { name: string }): JSX.Element {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

export function ToneIcon({ tone }: { tone: MessageKind }): JSX.Element {
  return <span class={`codicon codicon-${TONE_ICONS[tone]} tone-${tone}`} role="img" aria-label={tone} />;
}

export function Callout({ tone, children }: { tone: MessageKind; children: ComponentChildren }): JSX.Element {
  return (
    <div class={`callout ${tone}`}>
      <ToneIcon tone={tone} />
      <div class="grow">{children}</div>
    </div>
  );
}

/** A sentence in which a range such as 300h-31Fh, or a signal such as -CMD, is never broken at its hyphen. */
export function Prose({ text }: { text: string }): JSX.Element {
  const parts = text.split(/(\b[\dA-F]{1,8}h-[\dA-F]{1,8}h|\B-[A-Z][A-Z\d]+)/);
  return <>{parts.map((part, index) => (index % 2 ? <span class="unbroken">{part}</span> : part))}</>;
}

interface ButtonProps {
  readonly label: string;
  readonly icon?: string;
  /** `icon-only` keeps the label for the tooltip and for screen readers. */
  readonly look?: 'primary' | 'outlined' | 'destructive' | 'icon-only';
  readonly title?: string;
  readonly disabled?: boolean;
  /** For one that stays down while what it shows is open. */
  readonly isPressed?: boolean;
  onClick(event: MouseEvent): void;
}

export function Button({ label, icon, look, title, disabled, isPressed, onClick }: ButtonProps): JSX.Element {
  const bare = look === 'icon-only';
  return (
    <button
      type="button"
      class={`button ${look ?? ''}`}
      title={title ?? (bare ? label : undefined)}
      aria-label={bare ? label : undefined}
      aria-pressed={isPressed}
      disabled={disabled}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {!bare && label}
    </button>
  );
}

export function Checkbox({
  label,
  title,
  state,
}: {
  label: string;
  title?: string;
  state: Signal<boolean>;
}): JSX.Element {
  return (
    <label class="checkbox row" title={title}>
      <input
        type="checkbox"
        checked={state.value}
        onChange={(event) => {
          state.value = event.currentTarget.checked;
        }}
      />
      {label}
    </label>
  );
}

const HUES = 8;

/** Sets `--hue` for the owner with this number: 1 to 8 in turn, and grey for 0. */
export function hueStyle(owner: number): Record<string, string> {
  return { '--hue': `var(--hue-${owner === 0 ? 0 : ((owner - 1) % HUES) + 1})` };
}

/** A slot's number in its colour. Slot 0 is the system board. */
export function SlotChip({ slot, title }: { slot: number; title?: string }): JSX.Element {
  return (
    <span class="chip" style={hueStyle(slot)} title={title ?? (slot === 0 ? 'System board' : `Slot ${slot}`)}>
      {slot === 0 ? 'B' : slot}
    </span>
  );
}
