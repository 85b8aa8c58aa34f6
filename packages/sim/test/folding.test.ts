import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Folding } from '../src/trace/folding.ts';

function folded(texts: string[]) {
  const shown: string[] = [];
  const folding = new Folding(({ text }) => shown.push(text));
  for (const [atTicks, text] of texts.entries()) folding.add({ atTicks, text });
  folding.finish();
  return shown;
}

/** Reads the log as its words say. */
function unfolded(lines: string[]) {
  const texts: string[] = [];
  for (const line of lines) {
    const [, length = '1', rounds] = /the last (?:line repeats|(\d+) lines repeat) (\d+) more/.exec(line) ?? [];
    if (rounds === undefined) texts.push(line);
    else for (let left = Number(rounds); left > 0; left--) texts.push(...texts.slice(-Number(length)));
  }
  return texts;
}

it('loses no line and changes no order', () => {
  const loop = fc.tuple(fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 18 }), fc.nat(12));
  const property = fc.property(fc.array(loop), (loops) => {
    const texts = loops.flatMap(([body, rounds]) => Array(rounds).fill(body).flat());
    expect(unfolded(folded(texts))).toEqual(texts);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it.for(['a', 'ab', 'aab', 'aaaab', 'abcdefghijklmnop'])('folds 1,000 rounds of %s into a few', (body) => {
  expect(folded([...body.repeat(1000)]).length).toBeLessThanOrEqual(3 * body.length + 3);
});

it('leaves a short run as it is', () => {
  expect(folded([...'aaaaaab'])).toEqual([...'aaaaaab']);
});
