import { formatId, isAdapterName } from '@mca-kit/adf-parser';
import { MACHINE_NAMES, MACHINES, type ModelName, type SlotType } from '@mca-kit/pos-sim';
import { isPlanarFile } from '@mca-kit/system';
import { type Signal, signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { fileReport, report } from '../analysis/client.ts';
import type { SlotState } from '../analysis/report.ts';
import { Button, Icon, type MessageKind, SlotChip, ToneIcon } from '../ui/controls.tsx';
import { showMenu } from '../ui/menu.tsx';
import { baseName } from '../workspace/file.ts';
import { selectFile, update, workspace } from '../workspace/store.ts';
import {
  adfsOf,
  SLOT_NUMBERS,
  setMachine,
  setPlanar,
  slotsHolding,
  type WorkspaceCard,
} from '../workspace/workspace.ts';
import { cardMenu, type Grip, handleCardKey, insertMenu, placeCard, removeCard } from './slot-actions.ts';
import './slots.css';

const STATES: Record<SlotState, readonly [MessageKind, string]> = {
  enabled: ['good', 'Enabled'],
  disabled: ['error', 'Disabled'],
  faulty: ['error', 'Bad ADF'],
  missing: ['error', 'No ADF'],
};

const NO_SLOT = 0;

const dragged: Signal<Grip | undefined> = signal();
const dropSlot: Signal<number | undefined> = signal();

export function Slots(): JSX.Element {
  const { machine, slots } = workspace.value;
  const files = adfsOf(workspace.value);
  const board = workspace.value.board && report.value.board;
  const loose = files.filter(
    ({ name }) => isAdapterName(baseName(name)) && slotsHolding(workspace.value, name).length === 0,
  );
  const planars = files.filter(({ name }) => name === board?.file || isPlanarFile({ name: baseName(name) }));
  const connectors = (board ?? MACHINES[machine]).slots;
  const pickMachine = (event: Event): void => {
    const { value, selectedIndex } = event.currentTarget as HTMLSelectElement;
    if (selectedIndex < MACHINE_NAMES.length) update(setMachine, value as ModelName);
    else update(setPlanar, value);
  };

  return (
    <nav class="slots" aria-label="Slots">
      <select class="field" aria-label="Machine" value={board?.file ?? machine} onChange={pickMachine}>
        {MACHINE_NAMES.map((name) => (
          <option value={name}>{MACHINES[name].title.replace('PS/2 ', '')}</option>
        ))}
        {planars.map(({ name }) => (
          <option value={name}>Board of {name}</option>
        ))}
      </select>
      <ol class="plain-list">
        {SLOT_NUMBERS.filter((slot) => connectors[slot - 1] || slots[slot]).map((slot) => (
          <Slot slot={slot} connector={connectors[slot - 1]} />
        ))}
      </ol>
      <section
        class="bench"
        aria-label="Not in a slot"
        {...dropTarget(NO_SLOT, (grip) => grip.slot && removeCard(grip.slot))}
      >
        <h2 class="heading">Not in a slot</h2>
        {loose.map(({ name }) => (
          <CardFace key={name} grip={{ file: name }} title={fileReport(name)?.cardName || name}>
            <span class="clip">{name}</span>
          </CardFace>
        ))}
        {loose.length === 0 && <p class="muted">Drag a card here to take it out.</p>}
      </section>
    </nav>
  );
}

/** A slot that the board lacks is shown for as long as a card is in it. */
function Slot({ slot, connector }: { slot: number; connector?: SlotType }): JSX.Element {
  const card = workspace.value.slots[slot];
  const kind = connector ? `${connector.width}-bit${connector.videoExtension ? ', video' : ''}` : 'not on this board';
  return (
    <li class="slot" data-slot={slot} {...dropTarget(slot, (grip) => placeCard(grip, slot))}>
      <SlotChip slot={slot} />
      {card ? (
        <InsertedCard slot={slot} card={card} />
      ) : (
        <button
          type="button"
          class="vacancy row muted"
          aria-label={`Slot ${slot}, empty, ${kind}: put a card in`}
          onClick={(event) => showMenu(event, insertMenu(slot))}
        >
          <Icon name="add" />
          <span class="grow">Empty</span> {kind}
        </button>
      )}
      <span class="connector" title={kind}>
        <i class={connector?.videoExtension ? 'video' : 'video absent'} />
        <i class={connector ? 'narrow' : 'narrow absent'} />
        <i class={connector?.width === 32 ? 'wide' : 'wide absent'} />
      </span>
    </li>
  );
}

function InsertedCard({ slot, card }: { slot: number; card: WorkspaceCard }): JSX.Element {
  const outcome = report.value.slots.find((other) => other.slot === slot);
  const [tone, state] = outcome ? STATES[outcome.state] : [];
  return (
    <CardFace grip={{ slot, file: card.file }} title={outcome?.name || card.file || card.builtIn || ''}>
      {tone && <ToneIcon tone={tone} />}
      <span class={`clip tone-${tone}`}>{state}</span>
      {Object.keys(card.choices).length > 0 && (
        <span class="codicon codicon-pinned" role="img" aria-label="set by hand" title="It has settings made by hand" />
      )}
      {outcome && outcome.state !== 'missing' && <span class="mono">{formatId(outcome.id)}</span>}
    </CardFace>
  );
}

function CardFace({ grip, title, children }: { grip: Grip; title: string; children: ComponentChildren }): JSX.Element {
  const isActive = grip.file !== undefined && grip.file === workspace.value.activeFile;
  const where = grip.slot ? `slot ${grip.slot}` : title;
  const startDrag = (event: DragEvent): void => {
    dragged.value = grip;
    event.dataTransfer?.setData('application/x-mca-card', title);
  };
  const endDrag = (): void => {
    dragged.value = undefined;
    dropSlot.value = undefined;
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: Firefox drags no button; the buttons inside take the keys
    <div class={isActive ? 'card active' : 'card'} draggable onDragStart={startDrag} onDragEnd={endDrag}>
      <button
        type="button"
        class="face"
        data-file={grip.file}
        title={`${title}\nDrag it, or press 1 to 8 to move it and Delete to take it out.`}
        onClick={() => grip.file && selectFile(grip.file)}
        onKeyDown={(event) => handleCardKey(event, grip)}
      >
        <b class="clip">{title}</b>
        <span class="row muted">{children}</span>
      </button>
      <Button
        label={`Move ${where}`}
        icon="kebab-vertical"
        look="icon-only"
        onClick={(event) => showMenu(event, cardMenu(grip))}
      />
    </div>
  );
}

function dropTarget(slot: number, drop: (grip: Grip) => void): Record<string, unknown> {
  return {
    'data-drop': dropSlot.value === slot || undefined,
    onDragOver(event: DragEvent): void {
      if (!dragged.peek()) return;
      event.preventDefault();
      dropSlot.value = slot;
    },
    onDrop(): void {
      const grip = dragged.peek();
      dragged.value = undefined;
      dropSlot.value = undefined;
      if (grip) drop(grip);
    },
  };
}
