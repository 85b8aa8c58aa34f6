import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Callout } from './controls.tsx';

type View = () => JSX.Element | null;

/** Fetches a part of the page's code, and puts a failure into words. */
export function fetched<Module>(loading: Promise<Module>): Promise<Module> {
  return loading.catch(() => {
    throw new Error(
      'A part of the workbench could not be loaded. Is the server still running? If so, reload the page.',
    );
  });
}

/** A view whose code is fetched when it is first shown. */
export function lazyView(load: () => Promise<View>): View {
  const state: Signal<{ readonly Loaded?: View; readonly failure?: string }> = signal({});
  let isAsked = false;
  const fetchView = async (): Promise<void> => {
    isAsked = true;
    state.value = await fetched(load()).then(
      (Loaded) => ({ Loaded }),
      ({ message }: Error) => ({ failure: message }),
    );
  };
  return () => {
    if (!isAsked) fetchView();
    const { Loaded, failure } = state.value;
    if (Loaded) return <Loaded />;
    return <div class="padded muted">{failure ? <Callout tone="error">{failure}</Callout> : 'Loading…'}</div>;
  };
}
