// What an owner sets by hand on an ISA or EISA board: the cards' jumpers, and the board's memory and switches.
import type { IsaMachineDescription, IsaSwitches } from '@mca-kit/machines';
import type { JSX } from 'preact';
import { report } from '../analysis/client.ts';
import type { JumperReport } from '../analysis/report.ts';
import { DocsLink } from '../docs/rule-name.tsx';
import { Button, Callout, SlotChip, ToneIcon } from '../ui/controls.tsx';
import { showSideTab } from '../ui/layout.ts';
import { update, workspace } from '../workspace/store.ts';
import { isaMachineOf, setChoices, setSwitch } from '../workspace/workspace.ts';
import './jumpers.css';

const SWITCH_TITLES: Readonly<Record<keyof IsaSwitches, string>> = {
  monochrome: 'Monochrome display',
  keyLock: 'Keyboard locked',
  startSlow: 'Start at the low speed',
  lowSpeed8Mhz: 'Low speed of 8 MHz, not 6',
  boardVideoRom: "The board's ROM answers at C0000h",
  cacheSlotRam: "Cache a card's RAM from 512 to 640 KB",
  rom128Kb: '128 KB of ROM',
  base640Kb: '640 KB of base memory, not 512',
  relocate384Kb: 'Move the other 384 KB to extended memory',
  clock25Mhz: '25 MHz, not 33',
  cacheModule: 'Cache module fitted',
  cache128Kb: '128 KB of cache, not 64',
  factoryTest: 'Factory test: POST repeats',
};

export function OnlyForChannel({ what }: { what: string }): JSX.Element {
  return (
    <div class="padded">
      <Callout tone="info">
        <p>{`${what} only for Micro Channel. On the ${isaMachineOf(workspace.value)?.title}, jumpers set a card's choices.`}</p>
        <Button label="Show the jumpers" look="outlined" onClick={() => showSideTab('setup')} />
      </Callout>
    </div>
  );
}

export function Jumpers(): JSX.Element {
  const machine = isaMachineOf(workspace.value);
  const { isa, slots } = report.value;
  return (
    <div class="jumpers padded stack">
      <p class="muted">
        Setup is only for Micro Channel. Here each item of an ADF is a jumper.{' '}
        <DocsLink page="porting.md#one-card-on-any-board">How they are set</DocsLink>
      </p>
      {isa?.cards.map(({ slot, jumpers }) => (
        <section key={slot} aria-label={`Slot ${slot}`}>
          <h3 class="row">
            <SlotChip slot={slot} /> {slots.find((each) => each.slot === slot)?.name}
          </h3>
          {jumpers.map((jumper) => (
            <Jumper key={jumper.prompt} slot={slot} jumper={jumper} />
          ))}
          {jumpers.length === 0 && <p class="muted">It has no jumpers.</p>}
        </section>
      ))}
      {machine && <Board machine={machine} />}
    </div>
  );
}

function Jumper({ slot, jumper }: { slot: number; jumper: JumperReport }): JSX.Element {
  const { prompt, chosen, pinnedAs, pinnedTo, choices, claims, clashes } = jumper;
  const set = (event: Event): void => {
    const choice = choices[(event.currentTarget as HTMLSelectElement).selectedIndex - 1];
    const { [pinnedAs ?? prompt]: _, ...others } = workspace.peek().slots[slot]?.choices ?? {};
    update(setChoices, slot, choice ? { ...others, [pinnedAs ?? prompt]: choice.name } : others);
  };
  const isRefused = chosen === undefined && choices.length > 0;
  return (
    <div class="jumper">
      <label>
        <span>{prompt}</span>
        <select class="field" value={choices.findIndex(({ name }) => name === pinnedTo)} onChange={set}>
          <option value={-1}>
            {pinnedAs === undefined && chosen !== undefined ? `Automatic: ${chosen}` : 'Automatic'}
          </option>
          {choices.map(({ name, isPossible }, index) => (
            <option value={index} disabled={!isPossible}>
              {isPossible ? name : `${name} (not in this slot)`}
            </option>
          ))}
        </select>
      </label>
      <span class="row muted">
        {(clashes || isRefused) && <ToneIcon tone="error" />}
        {isRefused ? 'It cannot be set' : `${claims}${clashes ? ': a clash' : ''}`}
      </span>
    </div>
  );
}

function Board({ machine }: { machine: IsaMachineDescription }): JSX.Element {
  const { memoryMb = machine.defaultMemoryMb, switches } = workspace.value;
  const setMemory = (event: Event): void => {
    const size = Number((event.currentTarget as HTMLSelectElement).value);
    update((rest) => ({ ...rest, memoryMb: size }));
  };
  return (
    <section aria-label="Board">
      <h3 class="row">
        <SlotChip slot={0} /> {machine.title}
      </h3>
      <div class="jumper">
        <label>
          <span>Memory</span>
          <select class="field" value={memoryMb} onChange={setMemory}>
            {machine.memorySizesMb.map((size) => (
              <option value={size}>{`${size} MB`}</option>
            ))}
          </select>
        </label>
      </div>
      {(Object.keys(machine.switches) as (keyof IsaSwitches)[]).map((name) => (
        <label key={name} class="checkbox row">
          <input
            type="checkbox"
            checked={switches?.[name] ?? machine.switches[name]}
            onChange={(event) => update(setSwitch, name, event.currentTarget.checked)}
          />
          {SWITCH_TITLES[name]}
        </label>
      ))}
    </section>
  );
}
