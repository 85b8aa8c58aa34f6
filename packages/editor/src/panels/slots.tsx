import { formatId, isAdapterName } from '@mca-kit/adf-parser';
import { ISA_MACHINE_NAMES, ISA_MACHINES, type IsaSlot } from '@mca-kit/machines';
import { MACHINE_NAMES, MACHINES, type SlotType } from '@mca-kit/pos-sim';
import { capitalised } from '@mca-kit/sim';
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
  machineNamed,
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
  jumpered: ['good', 'Jumpered'],
  clashing: ['error', 'Clashes'],
  refused: ['error', 'Refused'],
  disk: ['info', 'As an AT disk'],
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
  const connectors = (board ?? machineNamed(machine)).slots;
  const pickMachine = (event: Event): void => {
    const { value, selectedIndex } = event.currentTarget as HTMLSelectElement;
    const name = [...MACHINE_NAMES, ...ISA_MACHINE_NAMES][selectedIndex];
    if (name) update(setMachine, name);
    else update(setPlanar, value);
  };

  return (
    <nav class="slots" aria-label="Slots">
      <select class="field" aria-label="Machine" value={board?.file ?? machine} onChange={pickMachine}>
        {MACHINE_NAMES.map((name) => (
          <option value={name}>{MACHINES[name].title.replace('PS/2 ', '')}</option>
        ))}
        <optgroup label="ISA and EISA">
          {ISA_MACHINE_NAMES.map((name) => (
            <option value={name}>{ISA_MACHINES[name].title}</option>
          ))}
        </optgroup>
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
function Slot({ slot, connector }: { slot: number; connector?: SlotType | IsaSlot }): JSX.Element {
  const card = workspace.value.slots[slot];
  const isIsa = connector && !('videoExtension' in connector);
  const hasVideo = connector && 'videoExtension' in connector && connector.videoExtension;
  const width = isIsa && connector.width === 32 ? 'EISA' : `${connector?.width}-bit`;
  const kind = connector ? `${width}${hasVideo ? ', video' : ''}` : 'not on this board';
  const stock = isIsa && report.value.isa?.stockSlots[slot];
  return (
    <li class="slot" data-slot={slot} {...dropTarget(slot, (grip) => placeCard(grip, slot))}>
      <SlotChip slot={slot} />
      {card ? (
        <InsertedCard slot={slot} card={card} />
      ) : (
        <button
          type="button"
          class="vacancy row muted"
          aria-label={`Slot ${slot}, ${stock || 'empty'}, ${kind}: put a card in`}
          title={stock ? `The kit's ${stock}. It moves to a free slot if you put a card here.` : undefined}
          onClick={(event) => showMenu(event, insertMenu(slot))}
        >
          <Icon name={stock ? 'circuit-board' : 'add'} />
          <span class="grow clip">{stock ? capitalised(stock) : 'Empty'}</span> {kind}
        </button>
      )}
      <span class={isIsa ? 'connector isa' : 'connector'} title={kind}>
        {!isIsa && <i class={hasVideo ? 'video' : 'video absent'} />}
        <i class={connector ? 'narrow' : 'narrow absent'} />
        <i class={connector && connector.width > (isIsa ? 8 : 16) ? 'wide' : 'wide absent'} />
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
