import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ROOT } from './support/mca.ts';
import { needsData, needsPosix } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

it.for([true, false])('.ci/run names the conformance data only if it is there (%s)', (hasData, context) => {
  needsPosix(context, 'a POSIX shell');
  const folder = scratch({
    'clone/.ci/run': readFileSync(join(ROOT, '.ci/run')),
    'clone/.ci/debian-packages': '',
    'bin/npm': '#!/bin/sh\necho "npm $* with [$MCA_TEST_DATA]"\n',
    ...(hasData && { 'shared/data/file': '' }),
  });
  chmodSync(join(folder, 'bin/npm'), 0o755);
  const env = { PATH: join(folder, 'bin') + delimiter + process.env.PATH };
  const { status, stdout } = spawnSync('bash', [join(folder, 'clone/.ci/run')], { env, encoding: 'utf8' });
  const [, data] = stdout.match(/^npm test with \[(.*)\]/m);
  expect({ status, data: data && resolve(data), saysSkipped: stdout.includes('are skipped') }).toEqual({
    status: 0,
    data: hasData ? join(folder, 'shared/data') : '',
    saysSkipped: !hasData,
  });
});

it('in CI, a test skips if there is no data folder, and fails if the folder lacks its file', () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const context = { skip: (reason) => `skipped: ${reason}` };
  vi.stubEnv('CI', 'true');
  vi.stubEnv('MCA_TEST_DATA', undefined);
  expect(needsData(context, 'adf')).toMatch(/^skipped: needs adf/);
  vi.stubEnv('MCA_TEST_DATA', scratch({ vectors: '' }));
  expect(() => needsData(context, 'adf')).toThrow('needs adf');
  expect(needsData(context, 'vectors')).toBe(join(process.env.MCA_TEST_DATA, 'vectors'));
});
