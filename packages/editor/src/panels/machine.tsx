import type { JSX } from 'preact';
import { Splitter, usePaneSize } from '../ui/splitter.tsx';
import { DisplayPanel } from './display.tsx';
import { MachineConsole } from './machine-console.tsx';
import { Waveform } from './waveform.tsx';
import './machine.css';

export function MachinePanel(): JSX.Element {
  const waveformPx = usePaneSize();
  return (
    <div class="machine">
      <div class="desk">
        <DisplayPanel />
        <MachineConsole />
      </div>
      <Splitter label="Height of the waveform" orientation="horizontal" sizePx={waveformPx} />
      <Waveform />
    </div>
  );
}
