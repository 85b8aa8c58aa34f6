import type { JSX } from 'preact';
import { Button, Callout } from '../ui/controls.tsx';
import { showSideTab } from '../ui/layout.ts';
import { openedVcd } from '../waveform/opened-file.ts';
import { WaveformViewer } from '../waveform/viewer.tsx';

function close(): void {
  showSideTab('machine');
  openedVcd.value = undefined;
}

export function VcdFile(): JSX.Element | null {
  if (!openedVcd.value) return null;
  const { name, viewport, shortfall } = openedVcd.value;
  return (
    <div class="filling">
      {shortfall && <Callout tone="warning">{`${name}: ${shortfall}`}</Callout>}
      <WaveformViewer viewport={viewport}>
        <b class="clip">{name}</b>
        <Button label={`Close ${name}`} icon="close" look="icon-only" onClick={close} />
        <input
          class="field"
          type="search"
          aria-label="Find signals"
          placeholder="Find signals"
          value={viewport.filter.value}
          onInput={(event) => {
            viewport.filter.value = event.currentTarget.value;
          }}
        />
      </WaveformViewer>
    </div>
  );
}
