// `npm start`: one card's way from its ADF to a running Model 80, through the built command.
import { spawnSync } from 'node:child_process';
import { paint, print } from '../packages/cli/src/terminal.ts';
import { MCA, ROOT } from './build/paths.ts';

const CARD = 'examples/hello-card';

const STOPS: readonly { readonly title: string; readonly args: readonly string[] }[] = [
  { title: "Check the card's Adapter Description File.", args: ['check', `${CARD}/@6A10.adf`] },
  { title: "Configure it, as IBM's Reference Diskette would.", args: ['config', `${CARD}/system.json`] },
  {
    title: "Switch on a Model 80 with a blank CMOS. The card's option ROM prints the port that it was given.",
    args: ['boot', `${CARD}/system.json`, '--headless'],
  },
];

for (const [index, { title, args }] of STOPS.entries()) {
  print(paint('bold', `${index + 1}. ${title}`));
  print(paint('cyan', `$ mca ${args.join(' ')}\n`));
  const { status } = spawnSync(process.execPath, [MCA, ...args], { cwd: ROOT, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
  print();
}
print(
  `Next, watch it live with "node dist/mca.js boot ${CARD}", or start a card with "node dist/mca.js new my-card --id 6A11".`,
);
