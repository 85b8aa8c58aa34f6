// The page's side of the analysis worker.
import type { FileForm } from '@mca-kit/adf-parser';
import { effect, type Signal, signal } from '@preact/signals';
import { type Remote, wrap } from 'comlink';
import { attempt } from '../ui/notices.tsx';
import { workspace } from '../workspace/store.ts';
import { adfsOf, layoutOf, type Workspace } from '../workspace/workspace.ts';
import type { Analyser } from './analyser.ts';
import type { FileReport, Report } from './report.ts';
import type { SolverReport } from './solver-report.ts';

const analysisWorker: Worker = startWorker();

export const analyser: Remote<Analyser> = wrap(analysisWorker);

/** Never older than the text on the screen: a report that typing has overtaken is dropped. */
export const newestReport: Signal<Report> = signal({ files: [], slots: [], unfiled: [], resources: [] });

/** The same, one frame later. The panels follow this, so that the markers do not wait for their layout. */
export const report: Signal<Report> = signal(newestReport.peek());

function startWorker(): Worker {
  return new Worker(new URL('./analysis.worker.ts', import.meta.url), { type: 'module' });
}

/** In a worker of its own: a hard system can take seconds, and the markers must not wait. */
export async function solveApart(about: Workspace): Promise<SolverReport> {
  const worker = startWorker();
  const texts = new Map(adfsOf(about).map(({ name, text }) => [name, text]));
  try {
    const solver = wrap<Analyser>(worker);
    solver.update(layoutOf(about), [...texts.keys()], texts);
    return await Promise.race([solver.solve(), failureOf(worker, 'The solver')]);
  } finally {
    worker.terminate();
  }
}

/** Rejects if a worker's script cannot be fetched. */
export function failureOf(worker: Worker, what: string): Promise<never> {
  return new Promise((_resolve, reject) => {
    worker.onerror = () => reject(new Error(`${what} could not be loaded. Is the server still running?`));
  });
}

export function fileReport(name: string): FileReport | undefined {
  return report.value.files.find((file) => file.name === name);
}

const sentTexts: Map<string, string> = new Map();
let sentForms: ReadonlyMap<string, FileForm> = new Map();
let sentLayout: string = '';
let shownFile: string | undefined;
let changeCount: number = 0;
let isAnalysing: boolean = false;

/** Sends each change at once, so that any later question is about the newest text. */
export function followWorkspace(): void {
  attempt(() => failureOf(analysisWorker, 'The analysis'));
  effect(() => {
    const hasChanged = sendChanges(workspace.value);
    if (!hasChanged && shownFile === workspace.value.activeFile) return;
    shownFile = workspace.value.activeFile;
    changeCount++;
    if (!isAnalysing) attempt(analyse);
  });
}

function sendChanges(current: Workspace): boolean {
  const adfs = adfsOf(current);
  const changed = adfs.filter(({ name, text, form }) => sentTexts.get(name) !== text || sentForms.get(name) !== form);
  const layout = layoutOf(current);
  const names = adfs.map(({ name }) => name);
  const summary = JSON.stringify([layout, names]);
  if (changed.length === 0 && summary === sentLayout) return false;

  sentLayout = summary;
  sentTexts.clear();
  for (const { name, text } of adfs) sentTexts.set(name, text);
  sentForms = new Map(adfs.map(({ name, form }) => [name, form]));
  analyser.update(layout, names, new Map(changed.map(({ name, text }) => [name, text])), sentForms);
  return true;
}

async function analyse(): Promise<void> {
  isAnalysing = true;
  try {
    for (;;) {
      const asked = changeCount;
      const answer = await analyser.report(shownFile);
      if (asked !== changeCount) continue;
      publish(answer);
      return;
    }
  } finally {
    isAnalysing = false;
  }
}

function publish(answer: Report): void {
  newestReport.value = answer;
  requestAnimationFrame(() =>
    setTimeout(() => {
      report.value = newestReport.peek();
    }),
  );
}
