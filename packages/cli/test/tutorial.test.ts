import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { tinyDos } from './debug/tiny-dos.ts';
import { followPage } from './follow-page.ts';

it('the tutorial works as written', (context) => followPage(context, 'tutorial.md'));

it('the tutorial on a driver works as written', (context) =>
  followPage(context, 'driver-tutorial.md', { 'dos.img': tinyDos(context) }));

it('the tutorial on a driver works with FreeDOS', (context) => {
  const image = join(process.env.MCA_BENCH_PROGRAMS ?? '', 'freedos722.img');
  if (!existsSync(image)) context.skip('needs freedos722.img in the folder that MCA_BENCH_PROGRAMS names');
  followPage(context, 'driver-tutorial.md', { 'dos.img': readFileSync(image) });
});
