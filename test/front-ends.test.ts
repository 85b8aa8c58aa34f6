// The command, the language server and the editor must judge a system file alike.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AdfDocument, diagnose } from '@mca-kit/adf-language';
import { configure } from '@mca-kit/pos-sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Project } from '../packages/cli/src/lsp/project.ts';
import { loadCommandSystem } from '../packages/cli/src/system/index.ts';
import { Analyser } from '../packages/editor/src/analysis/analyser.ts';
import { createFile, openFile } from '../packages/editor/src/workspace/file.ts';
import { withSystemFile } from '../packages/editor/src/workspace/system-file.ts';
import { EMPTY_WORKSPACE } from '../packages/editor/src/workspace/workspace.ts';
import { mca } from './support/mca.ts';
import { BOARD_FILE, card, PLANAR } from './support/planar.ts';
import { scratch } from './support/scratch.ts';

const item = (prompt: string) => `NamedItem Prompt "${prompt}" Choice "On" pos[0]=XXXXXXXXb Help "h"`;
const PORTS = 'io 0388h-0389h';

const ADFS: Record<string, string> = {
  '@6A10.adf': card('6A10', `${PORTS}\n${item('Mode')}`),
  '@6A11.ADF': card('6A11', PORTS),
  'large.adf': card('6A12', Array.from({ length: 1025 }, (_, index) => item(`Item ${index}`)).join('\n')),
  'long.adf': card('6A15', Array.from({ length: 257 }, (_, index) => item(`Item ${index}`)).join('\n')),
  '_6A13.ADF': card('6A13', 'io 0300h-0301h'),
  '@6A14.ADF': card('6A14', PORTS),
  '_6A14.ADF': card('6A14', ''),
  'PFE20.ADF': PLANAR,
  'DFE20.ADF': BOARD_FILE,
};

/** Checking the two big files for every system would take most of the time. */
const isNeeded = (name: string, bytes: Uint8Array) => !/^l/.test(name) || String(bytes).includes(name);
const textsFor = (bytes: Uint8Array) => new Map(Object.entries(ADFS).filter(([name]) => isNeeded(name, bytes)));

/** A refusal, or else the slots that are enabled. */
type Verdict = string | number[];
const enabled = (slots: readonly { slot: number; enabled: boolean }[]) =>
  slots.filter((each) => each.enabled).map(({ slot }) => slot);

async function command(folder: string): Promise<Verdict> {
  return loadCommandSystem([folder]).then(
    (system) => enabled(configure(system).slots),
    (error) => error.message.replaceAll(join(folder, '/'), ''),
  );
}

async function languageServer(folder: string, name: string) {
  const warnings: string[] = [];
  const project = new Project({ keys: () => [] } as never, (message) => warnings.push(message));
  const document = new AdfDocument(pathToFileURL(join(folder, name)).href, ADFS[name], name);
  const { system } = await project.around(document);
  const verdict = warnings[0]?.replaceAll(join(folder, '/'), '') ?? enabled(system?.configuration.slots ?? []);
  return { verdict, messages: diagnose(document, system).map(({ message }) => message) };
}

async function reportOn(bytes: Uint8Array) {
  const [analyser, texts] = [new Analyser(), textsFor(bytes)];
  const files = [...texts].map(([name, text]) => createFile(name, text));
  analyser.update(
    withSystemFile({ ...EMPTY_WORKSPACE, files }, openFile('system.json', bytes)),
    [...texts.keys()],
    texts,
  );
  return analyser.report(undefined);
}

async function editor(folder: string): Promise<Verdict> {
  const bytes = readFileSync(join(folder, 'system.json'));
  return new Analyser().readSystemFile(bytes, 'system.json', textsFor(bytes)).then(
    async () => (await reportOn(bytes)).slots.filter(({ state }) => state === 'enabled').map(({ slot }) => slot),
    (error) => error.message,
  );
}

describe('the command, the language server and the editor', () => {
  it.each([
    [
      '{"slots":{"1":{"adf":"@6A10.adf","id":"5085"}}}',
      '1:39: slot 1 is to hold card 5085, but @6A10.adf describes card 6A10',
    ],
    ['{"slots":{"1":{"card":"memory","id":"5085"}}}', '1:37: the memory card has ID FCFF, not 5085'],
    ['{"slots":{"1":{"id":"FFFF"}}}', '1:21: FFFF is what an empty slot reads as; no card has that ID'],
  ])('all refuse %s', async (text, fault) => {
    const folder = scratch({ ...ADFS, 'system.json': text });
    const message = `system.json:${fault}`;
    expect(mca(['config', 'system.json'], { cwd: folder })).toMatchObject({ status: 2, stderr: `mca: ${message}\n` });
    expect((await languageServer(folder, '@6A10.adf')).verdict).toBe(message);
    expect(await editor(folder)).toBe(message);

    // A workspace that an earlier release kept was never checked.
    const { slots, unfiled, isRefused } = await reportOn(Buffer.from(text));
    expect([slots, isRefused]).toEqual([[], true]);
    expect(unfiled).toMatchObject([{ severity: 1, message: expect.stringContaining(fault.slice(7)) }]);
  });

  it('all disable a card of 1,025 items', async () => {
    const text = '{"slots":{"1":{"adf":"large.adf"}}}';
    const folder = scratch({ ...ADFS, 'system.json': text });
    const message = 'Slot 1 is disabled: its ADF has an error: large.adf: it has more than the limit of 1024 items';
    const { status, stdout } = mca(['config', 'system.json'], { cwd: folder });
    expect([status, stdout]).toEqual([1, expect.stringContaining(message)]);
    expect(await languageServer(folder, 'large.adf')).toEqual({
      verdict: [],
      messages: expect.arrayContaining([message]),
    });
    const { slots, files } = await reportOn(Buffer.from(text));
    expect(slots).toMatchObject([{ state: 'faulty' }]);
    expect(files[2].diagnostics).toContainEqual(expect.objectContaining({ severity: 1, message }));
  });

  it('all enable a card of 257 items', async () => {
    const folder = scratch({ ...ADFS, 'system.json': '{"slots":{"1":{"adf":"long.adf"}}}' });
    const verdicts = [await command(folder), (await languageServer(folder, 'long.adf')).verdict, await editor(folder)];
    expect(verdicts).toEqual([[1], [1], [1]]);
  });

  it('all say which of two files was taken, and mark a clash in the planar file', async () => {
    const text = '{"board":{"adf":"PFE20.ADF"},"slots":{"1":{"id":"6A14"}}}';
    const folder = scratch({ ...ADFS, 'system.json': text });
    const { files, board } = await reportOn(Buffer.from(text));
    expect(board?.slots).toHaveLength(3);
    for (const [name, message] of [
      ['@6A14.ADF', /2 different files describe 6A14h. .*@6A14.ADF was taken, not .*_6A14.ADF/],
      ['PFE20.ADF', /^The system board holds I\/O 388h-389h and so disables slot 1/],
    ] as const) {
      const inEditor = files.find((file) => file.name === name)?.diagnostics.map((each) => each.message);
      expect((await languageServer(folder, name)).messages).toContainEqual(expect.stringMatching(message));
      expect(inEditor).toContainEqual(expect.stringMatching(message));
    }
  });

  it('agree on random system files', async () => {
    const seldom = <T>(...values: T[]) =>
      fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, fc.constantFrom(...values));
    const base = fc.constantFrom(
      { adf: '@6A10.adf' },
      { adf: '@6A11.ADF' },
      { id: '6A11' },
      { id: '7777' },
      { id: '6A13' },
      { id: '6A14' },
      { card: 'memory' },
    );
    const extras = fc.record({
      id: seldom('6A10', '6a11h', 'FFFF', '12'),
      model: seldom('card.ts'),
      needs: seldom('32-bit', 'video-extension'),
      choices: seldom({ mode: 'on' }, { Mode: 'Off' }),
    });
    const slot = fc.tuple(base, extras).map(([own, more]) => ({ ...more, ...own }));
    const system = fc.record({
      machine: seldom('8565', '8580-041'),
      memory: seldom(1, 4),
      board: fc.record({
        adf: fc.constantFrom(undefined, 'PFE20.ADF'),
        id: seldom('FE20'),
        slots: seldom(new Array(6).fill('32-bit')),
        choices: seldom({ 'Serial Port': 'Disabled' }, { Sound: 'At 38Ch' }),
      }),
      // The language server shows a system only to a file that is in it.
      slots: fc.record({ 1: slot, 3: fc.constant({ adf: '@6A10.adf' }), 6: fc.option(slot, { nil: undefined }) }),
    });
    const kinds = new Set<string>();
    const agree = async (content: object) => {
      const folder = scratch({ ...ADFS, 'system.json': JSON.stringify(content, null, 1) });
      const expected = await command(folder);
      kinds.add(String(expected).replace(/^system.json:\d+:\d+: /, ''));
      expect([(await languageServer(folder, '@6A10.adf')).verdict, await editor(folder)]).toEqual([expected, expected]);
    };
    await fc.assert(fc.asyncProperty(system, agree), { seed: 14, numRuns: 60 });
    expect(kinds.size).toBeGreaterThan(15);
  });
});
