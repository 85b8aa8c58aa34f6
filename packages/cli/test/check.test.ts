import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import schema from '../../../schemas/adf-check.schema.json' with { type: 'json' };
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsData } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const CASES = join(ROOT, 'test/fixtures/cases');
const HEADER = 'AdapterId 6A10h\r\nAdapterName "Card"\r\nNumBytes 4\r\n';
const validate = new Ajv().compile<{ files: { path: string; diagnostics: Record<string, string>[] }[] }>(schema);

/** The errors and warnings as `path:line rule`, from output that the schema accepts. */
function findings(args: string[], options?: Parameters<typeof mca>[1]) {
  const { status, stdout, stderr } = mca(['check', '--format', 'json', ...args], options);
  const report = JSON.parse(stdout);
  if (!validate(report)) throw new Error(JSON.stringify(validate.errors));
  const found = report.files.flatMap(({ path, diagnostics }) =>
    diagnostics.map(({ line, rule }) => `${path.replaceAll(sep, '/')}:${line} ${rule}`),
  );
  return { status, stderr, found, paths: report.files.map(({ path }) => path) };
}

describe('the reported cases', () => {
  it('give these warnings and no others', () => {
    const cases = ['first-fit-trap', 'missing-h', 'needs-program', 'no-way', 'optional-port', 'two-revisions'];
    expect(findings(cases, { cwd: CASES })).toMatchObject({
      status: 0,
      found: [
        'missing-h/@6A01.adf:5 mixed-radix-range',
        'missing-h/@6A01.adf:6 mixed-radix-range',
        'needs-program/@6A0B.adf:4 missing-program',
        'two-revisions/old/@6A0A.adf:1 duplicate-id',
      ],
    });
  });

  it('show a missing h in a code frame, and fail under --strict', () => {
    const { status, stdout } = mca(['check', '--strict', '@6A01.adf'], { cwd: join(CASES, 'missing-h') });
    expect(status).toBe(1);
    expect(stdout.split('\n').slice(0, 4)).toEqual([
      '@6A01.adf:5:37: warning: 0220 has no h, so it is decimal: this range starts at DCh, not 220h [mixed-radix-range]',
      '    5 |   Choice "220h" pos[0]=XXXXXX0Xb io 0220-022fh',
      '      |                                     ^^^^',
      '      = unsafe fix: Write 0220h',
    ]);
  });

  it('get their h from --fix --unsafe, and not from --fix or --diff', () => {
    const cwd = scratch();
    cpSync(join(CASES, 'missing-h'), cwd, { recursive: true });
    const read = () => readFileSync(join(cwd, '@6A01.adf'), 'utf8');
    const before = read();
    mca(['check', '--fix', '.'], { cwd });
    const preview = mca(['check', '--diff', '--unsafe', '.'], { cwd });
    expect(preview).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('\n+  Choice "220h" pos[0]=XXXXXX0Xb io 0220h-022fh'),
    });
    expect(read()).toBe(before);
    expect(findings(['--fix', '--unsafe', '--strict', '.'], { cwd })).toMatchObject({ status: 0, found: [] });
    expect(read()).toBe(before.replace('0220-', '0220h-').replace('0240-', '0240h-'));
  });
});

it('finds the six bad ranges of the old Snark Barker file, and nothing in the others', (context) => {
  const cwd = needsData(context, 'adf');
  expect(findings(['snark-barker', 'plaid-bib'], { cwd }).found).toEqual([]);
  const lines = [10, 11, 12, 13, 14, 49];
  expect(findings(['snark-barker-old'], { cwd }).found).toEqual(
    lines.map((line) => `snark-barker-old/@5085.ADF:${line} mixed-radix-range`),
  );
});

it('keeps the code page, line ends and tail of a file that it fixes', () => {
  const saved = (range: string) =>
    Buffer.from(`; f\x81r Ger\x84te\r\n${HEADER}FixedResources pos[0]=XXXXXXXXb io ${range}\r\n\x1a\0junk`, 'latin1');
  const cwd = scratch({ '@6A10.ADF': saved('0x300-0x30F') });
  expect(mca(['check', '--fix', '--ignore', 'required-field', '@6A10.ADF'], { cwd })).toMatchObject({
    status: 0,
    stdout: 'Fixed 2 problems.\nChecked 1 file: no problems.\n',
  });
  expect(readFileSync(join(cwd, '@6A10.ADF'))).toEqual(saved('300h-30Fh'));
  expect(readdirSync(cwd)).toEqual(['@6A10.ADF']);
});

it('reads standard input under a given name, and fixes it to standard output', () => {
  expect(findings(['-', '--stdin-filename', '@6A11.adf'], { input: HEADER })).toMatchObject({
    status: 1,
    found: ['@6A11.adf:1 id-mismatch'],
  });
  expect(mca(['check', '-', '--fix'], { input: HEADER.replace('NumBytes', 'NumByte') })).toMatchObject({
    status: 0,
    stdout: HEADER,
  });
});

it('names each file that it cannot read, and goes on to the others', () => {
  const cwd = scratch({
    'empty.adf': '',
    'game.adf': 'DOS\0'.padEnd(901_120, '\0'),
    'bad.img': 'x',
    '@6A10.adf': HEADER,
    'C6A10.ADF': 'MZ',
  });
  expect(findings(['empty.adf', 'game.adf', 'C6A10.ADF', '@6A10.adf'], { cwd })).toMatchObject({
    status: 1,
    found: ['empty.adf:1 unreadable-file', 'game.adf:1 unreadable-file'],
  });
  const { status, stderr, paths } = findings(['absent.adf', 'bad.img', '@6A10.adf'], { cwd });
  expect({ status, paths }).toEqual({ status: 2, paths: ['@6A10.adf'] });
  expect(stderr).toMatch(/^mca: cannot read absent.adf: no such file or folder\nmca: cannot read bad.img: .+\n$/);
});

it('looks inside a diskette image, and passes over its programs', () => {
  const diskette = Diskette.create();
  const files = {
    '@6A10.ADF': `${HEADER}SysMem 1024 InitProg 1`,
    'C6A10.ADF': 'MZ\0',
    'POSTEXT.ADF': '\x01\x02',
    'D6A10.ADF': 'PlanarID 6A10h numslots 8',
  };
  for (const [name, text] of Object.entries(files)) diskette.write(name, Buffer.from(text));
  const cwd = scratch({ 'ref.img': diskette.bytes, '@6A10.adf': HEADER });
  expect(findings(['ref.img', '@6A10.adf'], { cwd })).toMatchObject({
    paths: ['ref.img/@6A10.ADF', 'ref.img/D6A10.ADF', '@6A10.adf'],
    found: ['ref.img/@6A10.ADF:4 missing-program'],
  });
  expect(JSON.parse(mca(['show', 'ref.img/@6a10.adf', '--format', 'json'], { cwd }).stdout)).toMatchObject({
    sysMem: { granularity: 1024 },
  });
  expect(mca(['show', 'ref.img'], { cwd }).stdout).toMatch(/Card \(ID 6A10h\).*System board \(ID 6A10h\)/s);
});

it('writes GitHub annotations', () => {
  const { stdout } = mca(['check', '--format', 'github', '-', '--stdin-filename', 'a,b/@6A10.adf'], {
    input: `${HEADER}FixedResources pos[0]=XXXXXXXXb int 16`,
  });
  expect(stdout).toBe(
    '::error file=a%2Cb/@6A10.adf,line=4,col=37,endLine=4,endColumn=39,title=level-out-of-range::there is no interrupt level 16; the last is 15\n',
  );
});

it('writes SARIF', () => {
  const cwd = scratch({ 'my cards/@6A10.adf': `${HEADER}FixedResources pos[0]=XXXXXXXXb io 0220-022Fh` });
  const { version, runs } = JSON.parse(mca(['check', '--format', 'sarif', 'my cards'], { cwd }).stdout);
  const [{ tool, results }] = runs;
  const artifactLocation = { uri: 'my%20cards/@6A10.adf' };
  const region = { startLine: 4, startColumn: 36, endLine: 4, endColumn: 40 };
  expect([version, tool.driver.rules[results[0].ruleIndex].id]).toEqual(['2.1.0', 'mixed-radix-range']);
  expect(results).toMatchObject([
    {
      ruleId: 'mixed-radix-range',
      level: 'warning',
      locations: [{ physicalLocation: { artifactLocation, region } }],
      fixes: [
        {
          artifactChanges: [
            { artifactLocation, replacements: [{ deletedRegion: region, insertedContent: { text: '0220h' } }] },
          ],
        },
      ],
    },
    { ruleId: 'required-field', level: 'note' },
  ]);
});

it.each([
  ['check'],
  ['check', '--format=github'],
  ['check', '--diff', '--unsafe'],
  ['fmt', '--diff'],
  ['show'],
  ['diff', 'other.adf'],
])('lets no file control the terminal or a CI log: %s %s', (...args) => {
  const trap = '\x1b[2J\x9b\u202e\n::error::forged ##[error]forged';
  const cwd = scratch({ 'other.adf': HEADER });
  const item = `NamedItem Prompt "${trap}" Choice "::stop-commands::IRQ 5${trap}" pos[1]=XXXXXXX1b int 7 Help "${trap}"`;
  writeFileSync(join(cwd, '::error::x.adf'), `${HEADER}${item}\n`);
  const { stdout, stderr } = mca([...args, '::error::x.adf'], { cwd });
  expect(stdout).toContain('forged');
  const ownAnnotations = /^::warning file=[^:]*::/gm;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they must be absent
  expect((stdout + stderr).replace(ownAnnotations, '')).not.toMatch(/[\x1b\x9b\u202e]|^\s*::|##\[/m);
});

it('explains a rule, and suggests one for a wrong name', () => {
  expect(mca(['explain', 'mixed-radix-range']).stdout).toMatch(/Wrong:.*io 0220-022Fh.*Right:.*io 0220h-022Fh/s);
  expect(mca(['explain', 'mixed-radix'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did you mean mixed-radix-range?'),
  });
});

it('checks all the same when V8 rejects the code that the build saved', () => {
  const { status, stdout } = mca(['check', '-', '--ignore', 'claims-nothing'], {
    input: HEADER,
    env: { NODE_OPTIONS: '--jitless' },
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'Checked 1 file: no problems.\n' });
});

it('cuts short the report of a file that is all faults, and says so', () => {
  const { stdout } = mca(['check', '-', '--format=github'], {
    input: `${HEADER}FixedResources${' int'.repeat(1005)}`,
  });
  const lines = stdout.trimEnd().split('\n');
  expect([lines.length, lines.at(-1)]).toEqual([1000, expect.stringContaining('(5 more are not listed)')]);
});

it.each([['check'], ['show'], ['fmt'], ['diff', '@6A10.adf'], ['disk', 'create', 'new.img']])(
  'takes a file that opens but is no ADF for a finding, and one that does not open for exit 2: %s',
  (...args) => {
    const cwd = scratch({ '@6A10.adf': HEADER, 'photo.adf': '\x01\x02\x03\x04' });
    const { status, stdout, stderr } = mca([...args, 'photo.adf'], { cwd });
    expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(/photo.adf:1:1: error: .* binary data/)]);
    expect(mca([...args, 'absent.adf'], { cwd }).status).toBe(2);
  },
);
