import type { ComponentChildren, JSX } from 'preact';
import { Button } from '../ui/controls.tsx';
import { download } from '../ui/transfer.ts';
import { WaveformPlot } from './plot.tsx';
import type { Viewport } from './viewport.ts';
import './viewer.css';

interface ViewerProps {
  /** The controls at the start of its bar. */
  readonly children: ComponentChildren;
  readonly viewport?: Viewport;
  /** What Export VCD saves. */
  readonly file?: { readonly name: string; readonly vcd: string };
  /** Shown while there is no viewport. */
  readonly nothing?: ComponentChildren;
}

/** A plot under its bar of controls. */
export function WaveformViewer({ children, viewport, file, nothing }: ViewerProps): JSX.Element {
  return (
    <section class="waveform" aria-label="Waveform">
      <header class="row">
        {children}
        {viewport && <ViewButtons viewport={viewport} file={file} />}
      </header>
      {viewport ? <WaveformPlot viewport={viewport} /> : <p class="nothing muted">{nothing}</p>}
    </section>
  );
}

function ViewButtons({ viewport, file }: Pick<ViewerProps, 'file'> & { viewport: Viewport }): JSX.Element {
  const { recording, presentation } = viewport;
  const home = presentation.breach ? 'fault' : presentation.zeroName ? 'trigger' : 'start';
  return (
    <span class="row view-buttons">
      <Button
        label="Zoom in"
        title="Zoom in (+, or Ctrl and the wheel)"
        icon="zoom-in"
        look="icon-only"
        onClick={() => viewport.zoom(1)}
      />
      <Button
        label="Zoom out"
        title="Zoom out (−)"
        icon="zoom-out"
        look="icon-only"
        onClick={() => viewport.zoom(-1)}
      />
      <Button
        label="Show the whole capture"
        icon="screen-full"
        look="icon-only"
        onClick={() => viewport.show(recording.whole)}
      />
      <Button
        label={`Back to the ${home}`}
        icon="target"
        look="icon-only"
        onClick={() => viewport.show(recording.focus)}
      />
      {file && (
        <Button
          label="Export VCD"
          icon="desktop-download"
          look="icon-only"
          onClick={() => download(file.name, file.vcd)}
        />
      )}
    </span>
  );
}
