// Installs the dependencies when they are missing or older than the lock file, so that
// `npm start` and `npm test` work on a fresh clone. Plain JavaScript: nothing is installed yet.
import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';

const PROGRESS_SECONDS = 5;

const root = new URL('..', import.meta.url);
const installed = statSync(new URL('node_modules/.package-lock.json', root), { throwIfNoEntry: false });

if (!installed || installed.mtimeMs < statSync(new URL('package-lock.json', root)).mtimeMs) {
  console.error('Installing the dependencies with npm ci. This happens once, and may take a minute.');
  // `npm run -s` hands its silence down, which would hide npm's progress and its errors too.
  const command = 'npm ci --ignore-scripts --include=dev --loglevel=notice --no-audit --no-fund';
  const npm = spawn(command, { cwd: root, shell: true, stdio: ['inherit', process.stderr, 'inherit'] });
  let seconds = 0;
  const progress = setInterval(() => {
    seconds += PROGRESS_SECONDS;
    console.error(`\rStill installing (${seconds} s)`);
  }, PROGRESS_SECONDS * 1000);
  npm.on('close', (status) => {
    clearInterval(progress);
    console.error(status === 0 ? 'Installed.' : 'The dependencies could not be installed: see what npm says above.');
    process.exitCode = status ?? 1;
  });
}
