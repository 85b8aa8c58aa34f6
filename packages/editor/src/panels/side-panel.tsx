import type { JSX } from 'preact';
import { type SideTab, showSideTab, sideTab } from '../ui/layout.ts';
import { lazyView } from '../ui/lazy.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import { openedVcd } from '../waveform/opened-file.ts';
import { MachinePanel } from './machine.tsx';
import { PosMap } from './pos-map.tsx';
import { ResourceMap } from './resource-map.tsx';
import { SetupScreen } from './setup-screen.tsx';
import { Solver } from './solver.tsx';
import { VcdFile } from './vcd-file.tsx';
import './side-panel.css';

interface Panel extends Tab<SideTab> {
  readonly content: string;
  View(): JSX.Element | null;
}

const PANELS: readonly Panel[] = [
  { id: 'resources', content: 'Resources', title: 'Who holds which ports, memory and levels', View: ResourceMap },
  { id: 'pos', content: 'POS bits', title: "This card's registers, bit by bit", View: PosMap },
  { id: 'setup', content: 'Setup', title: 'Change Configuration, as the owner sees it', View: SetupScreen },
  { id: 'solver', content: 'Solver', title: 'Settings that enable every card', View: Solver },
  {
    id: 'verify',
    content: 'Verify',
    title: 'Test a card against its ADF and the channel',
    View: lazyView(async () => (await import('../verify/view.tsx')).VerifyView),
  },
  {
    id: 'bench',
    content: 'Bench',
    title: 'Read and write a card by hand',
    View: lazyView(async () => (await import('../console/view.tsx')).BenchView),
  },
  { id: 'machine', content: 'Machine', title: 'Boot these cards, and watch the channel', View: MachinePanel },
  { id: 'vcd', content: 'VCD', title: 'The waveform file that is open', View: VcdFile },
];

export function SidePanel(): JSX.Element {
  const { content, View } = PANELS.find(({ id }) => id === sideTab.value) ?? PANELS[0];
  return (
    <aside class="side-panel">
      <Tabs
        label="Views"
        tabs={PANELS.filter(({ id }) => id !== 'vcd' || openedVcd.value)}
        selected={sideTab.value}
        onSelect={showSideTab}
      />
      <div class="scroll" role="tabpanel" aria-label={content}>
        <View />
      </div>
    </aside>
  );
}
