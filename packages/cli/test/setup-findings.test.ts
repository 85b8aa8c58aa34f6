// What each command does with a file that IBM's program would refuse, or that is in a foreign code page.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { describe, expect, it } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';

const NAME = '@6A10.ADF';
const header = (name = 'Card') => `AdapterId 6A10h\r\nAdapterName "${name}"\r\nNumBytes 1\r\n`;
const REFUSED = `${header()}FixedResources pos[0]=XXXXXX1Xb mem C8000h-C9FFFh int 5\r\n; End`;
const NO_POS = `${header()}NamedItem Prompt "P" Choice "On" pos[0]=XXXXXX1Xb Choice "Off" Help "H"\r\n`;

function folderWith(latin1: string) {
  const cwd = scratch({ [NAME]: Buffer.from(latin1, 'latin1') });
  const read = (name = NAME) => readFileSync(join(cwd, name));
  return {
    cwd,
    run: (...args: string[]) => mca(args, { cwd }),
    text: () => read().toString('latin1'),
    onDiskette: () => Buffer.from(Diskette.open(read('option.img')).read(NAME)).toString('latin1'),
  };
}

describe('a file that the program would refuse', () => {
  it('is shown, with the finding', () => {
    expect(folderWith(REFUSED).run('show', NAME)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('C8000h-C9FFFh'),
      stderr: expect.stringContaining('[resource-order]'),
    });
  });

  it('is mended by fmt', () => {
    const { run, text } = folderWith(REFUSED);
    expect(run('fmt', NAME)).toMatchObject({ status: 0, stderr: expect.stringContaining('mends 3 problems') });
    expect(text()).toBe(
      `${header()}FixedResources\r\n  pos[0]=XXXXXX1Xb\r\n  int 5\r\n  mem 0C8000h-0C9FFFh\r\n; End\r\n`,
    );
  });

  it('is mended on a diskette, and stays as it is in its folder', () => {
    const { run, text, onDiskette } = folderWith(REFUSED);
    expect(run('disk', 'create', 'option.img', NAME).stdout).toContain('mended in the copy');
    expect(onDiskette()).toBe(`${header()}FixedResources pos[0]=XXXXXX1Xb int 5 mem 0C8000h-0C9FFFh\r\n; End\r\n`);
    expect(text()).toBe(REFUSED);
  });

  it('is not written if only its author can mend it, and never in silence', () => {
    const { cwd, run, text } = folderWith(NO_POS);
    expect(run('fmt', NAME)).toMatchObject({ status: 1, stderr: expect.stringContaining('[missing-pos]') });
    expect(text()).toBe(NO_POS);
    expect(run('disk', 'create', 'option.img', NAME).status).toBe(1);
    expect(existsSync(join(cwd, 'option.img'))).toBe(false);
    expect(run('disk', 'create', 'option.img', NAME, '--no-check').stdout).toContain(`1989 refuses ${NAME}`);
  });

  it('passes with a byte order mark, but not under --dialect 1989', () => {
    const { run } = folderWith(`\xef\xbb\xbf${header()}`);
    expect([run('check', NAME).status, run('check', NAME, '--dialect', '1989').status]).toEqual([0, 1]);
  });
});

describe('a file in code page 932', () => {
  const SAVED = header('\x95\x5c\x8e\xa6\x83\x5c\x83\x74\x83\x67');

  it.each(['show', 'config', 'verify'])('is read by %s with --encoding, and gets a warning without', (command) => {
    const { run } = folderWith(SAVED);
    expect(run(command, NAME, '--encoding', 'Shift-JIS').stdout).toContain('表示ソフト');
    const { stdout, stderr } = run(command, NAME);
    expect(stdout + stderr).toMatch(/--encoding\s+cp932/);
  });

  it('keeps its bytes through --fix', () => {
    const { run, text } = folderWith(`${SAVED}; End`);
    expect(run('check', NAME, '--fix', '--encoding', '932').status).toBe(0);
    expect(text()).toBe(`${SAVED}; End\r\n`);
  });
});
