// SARIF 2.1.0, for code scanning services.
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Fix, LineMap, type Remark, RULES, type SourceRange } from '@mca-kit/adf-parser';
import manifest from '../../../../package.json' with { type: 'json' };
import { printJson } from '../terminal.ts';
import type { CheckedFile, Reporter } from './reporter.ts';

function uriOf(path: string): string {
  if (isAbsolute(path)) return pathToFileURL(path).href;
  return path.split(sep).map(encodeURIComponent).join('/').replaceAll('%40', '@');
}

function regionOf({ line, column, endLine, endColumn }: SourceRange): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function locationOf(uri: string, source: SourceRange): object {
  return { physicalLocation: { artifactLocation: { uri }, region: regionOf(source) } };
}

function fixOf(uri: string, { title, safe, edits }: Fix, lines: LineMap): object {
  const replacements = edits.map(({ start, end, text }) => ({
    deletedRegion: regionOf(lines.range(start, end)),
    insertedContent: { text },
  }));
  return {
    description: { text: title },
    artifactChanges: [{ artifactLocation: { uri }, replacements }],
    properties: { safe },
  };
}

function resultOf(uri: string, { rule, severity, message, source, related, fix }: Remark, lines: LineMap): object {
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: severity,
    message: { text: message },
    locations: [locationOf(uri, source)],
    relatedLocations: related && [{ ...locationOf(uri, related.source), message: { text: related.message } }],
    fixes: fix && [fixOf(uri, fix, lines)],
  };
}

export class SarifReporter implements Reporter {
  private readonly results: object[] = [];

  add({ path, text, diagnostics }: CheckedFile): void {
    if (diagnostics.length === 0) return;
    const [uri, lines] = [uriOf(path), new LineMap(text)];
    for (const diagnostic of diagnostics) this.results.push(resultOf(uri, diagnostic, lines));
  }

  finish(): void {
    const rules = RULES.map(({ id, severity, summary, explanation }) => ({
      id,
      shortDescription: { text: summary },
      fullDescription: { text: explanation },
      help: { text: explanation },
      defaultConfiguration: { level: severity },
    }));
    const tool = { driver: { name: manifest.name, version: manifest.version, rules } };
    printJson({
      $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
      version: '2.1.0',
      runs: [{ tool, columnKind: 'utf16CodeUnits', results: this.results }],
    });
  }
}
