import { MAX_IMAGE_BYTES } from '@mca-kit/diskette';
import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { makeOptionDiskette, OPTION_DISKETTE } from '../commands/downloads.ts';
import { downloadImage, openImage } from '../commands/images.tsx';
import { askForText, stateMenu } from '../commands/machine.tsx';
import { Explained, RuleName } from '../docs/rule-name.tsx';
import { cardFailure, isOn, isOutOfDate, modelsLeftOut, powerOn, runner, snapshot } from '../machine/client.ts';
import { openAt } from '../monaco/editor.ts';
import { cardOutput } from '../sandbox/output.ts';
import { Button, Callout, Icon, Prose, ToneIcon } from '../ui/controls.tsx';
import { type MenuItem, showMenu } from '../ui/menu.tsx';
import { attempt } from '../ui/notices.tsx';
import { pickFiles } from '../ui/transfer.ts';
import { changedImages, driveA, imageNamed, images } from '../workspace/images.ts';
import { insertImage } from '../workspace/open.ts';
import { workspace } from '../workspace/store.ts';
import { findFile } from '../workspace/workspace.ts';
import { CardOutput } from './card-output.tsx';
import { TouchKeys } from './touch-keys.tsx';
import './machine-console.css';

export function MachineConsole(): JSX.Element {
  const clock = useComputed(() => (isOn.value ? `${(snapshot.value?.seconds ?? 0).toFixed(1)} s` : 'Off'));
  const diskette = driveA.value;
  const image = imageNamed(diskette);
  return (
    <div class="machine-console stack">
      <TouchKeys />
      <div class="row">
        <Button
          label="Restart"
          look="outlined"
          title="Start afresh, with the cards as they are now"
          disabled={!isOn.value}
          onClick={() => attempt(powerOn)}
        />
        <Button
          label="Ctrl+Alt+Del"
          look="outlined"
          disabled={!runner.value}
          onClick={() => runner.peek()?.pressResetKeys()}
        />
        <span class="grow mono muted clock" title="Simulated time">
          {clock}
        </span>
      </div>
      <div class="row">
        <Button
          label="Paste"
          look="outlined"
          title="Type a text into the guest. On the screen, Ctrl+V does it too."
          disabled={!runner.value}
          onClick={askForText}
        />
        <Button label="Save or restore" look="outlined" onClick={(event) => showMenu(event, stateMenu())} />
      </div>
      <button
        type="button"
        class="button outlined drive"
        title="Choose a diskette, or drop an image on the page"
        onClick={(event) => showMenu(event, disketteMenu())}
      >
        <Icon name="save" />
        <span class="grow clip">
          Drive A: {diskette ?? 'empty'}
          {diskette !== undefined && !image && ' (not open)'}
        </span>
        {image && changedImages.value.includes(image) && <span class="unsaved" aria-hidden="true" title="Changed" />}
        <Icon name="chevron-down" />
      </button>
      <StoppedCard />
      <ChangedImages />
      {isOutOfDate.value && <Callout tone="warning">The cards have changed. Restart to use them.</Callout>}
      <ModelsLeftOut />
      <Events />
    </div>
  );
}

/** Whether or not they are still in a drive. */
function ChangedImages(): JSX.Element | null {
  if (changedImages.value.length === 0) return null;
  return (
    <Callout tone="warning">
      The guest's writes are only in this tab.
      {changedImages.value.map((image) => (
        <Button
          key={image.id}
          label={`Download ${image.name}`}
          title={image.name}
          look="outlined"
          onClick={() => downloadImage(image)}
        />
      ))}
    </Callout>
  );
}

function StoppedCard(): JSX.Element | null {
  if (!cardFailure.value) return null;
  const { message, blame } = cardFailure.value;
  const { name } = findFile(workspace.value, blame.file) ?? {};
  return (
    <div role="alert" class="card-failure">
      <Callout tone="error">
        {message}
        {name && <Button label={`Open ${name}`} look="outlined" onClick={() => openAt(name, blame.line)} />}
      </Callout>
    </div>
  );
}

function ModelsLeftOut(): JSX.Element {
  return (
    <>
      {modelsLeftOut.value.map(({ message, blame }) => (
        <Callout tone="info">
          Slot {blame.slot} acts on its ADF alone. {message}
        </Callout>
      ))}
    </>
  );
}

function Events(): JSX.Element | null {
  if (!snapshot.value && cardOutput.machine.value.length === 0) return null;
  const { log = [], findings = [] } = snapshot.value ?? {};
  return (
    <div class="scroll stack events">
      <section aria-label="Bus monitor">
        <h3 class="heading">Bus monitor</h3>
        {findings.map(({ severity, rule, message, advice, count }) => (
          <p class="event">
            <ToneIcon tone={severity} />
            <span>
              <RuleName name={rule} />
              {count > 1 && ` ×${count}`}: <Prose text={message} />{' '}
              <span class="muted advice">{advice && <Prose text={advice} />}</span>
            </span>
          </p>
        ))}
        {findings.length === 0 && <p class="muted">No findings.</p>}
      </section>
      {log.length > 0 && (
        <section aria-label="Start-up">
          <h3 class="heading">Start-up</h3>
          {log.map(({ tone, text }) => (
            <p class="event">
              <ToneIcon tone={tone} />
              <Explained text={text} />
            </p>
          ))}
        </section>
      )}
      <CardOutput source="machine" />
    </div>
  );
}

function insert(name: string | undefined): void {
  driveA.value = name;
}

function insertOptionDiskette(): void {
  openImage(OPTION_DISKETTE, makeOptionDiskette(), true);
}

function disketteMenu(): MenuItem[] {
  const diskettes = [...images.peek().values()].filter(({ bytes }) => bytes.length <= MAX_IMAGE_BYTES);
  const choose = async (): Promise<void> => {
    for (const file of await pickFiles(false)) await insertImage(file);
  };
  const inserted = imageNamed(driveA.peek());
  return [
    ...diskettes.map((image) => ({
      label: image.name,
      icon: image === inserted ? 'check' : undefined,
      detail: changedImages.peek().includes(image) ? 'changed' : undefined,
      run: () => insert(image.name),
    })),
    { label: 'Choose an image', icon: 'folder-opened', apart: true, run: () => attempt(choose) },
    { label: "This workspace's Option Diskette", icon: 'save', run: () => attempt(insertOptionDiskette) },
    {
      label: 'Download a copy',
      detail: 'with what was written',
      icon: 'desktop-download',
      apart: true,
      disabled: !inserted,
      run: () => inserted && downloadImage(inserted),
    },
    { label: 'Eject', icon: 'remove', disabled: !driveA.peek(), run: () => insert(undefined) },
  ];
}
