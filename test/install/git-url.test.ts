// npm builds a clone for this, which takes a minute, so it runs beside the tarball's tests.
import { pathToFileURL } from 'node:url';
import { it } from 'vitest';
import { ROOT } from '../support/mca.ts';
import { installAndUse } from './installed.ts';

it('installs from a git URL, and every command and export works', () => installAndUse(`git+${pathToFileURL(ROOT)}`));
