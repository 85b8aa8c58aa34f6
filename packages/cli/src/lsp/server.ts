// The language service behind the Language Server Protocol. Nothing here understands an ADF.
import {
  type AdfDocument,
  COMPLETION_TRIGGERS,
  codeActions,
  completions,
  diagnose,
  foldingRanges,
  formattingEdits,
  hover,
  outline,
  references,
  verdicts,
} from '@mca-kit/adf-language';
import type { Dialect } from '@mca-kit/adf-parser';
import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import manifest from '../../../../package.json' with { type: 'json' };
import { Project } from './project.ts';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [...COMPLETION_TRIGGERS] },
  hoverProvider: true,
  referencesProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll] },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentFormattingProvider: true,
  inlayHintProvider: true,
};

const WATCHED_FILES = '**/{system.json,*.[aA][dD][fF]}';

export function startServer(dialect: Dialect): void {
  const connection = createConnection(process.stdin, process.stdout);
  const texts = new TextDocuments(TextDocument);
  const project = new Project(
    texts,
    (message) => connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message }),
    dialect,
  );
  let client: ClientCapabilities = {};

  connection.onInitialize(({ capabilities }) => {
    client = capabilities;
    return { capabilities: CAPABILITIES, serverInfo: { name: 'mca', version: manifest.version } };
  });
  connection.onInitialized(() => {
    if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED_FILES }] });
  });
  answerRequests(connection, project, () => client);
  publishOnChange(connection, texts, project, () => client);
  texts.listen(connection);
  connection.listen();
}

function answerRequests(connection: Connection, project: Project, client: () => ClientCapabilities): void {
  /** A request about a file that is not open gets null. */
  const about =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      answer: (document: AdfDocument, params: Params) => Result | Promise<Result>,
    ) =>
    async (params: Params): Promise<NonNullable<Awaited<Result>> | null> => {
      const document = project.opened(params.textDocument.uri);
      return (document && (await answer(document, params))) ?? null;
    };

  connection.onHover(
    about(async (document, { position }) => hover(document, position, await project.around(document))),
  );
  connection.onReferences(
    about(async (document, { position }) => references(document, position, await project.around(document))),
  );
  connection.onCompletion(
    about(async (document, { position, context }) => {
      const snippets = client().textDocument?.completion?.completionItem?.snippetSupport ?? false;
      const around = await project.around(document);
      return completions(document, position, { ...around, snippets, trigger: context?.triggerCharacter });
    }),
  );
  connection.onCodeAction(
    about(async (document, { range, context: { only } }) => {
      const actions = codeActions(document, range, (await project.around(document)).system);
      return actions.filter(({ kind }) => only?.some((wanted) => kind?.startsWith(wanted)) ?? true);
    }),
  );
  connection.onDocumentSymbol(about(outline));
  connection.onFoldingRanges(about(foldingRanges));
  connection.onDocumentFormatting(about(formattingEdits));
  connection.languages.inlayHint.on(
    about(async (document, { range: { start, end } }) =>
      verdicts(document, (await project.around(document)).system).filter(
        ({ position }) => start.line <= position.line && position.line <= end.line,
      ),
    ),
  );
}

/** A change in one card can make or end a conflict in any other, so all open files are judged again. */
function publishOnChange(
  connection: Connection,
  texts: TextDocuments<TextDocument>,
  project: Project,
  client: () => ClientCapabilities,
): void {
  const published = new Map<string, string>();
  let queue = Promise.resolve();

  async function publish({ uri }: TextDocument): Promise<void> {
    const [document, version] = [project.opened(uri), texts.get(uri)?.version];
    if (!document) return;
    const diagnostics = diagnose(document, (await project.around(document)).system);
    const summary = JSON.stringify([version, diagnostics]);
    if (!texts.get(uri) || published.get(uri) === summary) return;
    published.set(uri, summary);
    await connection.sendDiagnostics({ uri, version, diagnostics });
  }

  function publishAll(): void {
    queue = queue
      .then(async () => {
        for (const text of texts.all()) await publish(text);
        if (client().workspace?.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(() => {});
      })
      .catch((error: Error) => connection.console.error(error.stack ?? error.message));
  }

  function rereadDisk(): void {
    project.forgetDisk();
    publishAll();
  }

  texts.onDidChangeContent(publishAll);
  texts.onDidOpen(() => project.forgetDisk());
  texts.onDidSave(rereadDisk);
  connection.onDidChangeWatchedFiles(rereadDisk);
  texts.onDidClose(({ document: { uri } }) => {
    published.delete(uri);
    connection.sendDiagnostics({ uri, diagnostics: [] });
    rereadDisk();
  });
}
