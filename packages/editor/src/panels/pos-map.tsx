import { hexDigits } from '@mca-kit/sim';
import { useComputed, useSignal, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { analyser, report } from '../analysis/client.ts';
import type { ByteView, FieldView, ItemView, PosView } from '../analysis/pos-view.ts';
import { reveal } from '../monaco/editor.ts';
import { hueStyle, Icon } from '../ui/controls.tsx';
import { attempt } from '../ui/notices.tsx';
import { activeFile } from '../workspace/store.ts';
import './pos-map.css';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** Items are told apart by letter as well as by colour. */
function letterOf(item: number): string {
  return LETTERS[item] ?? String(item + 1);
}

export function PosMap(): JSX.Element {
  const view = useSignal<PosView | undefined>();
  const name = useComputed(() => activeFile.value?.name);
  useSignalEffect(() => {
    const file = report.value.files.find((each) => each.name === name.value);
    attempt(async () => {
      view.value = await (file && analyser.posView(file.name));
    });
  });

  if (!view.value) return <p class="padded muted">{!name.value && 'Open an ADF to see its POS bits.'}</p>;
  const { slot, bytes, items } = view.value;
  return (
    <div class="pos-map padded stack">
      <p class="muted">
        {slot ? `What POST writes to the card in slot ${slot}.` : 'Put this card in a slot to see the values too.'}
      </p>
      {bytes.map((byte) => (
        <Register byte={byte} />
      ))}
      {items.map((item, index) => (
        <ItemTable item={item} index={index} />
      ))}
    </div>
  );
}

function Register({ byte }: { byte: ByteView }): JSX.Element {
  const { index, port, value, fields } = byte;
  return (
    <section aria-label={`pos[${index}]`}>
      <h3 class="row">
        <span class="mono">pos[{index}]</span>
        <span class="grow muted">{port}</span>
        {value !== undefined && <span class="mono">{hexDigits(value, 2)}h</span>}
      </h3>
      <div class="register">
        {fields.map((field) => (
          <Field field={field} value={value} />
        ))}
      </div>
    </section>
  );
}

function Field({ field, value }: { field: FieldView; value: number | undefined }): JSX.Element {
  const { bits, role, items, label, location } = field;
  const style = { ...hueStyle(role === 'item' ? items[0] + 1 : 0), gridColumn: `span ${bits.length}` };
  return (
    <button
      type="button"
      class={`bit-field ${role}`}
      style={style}
      title={label}
      tabIndex={location ? 0 : -1}
      aria-disabled={!location}
      onClick={() => location && reveal(location)}
    >
      <span class="bits mono">
        {bits.map((bit) => (
          <span>
            <small>{bit}</small>
            {value === undefined ? '·' : (value >> bit) & 1}
          </span>
        ))}
      </span>
      <span class="owner">
        {role === 'clash' && <Icon name="warning" />}
        {items.length > 0 && <b>{items.map(letterOf).join('+')} </b>}
        {(items.length === 0 || bits.length > 1) && label}
      </span>
    </button>
  );
}

function ItemTable({ item, index }: { item: ItemView; index: number }): JSX.Element {
  return (
    <section class="item" style={hueStyle(index + 1)} aria-label={item.prompt}>
      <h3 class="row">
        <span class="chip">{letterOf(index)}</span>
        <button type="button" class="grow clip" onClick={() => reveal(item.location)}>
          <b>{item.prompt}</b>
        </button>
        <span class="muted clip">{item.bits}</span>
      </h3>
      <div class="choices">
        {item.choices.map(({ name, digits, resources, isChosen, location }) => (
          <button
            type="button"
            class={isChosen ? 'chosen' : undefined}
            title={resources}
            onClick={() => reveal(location)}
          >
            <span>
              {isChosen && (
                <span role="img" aria-label="set">
                  ✓
                </span>
              )}
            </span>
            <span class="mono">{digits}</span>
            <span class="clip">{name}</span>
            <span class="clip muted">{resources}</span>
          </button>
        ))}
      </div>
      {item.unselected.length > 0 && (
        <p class="muted unselected">
          No choice selects <span class="mono">{item.unselected.join(', ')}</span>
        </p>
      )}
    </section>
  );
}
