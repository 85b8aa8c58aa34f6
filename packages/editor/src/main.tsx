import './ui/theme.css';
import { render } from 'preact';
import { followWorkspace } from './analysis/client.ts';
import { App } from './app.tsx';
import { acceptDrops, bindShortcuts } from './commands/page-events.ts';
import { openFirstWorkspace } from './start.ts';
import { startTheme } from './ui/theme.ts';

startTheme();
followWorkspace();
await openFirstWorkspace();
document.getElementById('not-started')?.remove();
render(<App />, document.body);
bindShortcuts();
acceptDrops();
