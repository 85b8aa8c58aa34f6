import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { type SideTab, showSideTab, sideTab } from '../ui/layout.ts';
import { lazyView } from '../ui/lazy.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import { openedVcd } from '../waveform/opened-file.ts';
import { workspace } from '../workspace/store.ts';
import { isaMachineOf } from '../workspace/workspace.ts';
import { Jumpers, OnlyForChannel } from './jumpers.tsx';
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
    title: 'Test a card against its ADF and the bus',
    View: lazyView(async () => (await import('../verify/view.tsx')).VerifyView),
  },
  {
    id: 'bench',
    content: 'Bench',
    title: 'Read and write a card by hand',
    View: lazyView(async () => (await import('../console/view.tsx')).BenchView),
  },
  { id: 'machine', content: 'Machine', title: 'Boot these cards, and watch the bus', View: MachinePanel },
  { id: 'vcd', content: 'VCD', title: 'The waveform file that is open', View: VcdFile },
];

const ON_ISA: Partial<Record<SideTab, Partial<Panel>>> = {
  pos: { View: () => <OnlyForChannel what="POS registers are" /> },
  setup: { content: 'Jumpers', title: "The cards' jumpers, and the board's memory and switches", View: Jumpers },
  solver: { View: () => <OnlyForChannel what="The solver is" /> },
};

export function SidePanel(): JSX.Element {
  const isOnIsa = useComputed(() => isaMachineOf(workspace.value) !== undefined).value;
  const panels = isOnIsa ? PANELS.map((panel) => ({ ...panel, ...ON_ISA[panel.id] })) : PANELS;
  const { content, View } = panels.find(({ id }) => id === sideTab.value) ?? panels[0];
  return (
    <aside class="side-panel">
      <Tabs
        label="Views"
        tabs={panels.filter(({ id }) => id !== 'vcd' || openedVcd.value)}
        selected={sideTab.value}
        onSelect={showSideTab}
      />
      <div class="scroll" role="tabpanel" aria-label={content}>
        <View />
      </div>
    </aside>
  );
}
