import { joined } from '@mca-kit/sim';
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { showDialog } from '../ui/dialog.tsx';
import { untrustedFiles, withTrust } from '../workspace/card-files.ts';
import { currentId } from '../workspace/keeper.ts';
import { update } from '../workspace/store.ts';
import type { Workspace } from '../workspace/workspace.ts';

const PURPOSES = {
  run: { verb: 'Run', effect: 'It runs apart from this page, with no network, no storage and no way to your disk.' },
  save: {
    verb: 'Save',
    effect: 'On your disk it counts as your own, and mca boot and mca verify run it with your rights.',
  },
} as const;

/** Whether the workspace's code may run. It asks the user about files that came from someone else, once. */
export function ensureTrusted(about: Workspace, purpose: keyof typeof PURPOSES = 'run'): Promise<boolean> {
  const names = untrustedFiles(about);
  if (names.length === 0) return Promise.resolve(true);
  const { verb, effect } = PURPOSES[purpose];
  const askedOf = currentId.peek();
  return new Promise((answer) => {
    const agree = (): void => {
      // A link can open another workspace, with files of the same names, while the question stands.
      const isSame = currentId.peek() === askedOf;
      if (isSame) update(withTrust, names);
      answer(isSame);
    };
    showDialog({
      title: `${verb} this code?`,
      body: <Question key={answer} names={names} effect={effect} onClose={() => answer(false)} />,
      actions: [
        { label: `Do not ${purpose} it`, run: () => answer(false) },
        { label: `${verb} the code`, look: 'primary', run: agree },
      ],
    });
  });
}

function Question({
  names,
  effect,
  onClose,
}: {
  names: readonly string[];
  effect: string;
  onClose: () => void;
}): JSX.Element {
  useLayoutEffect(() => onClose, []);
  return (
    <>
      <p>
        A card's model is a program, and {joined(names)} came from a link, a site or a file that you opened. You can
        read the code in its tabs first.
      </p>
      <p class="muted">{effect}</p>
    </>
  );
}
