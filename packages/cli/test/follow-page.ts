// Follows a page of docs/: runs each `sh` block, makes each edit, and looks for each `text` block in the last output.
import { spawnSync } from 'node:child_process';
import { appendFileSync, chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import { MCA, ROOT } from '../../../test/support/mca.ts';
import { needsPosix, needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const BLOCK = /^```(\w+)(?: (\w+)=(\S+))?\n([\s\S]*?)^```$/gm;

function squeezed(text: string) {
  return text.replace(/^ +/gm, '').replace(/ +/g, ' ');
}

/** `files` are what the reader brings. In a `text` block, `xxxx` is any segment. */
export function followPage(context: TestContext, name: string, files: Record<string, Uint8Array> = {}) {
  needsPosix(context, 'a POSIX shell');
  const shell = needsProgram(context, 'sh');
  const bin = scratch({ mca: `#!/bin/sh\nexec "${process.execPath}" "${MCA}" "$@"\n` });
  chmodSync(join(bin, 'mca'), 0o755);
  const PATH = [bin, join(ROOT, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
  let cwd = scratch(files);
  let output = '';
  let commands = 0;

  const page = readFileSync(join(ROOT, 'docs', name), 'utf8');
  for (const [, language, setting, value, body] of page.matchAll(BLOCK)) {
    if (language === 'sh') {
      const env = { PATH, HOME: bin, NO_COLOR: '1', npm_config_update_notifier: 'false' };
      const { status, stdout, stderr } = spawnSync(shell, ['-ec', body], { cwd, env, encoding: 'utf8' });
      expect(status, `${body}${stdout}${stderr}`).toBe(setting === 'exit' ? Number(value) : 0);
      cwd = join(cwd, /^cd (.+)/m.exec(body)?.[1] ?? '.');
      output = squeezed(stdout);
      commands++;
    } else if (language === 'text') {
      const anySegment = output.replace(/(?<=segment )[0-9A-F]{4}|\b[0-9A-F]{4}(?=:[0-9A-F]{4})/g, 'xxxx');
      for (const line of squeezed(body).trim().split('\n'))
        expect(line.includes('xxxx') ? anySegment : output).toContain(line);
    } else if (language === 'diff') {
      for (const hunk of body.split('@@\n')) {
        const [before, after] = [/^\+.*\n|^./gm, /^-.*\n|^./gm].map((dropped) => hunk.replace(dropped, ''));
        const text = readFileSync(join(cwd, value), 'utf8');
        expect(text).toContain(before);
        writeFileSync(
          join(cwd, value),
          text.replace(before, () => after),
        );
      }
    } else {
      appendFileSync(join(cwd, value), body);
    }
  }
  expect(commands).toBe(page.match(/^```sh/gm)?.length);
}
