// What a release exported or accepted stays. fixtures/released/0.1.0 is the first release's record, and never changes.
// The records beside it, and docs/api.md, show today's API: `npm test -- public-api --update` rewrites those.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { ENTRIES, readDeclarations } from '../scripts/api-declarations.ts';
import { apiPage } from '../scripts/api-page.ts';
import { apiBreaks } from './support/api-breaks.ts';
import { mca, ROOT } from './support/mca.ts';

const FIRST_RELEASE = join(ROOT, 'test/fixtures/released/0.1.0');
const released = (name) => readFileSync(join(FIRST_RELEASE, name), 'utf8');
const fileOf = (entry) => `${entry.replace('/', '-')}.api.txt`;
const valuesIn = (record) => record.match(/(?<=At run time: ).*/)[0].split(', ');

const DECLARATIONS = readDeclarations();
const RECORDS = new Map();
for (const [index, { name, code }] of ENTRIES.entries()) {
  const values = Object.keys(await import(pathToFileURL(code).href)).sort();
  RECORDS.set(fileOf(name), `// At run time: ${values.join(', ')}\n\n${DECLARATIONS[index].record}`);
}

it("keeps the first release's record as it was", () => {
  const texts = readdirSync(FIRST_RELEASE).sort().map(released);
  expect(createHash('sha256').update(texts.join('')).digest('hex')).toBe(
    '136ad2e6bea75b4a4ab0d981e1bd11a822967d5da124afb5abddacd3b503c8e0',
  );
});

it.for(readdirSync(FIRST_RELEASE).filter((name) => name.endsWith('.api.txt')))('only adds to 0.1.0/%s', (name) => {
  expect(valuesIn(RECORDS.get(name))).toEqual(expect.arrayContaining(valuesIn(released(name))));
  expect(apiBreaks(released(name), RECORDS.get(name))).toEqual([]);
});

it.for([...RECORDS.keys()])('exports what %s has on record', async (name) => {
  await expect(RECORDS.get(name)).toMatchFileSnapshot(`fixtures/released/${name}`);
});

it('has every export in the reference', async () => {
  await expect(apiPage(DECLARATIONS)).toMatchFileSnapshot('../docs/api.md');
});

/** Each usage of the old record that the new one refuses. */
function commandBreaks(oldRecord: string, newRecord: string): string[] {
  const usages = (record) =>
    record.split(/^(?=mca)/m).flatMap((block) => {
      const [usage, ...flags] = block.trim().split('\n');
      const command = usage.match(/^[a-z ]*[a-z]/)[0];
      const operands = usage.match(/<.*?>|\[(?!options|command).*?\]/g) ?? [];
      const least = operands.filter((operand) => operand[0] === '<').length;
      const most = usage.includes('...') ? 9 : operands.length;
      const counts = Array.from({ length: most - least + 1 }, (_, more) => `${command} with ${least + more} arguments`);
      const forms = flags.flatMap((flag) => {
        const values = flag.includes('<') ? [' VALUE'] : flag.includes('[') ? ['', ' VALUE'] : [''];
        return flag.match(/(?<= )-[\w-]+/g).flatMap((name) => values.map((value) => `${command} ${name}${value}`));
      });
      return [...counts, ...forms];
    });
  const accepted = usages(newRecord);
  return usages(oldRecord).filter((usage) => !accepted.includes(usage));
}

it('accepts the commands and flags that are on record, and gives each command an example', async () => {
  const lines = [];
  function visit(words) {
    const help = mca([...words, '--help']).stdout;
    expect(help, words.join(' ')).toMatch(/^Examples?:\n +\S*mca /m);
    lines.push(help.match(/(?<=^Usage: ).*/m)[0], ...help.match(/^ {2}-\S+(?: \S+)*/gm).sort());
    const commands = help.split('\nCommands:\n')[1]?.split('\n\n')[0] ?? '';
    for (const [command] of commands.matchAll(/(?<=^ {2})(?!help)\w+/gm)) visit([...words, command]);
  }
  visit([]);
  const record = `${lines.join('\n')}\n`;
  expect(commandBreaks(released('commands.txt'), record)).toEqual([]);
  await expect(record).toMatchFileSnapshot('fixtures/released/commands.txt');
});

describe('a planted change', () => {
  function planted(name, from, to) {
    expect(released(name)).toContain(from);
    return [released(name), released(name).replace(from, to)] as const;
  }

  it.for([
    ['bus', 'export function traceLog', 'function traceLog', 'traceLog: is gone'],
    ['bus', 'export interface Alarm', 'interface Alarm', 'Alarm: is gone'],
    ['bus', 'export interface Alarm', 'export interface Alarm<T>', 'Alarm: is gone'],
    ['bus', 'export class Clock', 'export interface Clock', 'Clock: is gone'],
    ['bus', 'raiseNmi(): void;', '', 'raiseNmi: is gone'],
    ['bus', 'idleNs(ns: number)', 'idleNs(ns: 0 | 1)', 'idleNs(ns): is never number'],
    ['bus', 'idleNs(ns: number)', 'idleNs(ns: number, why: string)', 'idleNs: needs more arguments'],
    ['bus', 'idleNs(ns: number)', 'idleNs()', 'idleNs: has fewer parameters'],
    ['bus', 'clock?: Clock, spec?', 'clock: Clock, spec?', 'Channel: needs more arguments'],
    ['bus', 'readonly pending: boolean', 'readonly pending?: boolean', 'pending: may be undefined'],
    ['bus', 'feedback?: boolean', 'feedback: boolean', 'feedback: is never undefined'],
    ['bus', 'readonly width: 16 | 32;', 'readonly width: 16;', 'width: is never 32'],
    ['bus', 'transfer(bus: MasterPort): void;', '$& stop(): void;', 'stop: is new, and required'],
    ['bus', 'onIrq: (', 'readonly onIrq: (', 'onIrq: is read-only'],
    ['bus', 'irq(level: number): Line;', 'irq(level: number): Line | undefined;', 'irq(): may be undefined'],
    ['adf', "'1987' | 'latest'", "'latest'", 'is never "1987"'],
    ['config', 'Record<MachineName,', "Record<'8565',", 'MACHINES.8580-041: is gone'],
    ['adf', "'cp437' | 'cp850'", "'cp437'", 'is never "cp850"'],
    ['adf', 'readonly choices: readonly Choice[]', 'readonly choices: readonly string[]', 'choices: was Choice'],
  ])('in %s, from `%s` to `%s`, is refused', ([entry, from, to, complaint]) => {
    expect(apiBreaks(...planted(fileOf(`mca-kit/${entry}`), from, to)).join('\n')).toContain(complaint);
  });

  it.for([
    ['bus', 'raiseNmi(): void;', '$& lowerNmi(): void;'],
    ['bus', 'idleNs(ns: number)', 'idleNs(ns: number | bigint, why?: string)'],
    ['bus', 'transfer(bus: MasterPort): void;', '$& stop?(): void;'],
    ['config', 'Record<MachineName,', "Record<MachineName | '8570',"],
    ['adf', "'1987' | 'latest'", "$& | '1989'"],
  ])('in %s, from `%s` to `%s`, is allowed', ([entry, from, to]) => {
    expect(apiBreaks(...planted(fileOf(`mca-kit/${entry}`), from, to))).toEqual([]);
  });

  it.for([
    ['  --fix\n', '', 'mca check --fix'],
    ['  --fix\n', '  --fix <kind>\n', 'mca check --fix'],
    ['-V, --version', '--version', 'mca -V'],
    ['--trace [file]', '--trace <file>', 'mca boot --trace'],
    ['mca check [options] <paths...>', 'mca check [options] <path>', 'mca check with 2 arguments'],
    ['mca explain [options] [rule]', 'mca explain [options] <rule>', 'mca explain with 0 arguments'],
  ])('of %j to %j in the commands is refused', ([from, to, usage]) => {
    expect(commandBreaks(...planted('commands.txt', from, to))).toContain(usage);
  });
});
