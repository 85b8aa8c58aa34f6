import { describe, expect, it } from 'vitest';
import { Analyser } from '../src/analysis/analyser.ts';
import type { SetupInput } from '../src/analysis/setup-session.ts';
import { fromStored, toStored } from '../src/workspace/stored.ts';
import { EMPTY_WORKSPACE, type SetupChange } from '../src/workspace/workspace.ts';

const HEAD = 'AdapterId 6A01h AdapterName "Card" NumBytes 1\n';
const item = (prompt: string, ...choices: string[]) => {
  const bits = (index: number) => index.toString(2).padStart(2, '0');
  const pos = (index: number) => (prompt === 'Speed' ? `XXXXX${bits(index)}X` : `XXX${bits(index)}XXX`);
  const lines = choices.map((name, index) => `Choice "${name}" pos[0]=${pos(index)}b`);
  return `NamedItem Prompt "${prompt}" ${lines.join(' ')} Help "None"\n`;
};
const CARD = HEAD + item('Speed', 'Slow', 'Medium', 'Fast');

/** Stands for the page, which holds the unsaved changes between keys. */
async function withFastChosen(slots = [1]) {
  const analyser = new Analyser();
  let changes: readonly SetupChange[] = [];
  const send = async (input: SetupInput = {}) => {
    const answer = await analyser.setup({ ...input, changes });
    if (input.key) changes = answer.changes;
    const fields = answer.view.rows.filter(({ slot, kind }) => slot > 0 && kind === 'field');
    return { ...answer, shown: fields.map(({ slot, value }) => `${slot} ${value}`) };
  };
  const edit = (text: string, where = slots) => {
    const cards = Object.fromEntries(where.map((slot) => [slot, { file: '@6A01.adf', choices: {} }]));
    analyser.update({ machine: '8580-071', slots: cards }, ['@6A01.adf'], new Map([['@6A01.adf', text]]));
    return send();
  };
  await edit(CARD);
  await send({ field: { slot: slots.at(-1)!, itemIndex: 0 }, key: 'previous' });
  return { send, edit };
}

describe('an unsaved change in Setup', () => {
  it.for([
    ['a comment', `${CARD}; typed\n`, ['1 Fast']],
    ['an item before it', HEAD + item('Mode', 'A', 'B') + item('Speed', 'Slow', 'Medium', 'Fast'), ['1 A', '1 Fast']],
    ['another order of the choices', HEAD + item('Speed', 'Slow', 'Fast', 'Medium'), ['1 Fast']],
  ] as const)('outlasts %s, and is then saved', async ([, text, shown]) => {
    const { send, edit } = await withFastChosen();
    expect((await edit(text)).shown).toEqual(shown);
    const { pins, changes } = await send({ key: 'save' });
    expect([pins?.[1], changes]).toEqual([{ Speed: 'Fast' }, []]);
  });

  it('follows its card to another slot, and stays with one of two alike', async () => {
    expect((await (await withFastChosen()).edit(CARD, [5])).shown).toEqual(['5 Fast']);
    expect((await (await withFastChosen([1, 2])).edit(`${CARD};\n`)).shown).toEqual(['1 Slow', '2 Fast']);
  });

  it('waits while its choice is half typed', async () => {
    const { send, edit } = await withFastChosen();
    const { shown, waiting } = await edit(CARD.replace('Fast', 'Fa'));
    expect([shown, waiting]).toEqual([['1 Slow'], [{ slot: 1, adapterId: 0x6a01, prompt: 'Speed', choice: 'Fast' }]]);
    await send({ key: 'up' });
    await edit(CARD.slice(0, 30));
    expect((await edit(CARD)).shown).toEqual(['1 Fast']);
  });

  it.for(['exit', 'next'] as const)('is undone by the key %s', async (key) => {
    const { send, edit } = await withFastChosen();
    expect(await send({ key })).toMatchObject({ shown: ['1 Slow'], changes: [] });
    expect((await edit(`${CARD};\n`)).shown).toEqual(['1 Slow']);
  });

  it('is stored with the workspace', () => {
    const setupChanges = [{ slot: 0, adapterId: 0xfeff, prompt: 'Serial Port', choice: 'SERIAL_2' }];
    const record = JSON.stringify(toStored({ ...EMPTY_WORKSPACE, setupChanges }));
    expect(fromStored(JSON.parse(record)).setupChanges).toEqual(setupChanges);
  });
});
