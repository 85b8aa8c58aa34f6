import { attempted } from '@mca-kit/sim';
import { effect, type Signal, signal } from '@preact/signals';

export type Theme = 'light' | 'dark';

const STORAGE_KEY = 'mca-kit.theme';

const prefersDark: MediaQueryList = matchMedia('(prefers-color-scheme: dark)');

/** The system's theme, until the user picks one. */
export const theme: Signal<Theme> = signal(pickedTheme() ?? systemTheme());

export function startTheme(): void {
  prefersDark.addEventListener('change', () => {
    theme.value = pickedTheme() ?? systemTheme();
  });
  effect(() => {
    document.documentElement.dataset.theme = theme.value;
  });
}

export function toggleTheme(): void {
  theme.value = theme.value === 'dark' ? 'light' : 'dark';
  // With storage full or turned off, the choice lasts until the page closes.
  attempted(() => localStorage.setItem(STORAGE_KEY, theme.value));
}

function systemTheme(): Theme {
  return prefersDark.matches ? 'dark' : 'light';
}

function pickedTheme(): Theme | undefined {
  const picked = attempted(() => localStorage.getItem(STORAGE_KEY));
  return picked === 'light' || picked === 'dark' ? picked : undefined;
}
