import { readFileSync } from 'node:fs';
import { ISA_MACHINE_NAMES } from '@mca-kit/machines';
import { MACHINE_NAMES } from '@mca-kit/pos-sim';
import { parseSystemFile } from '@mca-kit/system';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';

const faultsOf = (text: string) =>
  parseSystemFile(text, 's.json').then(
    () => 'accepted',
    (error) => error.message,
  );

it.each([
  ['  ', '1:1: the file is empty'],
  ['{\n  "cmos": "a",\n}', '3:1: JSON allows no comma after the last entry'],
  ['{\n  "cmos": "a"\n  "memory": 2\n}', '3:3: a comma or a colon is missing before this'],
  ['{ "slots": { "1": { "adf": "a" } }', '1:35: the file ends too early: a "}" is missing'],
  ['{ // mine\n}', '1:3: JSON allows no comments; use a "description"'],
  ["{ 'cmos': 1 }", '1:3: JSON needs straight double quotes'],
  ['{ cmos: 1 }', '1:3: "cmos" is not JSON; text needs double quotes'],
  ['{ "cmos": "C:\\mca" }', '1:14: a backslash in a string must be doubled; a path may use / instead'],
  ['{ "slots": { "1": { "id": "5085" }, "1": { "id": "6A10" } } }', '1:37: "1" is given twice'],
  ['[]', '1:1: a system file must be an object, in braces, not a list'],
  ['{ "version": 2, "warp": 9 }', '1:14: it has format version 2, from a newer mca-kit; this one reads version 1'],
  [
    '{ "machine": 8565 }',
    '1:14: "machine" must be "8580-041", "8580-071", "8580-111", "8565", "ami-386xt", "ami-enterprise" or "intel-82378", not 8565',
  ],
  ['{ "slots": { "9": { "id": "5085" } } }', '1:14: there is no slot "9": the slots are 1 to 8'],
  ['{ "slots": { "1": { "model": "a.ts" } } }', '1:19: slot 1 needs an "adf", an "id" or a "card"'],
  ['{ "slots": { "1": "@5085.ADF" } }', '1:19: slot 1 must be an object, in braces, not "@5085.ADF"'],
  ['{ "slots": { "1": { "id": "508" } } }', '1:27: "id" in slot 1 must be four hex digits, such as "5085", not "508"'],
  [
    '{ "slots": { "1": { "adf": "a", "model": "a.py" } } }',
    '1:42: "model" in slot 1 must name a .ts, .js or .v file, not "a.py"',
  ],
  [
    '{ "slots": { "1": { "adf": "a", "choices": { "I/O": 5 } } } }',
    '1:53: "I/O" in slot 1 must be text, in double quotes, not 5',
  ],
  [
    '{ "board": { "choice": {} } }',
    '1:14: "board" has no field "choice"; its fields are "adf", "id", "slots", "symbols", "choices" and "switches"',
  ],
  ['{ "diskettes": ["a", "b", "c"] }', '1:16: "diskettes" can have at most 2 entries'],
])('%s', async (text, message) => {
  expect(await faultsOf(text)).toBe(`s.json:${message}`);
});

it('reports every fault, in file order', async () => {
  expect((await faultsOf('{\r\n"cmos": "",\r\n"memory": 0\r\n}')).split('\n')).toEqual([
    's.json:2:9: "cmos" is empty',
    's.json:3:11: "memory" must be from 1 to 96, not 0',
  ]);
});

it('publishes a schema that is itself valid, with every machine', () => {
  const schema = JSON.parse(readFileSync(new URL('../../../schemas/system.schema.json', import.meta.url), 'utf8'));
  expect(new Ajv().validateSchema(schema)).toBe(true);
  expect(schema.properties.machine.enum).toEqual([...MACHINE_NAMES, ...ISA_MACHINE_NAMES]);
});
