// Everything that the page asks of the analysis worker. A file's URI is its name.
import {
  type AdfCompletion,
  AdfDocument,
  type AdfHover,
  type ConfiguredSystem,
  codeActions,
  completions,
  foldingRanges,
  formattingEdits,
  hover,
  outline,
  references,
  type Surroundings,
} from '@mca-kit/adf-language';
import type { FileForm } from '@mca-kit/adf-parser';
import type { SystemFile } from '@mca-kit/system';
import type {
  CodeAction,
  DocumentSymbol,
  FoldingRange,
  Location,
  Position,
  Range,
  TextEdit,
} from 'vscode-languageserver-types';
import type { PathNames } from '../serving/protocol.ts';
import { baseName } from '../workspace/file.ts';
import { EMPTY_WORKSPACE, type Layout } from '../workspace/workspace.ts';
import { makeReport } from './make-report.ts';
import { type PosView, posView } from './pos-view.ts';
import type { Report } from './report.ts';
import { type SetupAnswer, type SetupInput, SetupSession } from './setup-session.ts';
import type { SolverReport } from './solver-report.ts';
import { configureLayout, readSystemFile, strictSystem } from './system.ts';

type Forms = ReadonlyMap<string, FileForm>;

export class Analyser {
  private texts: Map<string, string> = new Map();
  private forms?: Forms;
  private layout: Layout = EMPTY_WORKSPACE;
  private readonly parsed: Map<string, AdfDocument> = new Map();
  private configured?: Promise<ConfiguredSystem>;
  private readonly setupSession: SetupSession = new SetupSession();

  /** Takes the texts that have changed. Nothing is parsed until someone asks, so a burst of keys costs one parse. */
  update(layout: Layout, names: readonly string[], changed: ReadonlyMap<string, string>, forms?: Forms): void {
    this.forms = forms;
    this.texts = new Map(names.map((name) => [name, changed.get(name) ?? this.texts.get(name) ?? '']));
    for (const name of this.parsed.keys()) if (changed.has(name) || !this.texts.has(name)) this.parsed.delete(name);
    this.layout = layout;
    this.configured = undefined;
  }

  async report(shownFile: string | undefined): Promise<Report> {
    const [documents, system] = [this.documents(), await this.system()];
    return {
      ...makeReport(documents, system, shownFile),
      isRefused: system.faults.length + (system.isa?.refusals.length ?? 0) > 0,
    };
  }

  async posView(name: string): Promise<PosView> {
    return posView(this.document(name), await this.system());
  }

  async setup(input: SetupInput): Promise<SetupAnswer> {
    return this.setupSession.take(await this.system(), input);
  }

  async solve(): Promise<SolverReport> {
    // The first load need not carry the solver.
    const { solverReport } = await import('./solver-report.ts');
    return solverReport(strictSystem(await this.system()));
  }

  async readSystemFile(
    bytes: Uint8Array,
    name: string,
    adfs: ReadonlyMap<string, string>,
    paths?: PathNames,
  ): Promise<SystemFile> {
    const documents = new Map([...adfs].map(([adf, text]) => [adf, new AdfDocument(adf, text, baseName(adf))]));
    return (await readSystemFile(bytes, name, documents, paths)).content ?? {};
  }

  async hover(name: string, position: Position): Promise<AdfHover | undefined> {
    return hover(this.document(name), position, await this.surroundings());
  }

  async references(name: string, position: Position): Promise<Location[]> {
    return references(this.document(name), position, await this.surroundings());
  }

  async completions(name: string, position: Position, trigger?: string): Promise<AdfCompletion[]> {
    return completions(this.document(name), position, { ...(await this.surroundings()), trigger });
  }

  async codeActions(name: string, range: Range): Promise<CodeAction[]> {
    return codeActions(this.document(name), range, await this.system());
  }

  outline(name: string): DocumentSymbol[] {
    return outline(this.document(name));
  }

  foldingRanges(name: string): FoldingRange[] {
    return foldingRanges(this.document(name));
  }

  formattingEdits(name: string): TextEdit[] {
    return formattingEdits(this.document(name));
  }

  /** A file that is not in the workspace is empty: Monaco also asks about the models of a comparison. */
  private document(name: string): AdfDocument {
    const document =
      this.parsed.get(name) ??
      new AdfDocument(name, this.texts.get(name) ?? '', baseName(name), { form: this.forms?.get(name) });
    this.parsed.set(name, document);
    return document;
  }

  private documents(): Map<string, AdfDocument> {
    return new Map([...this.texts.keys()].map((name) => [name, this.document(name)]));
  }

  private system(): Promise<ConfiguredSystem> {
    this.configured ??= configureLayout(this.layout, this.documents());
    return this.configured;
  }

  private async surroundings(): Promise<Surroundings> {
    return { neighbours: [...this.documents().values()], system: await this.system() };
  }
}
