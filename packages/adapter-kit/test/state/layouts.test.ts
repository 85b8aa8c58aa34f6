// A field that no layout knows would be lost from saved states. docs/saved-state.md says what to do when this fails.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@babel/parser';
import type { Layout } from '@mca-kit/sim';
import { expect, it } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { saveSystem } from '../../src/state/virtual-system.ts';
import type { VirtualSystem } from '../../src/system/index.ts';
import { disketteOf, folderMaker, stockSystem } from './support.ts';

const PACKAGES = ['chips', 'x86', 'pc', 'ps2', 'mca-bus', 'netlist', 'adapter-kit'];
const SOURCES = PACKAGES.flatMap((name) => {
  const folder = join(ROOT, 'packages', name, 'src');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  return files.map((file) => readFileSync(join(folder, file), 'utf8'));
});

/** An object lacks these until they are set. */
function fieldsWithoutValue(className: string): string[] {
  const source = SOURCES.find((text) => new RegExp(`class ${className}[ <]`).test(text)) ?? '';
  const classes = parse(source, { sourceType: 'module', plugins: ['typescript'] }).program.body.map((node) =>
    node.type === 'ExportNamedDeclaration' ? node.declaration : node,
  );
  const found = classes.find((node) => node?.type === 'ClassDeclaration' && node.id?.name === className);
  const members = found?.type === 'ClassDeclaration' ? found.body.body : [];
  return members.flatMap((member) =>
    member.type === 'ClassProperty' && !member.value && member.key.type === 'Identifier' ? member.key.name : [],
  );
}

function declaredFields(part: object): string[] {
  const fields = Object.keys(part);
  for (let type = part.constructor; type.name && type !== Object; type = Object.getPrototypeOf(type)) {
    fields.push(...fieldsWithoutValue(type.name));
  }
  return fields;
}

function faultsOf(layout: Layout<unknown>, part: object): string[] {
  const declared = declaredFields(part);
  const { values = '', alarms = '', unsaved = '', parts = {} } = layout.fields;
  const ofCodecs = Object.keys(parts).filter((key) => 'save' in parts[key]);
  const named = [...`${values} ${alarms} ${unsaved}`.split(/\s+/), ...ofCodecs].map((key) => key.replace(/.*=/, ''));
  const isState = (field: string) => typeof Reflect.get(part, field) !== 'function';
  const unknown = declared.filter((field) => isState(field) && !layout.fieldNames.includes(field));
  const gone = named.filter((field) => field && !declared.includes(field) && !(field in part));
  return [
    ...unknown.map((field) => `${part.constructor.name}.${field} is in no layout`),
    ...gone.map((field) => `${part.constructor.name} has no field ${field}`),
  ];
}

function faultsIn(system: VirtualSystem) {
  const seen = new Map<Layout<unknown>, object>();
  saveSystem(system, { visit: (layout, part) => seen.set(layout, part) });
  const classes = [...seen.values()].map((part) => part.constructor.name);
  return { classes, faults: [...new Set([...seen].flatMap(([layout, part]) => faultsOf(layout, part)))] };
}

it.for(['8580-071', '8565'] as const)('knows every field of the %s and the stock cards', (model) => {
  const system = stockSystem({ diskettes: [disketteOf(new Uint8Array(1474560))] }, model);
  system.machine.channel.observe({ cycle: ({ master }) => master.kind === 'dma' && system.machine.stop() });
  system.run(30);
  const { classes, faults } = faultsIn(system);
  expect(faults).toEqual([]);
  expect(classes).toEqual(expect.arrayContaining(['Execution', 'FpuState', 'EsdiController', 'DmaChannel']));
});

it.for([
  ['examples/sound-timer', 'ChipChecks'],
  ['packages/adapter-kit/test/verilog-master', 'MasterChecks'],
])('knows every field of the Verilog card in %s', async ([folder, className]) => {
  const { classes, faults } = faultsIn(await (await folderMaker(join(ROOT, folder)))({ savable: true }));
  expect(faults).toEqual([]);
  expect(classes).toEqual(expect.arrayContaining(['Simulation', className]));
});

it('notices a field that is new, and one that is renamed', () => {
  const system = stockSystem();
  const { keyboard } = system.machine;
  Object.assign(keyboard, { lights: Reflect.get(keyboard, 'leds') });
  Reflect.deleteProperty(keyboard, 'leds');
  expect(faultsIn(system).faults).toEqual(['Keyboard.lights is in no layout', 'Keyboard has no field leds']);
});
