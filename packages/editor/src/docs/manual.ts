// The one script of the docs' pages: the workbench's theme, and a list of pages that is folded on a narrow screen.
import { startTheme } from '../ui/theme.ts';

startTheme();
addEventListener('DOMContentLoaded', () => {
  if (matchMedia('(width < 900px)').matches) document.querySelector('details')?.removeAttribute('open');
  else document.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' });
});
