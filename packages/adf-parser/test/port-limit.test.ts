import { expect, it } from 'vitest';
import { check, parse } from '../src/index.ts';

const oversized = (resource: string) =>
  check(parse(`AdapterId 06A10h AdapterName "Card" NumBytes 1 FixedResources pos[0]=0000000Xb ${resource}`))
    .filter(({ rule }) => rule === 'oversized-range')
    .map(({ message }) => message);

// The whole of the ISA port space, ten address lines, is the most that one range may claim.
it.each([
  ['io 1000h-13FEh', []],
  ['io 1000h-13FFh', []],
  ['io 1000h-1400h', [expect.stringContaining('claims 1025 ports')]],
  ['io 0FC00h-0FFFFh', []],
  ['io 0FBFFh-0FFFFh', [expect.stringContaining('claims 1025 ports')]],
  ['mem 0C8000h-0C8400h', []],
])('allows 1,024 ports and no more: %s', (resource, messages) => {
  expect(oversized(resource)).toEqual(messages);
});
