import { computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import type { WorkspaceFile } from './file.ts';
import { EMPTY_WORKSPACE, findFile, type Workspace } from './workspace.ts';

/** The one workspace that the page shows. Every view follows it. */
export const workspace: Signal<Workspace> = signal(EMPTY_WORKSPACE);

export const activeFile: ReadonlySignal<WorkspaceFile | undefined> = computed(() =>
  findFile(workspace.value, workspace.value.activeFile),
);

/** The files that a Quick Fix has changed while another was showing. Save takes them along. */
export const editedUnseen: Set<string> = new Set();

export function update<Rest extends unknown[]>(
  change: (current: Workspace, ...rest: Rest) => Workspace,
  ...rest: Rest
): void {
  workspace.value = change(workspace.peek(), ...rest);
}

export function selectFile(name: string): void {
  if (findFile(workspace.peek(), name)) update((current) => ({ ...current, activeFile: name }));
}
