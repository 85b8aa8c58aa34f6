import type { Frame } from '@mca-kit/chips';
import { useComputed, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { pasteIntoGuest } from '../commands/machine.tsx';
import { frame, isOn, powerOn, runner, snapshot } from '../machine/client.ts';
import { isMuted } from '../machine/sound.ts';
import { Button } from '../ui/controls.tsx';
import { attempt } from '../ui/notices.tsx';
import { driveA } from '../workspace/images.ts';
import './display.css';

export function DisplayPanel(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const screenText = useComputed(() => (isOn.value ? snapshot.value?.screenText : ''));
  useSignalEffect(() => paint(canvas.current, frame.value));

  // The firmware asks for F1 after power-on and after a new diskette, and anywhere else F1 opens the browser's help.
  const occasion = useComputed(() => runner.value && [runner.value, driveA.value]).value;
  const atMount = useRef(occasion).current;
  useLayoutEffect(() => {
    if (occasion && occasion !== atMount && !document.activeElement?.closest('.editor-pane')) canvas.current?.focus();
  }, [occasion]);

  // A canvas is not editable, so the browser gives its paste to the document.
  useLayoutEffect(() => {
    const paste = ({ clipboardData }: ClipboardEvent): void => {
      if (document.activeElement === canvas.current)
        attempt(() => pasteIntoGuest(clipboardData?.getData('text') ?? ''));
    };
    document.addEventListener('paste', paste);
    return () => document.removeEventListener('paste', paste);
  }, []);

  const enlarge = async (): Promise<void> => {
    await canvas.current?.requestFullscreen();
    canvas.current?.focus();
  };

  return (
    <div class="display">
      <canvas
        ref={canvas}
        width={720}
        height={400}
        tabIndex={isOn.value ? 0 : -1}
        aria-label="Display and keyboard"
        onKeyDown={onKeyDown}
        onKeyUp={({ code }) => runner.peek()?.releaseKey(code)}
        onBlur={() => runner.peek()?.releaseAllKeys()}
      >
        <pre>{screenText}</pre>
      </canvas>
      {isOn.value ? (
        <p class="keyboard-hint row">
          <span class="grow clip when-away">{runner.value ? 'Click the screen to type' : 'Loading the machine…'}</span>
          <span class="grow clip when-typing">The machine has the keyboard. Shift+Esc gives it back.</span>
          <Button
            label={isMuted.value ? 'Unmute' : 'Mute'}
            icon={isMuted.value ? 'mute' : 'unmute'}
            look="icon-only"
            onClick={() => {
              isMuted.value = !isMuted.peek();
            }}
          />
          <Button label="Full screen" icon="screen-full" look="icon-only" onClick={() => attempt(enlarge)} />
        </p>
      ) : (
        <div class="switched-off stack">
          <p>The machine is off. It will boot with the cards that are in the slots.</p>
          <Button label="Switch it on" icon="play" look="primary" onClick={() => attempt(powerOn)} />
        </div>
      )}
    </div>
  );
}

function paint(canvas: HTMLCanvasElement | null, picture: Frame | undefined): void {
  if (!canvas) return;
  const { width, height } = picture ?? canvas;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d');
  if (picture) context?.putImageData(new ImageData(picture.rgba, width, height), 0, 0);
  else context?.clearRect(0, 0, width, height);
}

function onKeyDown(event: KeyboardEvent): void {
  const { code, key, shiftKey, ctrlKey, altKey, metaKey } = event;
  const isPaste = ctrlKey && !shiftKey && !altKey && key.toLowerCase() === 'v';
  if (!isOn.peek() || metaKey || isPaste) return;
  event.preventDefault();
  // The guest needs Tab, so another key has to lead out.
  if (key === 'Escape' && shiftKey) {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.querySelector<HTMLElement>('.keyboard-hint button')?.focus();
  } else {
    const [capsLock, altGraph] = ['CapsLock', 'AltGraph'].map((modifier) => event.getModifierState(modifier));
    runner.peek()?.pressKey({ code, key, capsLock, altGraph });
  }
}
