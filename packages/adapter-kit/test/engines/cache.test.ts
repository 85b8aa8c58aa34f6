import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { scratch } from '../../../../test/support/scratch.ts';
import { cached } from '../../src/node/verilog/cache.ts';
import { openRig } from './rig.ts';

afterEach(() => vi.unstubAllEnvs());

const giving = (text: string) => async () => text;

it('keeps a result, and makes it again if the entry is damaged', async () => {
  const folder = scratch();
  vi.stubEnv('MCA_CACHE_DIR', folder);
  expect([await cached('a', giving('first')), await cached('a', giving('second'))]).toEqual(['first', 'first']);
  const entry = join(folder, readdirSync(folder)[0]);
  for (const damage of [(text) => text.slice(0, -1), (text) => `${text.slice(0, -1)}?`, () => '']) {
    writeFileSync(entry, damage(readFileSync(entry, 'utf8')));
    expect([await cached('a', giving('again')), await cached('a', giving('no'))]).toEqual(['again', 'again']);
  }
});

it('works without a cache where none can be written', async () => {
  vi.stubEnv('MCA_CACHE_DIR', join(scratch({ file: '' }), 'file/cache'));
  expect([await cached('a', giving('first')), await cached('a', giving('second'))]).toEqual(['first', 'second']);
});

it('keeps 200 entries, and no file of another program is touched', async () => {
  const folder = scratch({ 'notes.txt': '' });
  vi.stubEnv('MCA_CACHE_DIR', folder);
  for (let key = 0; key < 205; key++) await cached(String(key), giving(''));
  expect([readdirSync(folder).length, readdirSync(folder).includes('notes.txt')]).toEqual([201, true]);
});

it('notices a change in an include, a file of data, a define or a parameter', async () => {
  const run = async ({ include = 1, data = 1, define = 1, parameter = 1 }) => {
    const files = {
      'n.vh': `localparam N = ${include};`,
      'm.hex': String(data),
      'top.v': `module top #(parameter P = 0) (input a, output [3:0] y); \`include "n.vh"
        reg m [0:1]; initial $readmemh("m.hex", m); assign y = {N[0], m[a], 1'b\`D, P[0]}; endmodule`,
    };
    const { step } = await openRig(files, 'netlist', { defines: { D: define }, parameters: { P: parameter } });
    return step({ a: 0 }).y;
  };
  const seen = [];
  for (const change of [{}, { include: 0 }, { data: 0 }, { define: 0 }, { parameter: 0 }]) seen.push(await run(change));
  expect(seen).toEqual(['1111', '0111', '1011', '1101', '1110']);
});
