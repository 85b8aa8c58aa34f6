import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { needsPosix } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { CARD_ADF, cardFiles } from './boot-guest.ts';
import { startMca } from './debug/running.ts';

const waiting = (code: number) => new RegExp(`exit code ${code}; waiting for a change`);

it('boot --watch follows imports and the shared folder, outlasts a fault, and ignores its own output', async (context) => {
  needsPosix(context, 'signals');
  const top = "import { appendFileSync } from 'node:fs'; import { word } from './lib/word';";
  const model = cardFiles("card.onEnd(() => appendFileSync('ends.txt', Buffer.from(word)));", `\n${top}`);
  const cwd = scratch({ ...model, 'lib/word.ts': "export const word = 'one ';", 'build/sub/a.com': '' });
  const write = (name: string, text: string) => writeFileSync(join(cwd, name), text);
  const { child, says, ended } = startMca(
    cwd,
    'boot',
    '.',
    '--share',
    'build',
    '--serial',
    'build/log.txt',
    '--max-seconds',
    '2',
    '--watch',
  );
  await says(waiting(0));
  write('lib/word.ts', 'export const word = ;');
  await says(/lib.word\.ts changed; running again/);
  await says(waiting(2));
  write('new', "export const word = 'two ';");
  renameSync(join(cwd, 'new'), join(cwd, 'lib/word.ts'));
  await says(waiting(0));
  write('build/sub/b.com', '');
  await says(/build.sub.b\.com changed/);
  await says(waiting(0));
  await sleep(600);
  child.kill('SIGINT');
  const { status, output } = await ended;
  expect([status, output.match(/running again/g).length]).toEqual([130, 3]);
  expect(readFileSync(join(cwd, 'ends.txt'), 'utf8')).toBe('one two two ');
});

it('verify --watch ends a run that hangs, and follows the ADF', async (context) => {
  needsPosix(context, 'signals');
  const cwd = scratch(cardFiles("console.log('looping'); for (;;);"));
  const { says } = startMca(cwd, 'verify', '--watch', '--model-timeout', '500');
  await says(/looping/);
  writeFileSync(
    join(cwd, 'card.ts'),
    cardFiles('card.ports({ read: () => 0, write() {} }); card.onEnd(() => JSON.parse(""));')['card.ts'],
  );
  await says(/card\.ts changed; running again/);
  await says(/FAIL +model.*JSON.*exit code 1;/s);
  writeFileSync(join(cwd, '@6A10.adf'), CARD_ADF.replace('Latch', 'Renamed'));
  await says(/@6A10\.adf changed.*Renamed/s);
});
