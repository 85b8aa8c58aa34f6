import {
  applyFixes,
  type CheckOptions,
  checkWithTriedFixes,
  type Dialect,
  type Encoding,
  encode,
  hasErrors,
  isDiagnostic,
  kindOf,
} from '@mca-kit/adf-parser';
import { counted } from '@mca-kit/sim';
import { forEachAdf } from '../adf-input/batch.ts';
import { type AdfInput, STDIN } from '../adf-input/find.ts';
import { type LoadedAdf, readInput } from '../adf-input/load.ts';
import { preview } from '../adf-input/preview.ts';
import { whyNotRewritten } from '../adf-input/rewriting.ts';
import { failWithFindings, UsageError } from '../exit.ts';
import { updateFile } from '../files.ts';
import { note } from '../terminal.ts';
import { GithubReporter } from './github-reporter.ts';
import { JsonReporter } from './json-reporter.ts';
import type { CheckedFile, Reporter } from './reporter.ts';
import { SarifReporter } from './sarif-reporter.ts';
import { TextReporter } from './text-reporter.ts';

export const REPORTERS = {
  text: (): Reporter => new TextReporter(process.stdout),
  json: (): Reporter => new JsonReporter(),
  sarif: (): Reporter => new SarifReporter(),
  github: (): Reporter => new GithubReporter(),
} as const;

export interface CheckFlags {
  readonly format: keyof typeof REPORTERS;
  readonly dialect: Dialect;
  readonly strict?: boolean;
  readonly select?: readonly string[];
  readonly ignore?: readonly string[];
  readonly fix?: boolean;
  readonly unsafe?: boolean;
  readonly diff?: boolean;
  readonly encoding?: Encoding;
  readonly stdinFilename?: string;
}

export async function runCheck(paths: readonly string[], flags: CheckFlags): Promise<void> {
  if (flags.unsafe && !flags.fix && !flags.diff) throw new UsageError('--unsafe needs --fix, or --diff for a preview');
  const printsFile = flags.diff || (flags.fix && paths.includes(STDIN));
  if (printsFile && flags.format !== 'text') {
    const cause = flags.diff ? '--diff prints a patch' : '--fix on standard input prints the file';
    throw new UsageError(`${cause}, so it cannot be used with --format ${flags.format}`);
  }
  const reporter = printsFile ? new TextReporter(process.stderr) : REPORTERS[flags.format]();
  const checker = new Checker(flags);
  const programs = await forEachAdf(paths, flags.stdinFilename, async (input) => {
    const file = await checker.check(input);
    if (flags.strict ? file.diagnostics.some(isDiagnostic) : hasErrors(file.diagnostics)) failWithFindings();
    reporter.add(file);
  });
  reporter.finish(programs);
}

class Checker {
  /** The IDs seen so far in each image, and in the files outside any. */
  private readonly ids: Map<string | undefined, Map<number, string>> = new Map();

  constructor(private readonly flags: CheckFlags) {}

  async check(input: AdfInput): Promise<CheckedFile> {
    const { path, name, siblings, image, diskette = image } = input;
    const loaded = readInput(input, this.flags.encoding);
    const { file, parsed, unreadable } = loaded;
    if (unreadable) return { path, text: '', diagnostics: parsed.diagnostics, fixedCount: 0 };
    const otherIds = this.ids.get(diskette) ?? new Map<number, string>();
    this.ids.set(diskette, otherIds);
    const { dialect, select, ignore, format } = this.flags;
    const options = { fileName: name, dialect, siblings, otherIds, select, ignore };
    const fixed = this.flags.fix || this.flags.diff ? await this.fix(loaded, options) : undefined;
    const result = fixed ?? {
      path,
      text: file.text,
      diagnostics: checkWithTriedFixes(parsed, options, format !== 'text'),
      fixedCount: 0,
    };

    const { id, idSource } = parsed.model;
    if (idSource && kindOf(parsed.model, name) === 'adapter' && !otherIds.has(id)) otherIds.set(id, path);
    return result;
  }

  /** Undefined if the file stays as it is. */
  private async fix(loaded: LoadedAdf, options: CheckOptions): Promise<CheckedFile | undefined> {
    const { path, origin, file, parsed: original } = loaded;
    const refusal = whyNotRewritten(loaded);
    if (refusal) {
      note(`${path} is left alone: ${refusal}`);
      return undefined;
    }
    const { parsed, fixedCount } = applyFixes(original, { ...options, unsafe: this.flags.unsafe });
    if (this.flags.diff) {
      if (fixedCount === 0) return undefined;
      process.stdout.write(await preview(path, file.text, parsed.text));
      failWithFindings();
      return undefined;
    }
    if (origin === 'image') {
      if (fixedCount > 0)
        note(
          `${path} has ${counted(fixedCount, 'problem')} to fix, but is inside an image; use mca disk extract and mca disk add`,
        );
      return undefined;
    }
    const { bytes } = encode(parsed.text, file);
    if (origin === 'stdin') process.stdout.write(bytes);
    else if (fixedCount > 0) updateFile(path, loaded.bytes, bytes);
    return { path, text: parsed.text, diagnostics: checkWithTriedFixes(parsed, options), fixedCount };
  }
}
