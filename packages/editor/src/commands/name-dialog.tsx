import { closeDialog, type DialogAction, showDialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/notices.tsx';

interface NameQuestion {
  readonly title: string;
  readonly label: string;
  readonly initial: string;
  /** The label of the button, which Enter presses too. */
  readonly verb: string;
  readonly otherActions?: readonly DialogAction[];
  run(name: string): unknown;
}

export function askForName({ title, label, initial, verb, otherActions = [], run }: NameQuestion): void {
  let typed = initial;
  const accept = (): Promise<void> => attempt(() => run(typed.trim()));
  const onInput = (event: InputEvent): void => {
    typed = (event.target as HTMLInputElement).value;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    closeDialog();
    accept();
  };
  showDialog({
    title,
    body: (
      <label class="stack">
        {label}
        <input
          class="field mono"
          defaultValue={initial}
          autofocus
          onFocus={(event) => event.currentTarget.select()}
          onInput={onInput}
          onKeyDown={onKeyDown}
        />
      </label>
    ),
    actions: [...otherActions, { label: verb, look: 'primary', run: accept }],
  });
}
