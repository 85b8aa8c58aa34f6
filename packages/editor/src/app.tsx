import type { JSX } from 'preact';
import { Banners } from './panels/banners.tsx';
import { EditorPane } from './panels/editor-pane.tsx';
import { PaneBar } from './panels/pane-bar.tsx';
import { Problems } from './panels/problems.tsx';
import { SidePanel } from './panels/side-panel.tsx';
import { Slots } from './panels/slots.tsx';
import { StatusBar } from './panels/status-bar.tsx';
import { Toolbar } from './panels/toolbar.tsx';
import { DialogHost } from './ui/dialog.tsx';
import { isNarrow, pane, type SideTab, sideTab } from './ui/layout.ts';
import { MenuHost } from './ui/menu.tsx';
import { NoticeHost } from './ui/notices.tsx';
import { Splitter, usePaneSize } from './ui/splitter.tsx';
import './app.css';

/** The views that want more than a narrow panel. Each width is remembered by itself. */
const ROOM: Partial<Record<SideTab, 'wide' | 'widest'>> = {
  verify: 'wide',
  bench: 'wide',
  machine: 'widest',
  vcd: 'widest',
};

export function App(): JSX.Element {
  const [problemsPx, stackedPx] = [usePaneSize(), usePaneSize()];
  const widthsPx = { usual: usePaneSize(), wide: usePaneSize(), widest: usePaneSize() };
  const room = ROOM[sideTab.value] ?? 'usual';

  return (
    <div class="app" data-room={room} data-pane={pane.value}>
      <Toolbar />
      <Banners />
      <main>
        <Slots />
        <div class="centre">
          <EditorPane />
          <Splitter label="Height of the problems list" orientation="horizontal" sizePx={problemsPx} />
          <Problems />
        </div>
        <Splitter
          label="Size of the view"
          orientation={isNarrow.value ? 'horizontal' : 'vertical'}
          sizePx={isNarrow.value ? stackedPx : widthsPx[room]}
        />
        <SidePanel />
      </main>
      <StatusBar />
      {isNarrow.value && <PaneBar />}
      <MenuHost />
      <DialogHost />
      <NoticeHost />
    </div>
  );
}
