import { spawnSync } from 'node:child_process';
import { parse } from '@mca-kit/adf-parser';
import { expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { newCard } from '../../src/new/card-files.ts';
import { HABITS } from './adfs.ts';

const RUNNER = `
import { json } from 'node:stream/consumers';
import { runYosys } from '@yowasp/yosys';
const { files, script } = await json(process.stdin);
await runYosys(['-q', '-w', 'tri-state', '-e', '.', '-p', script], files);`;

it('Yosys makes gates of every Verilog card, with no warning, no undeclared wire and no latch', () => {
  const designs = Object.values(HABITS).map((text) => newCard(parse(text).model, '@6A10.adf', true).files['card.v']);
  const files = Object.fromEntries(designs.map((design, at) => [`${at}.v`, design]));
  const steps = 'hierarchy -top card; proc; tribuf; opt -fast; techmap; check -assert; select -assert-none t:$_DLATCH*';
  const script = Object.keys(files).map((name) => `design -reset; read_verilog -noautowire ${name}; ${steps}`);
  const input = JSON.stringify({ files, script: script.join('; ') });
  const flags = ['--liftoff-only', '--input-type=module', '-e', RUNNER];
  const { status, stderr } = spawnSync(process.execPath, flags, { cwd: ROOT, input, encoding: 'utf8' });
  expect([stderr, status]).toEqual(['', 0]);
});
