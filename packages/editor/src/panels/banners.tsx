import type { ComponentChildren, JSX } from 'preact';
import { askAboutReplacement, describeReplacement } from '../commands/images.tsx';
import { askAboutChange, downloadUnsaved, saveAll } from '../commands/save.tsx';
import { showWorkspaces } from '../commands/workspaces.tsx';
import { diskChanges, isOnDisk, serverFault } from '../serving/disk.ts';
import { Button, ToneIcon } from '../ui/controls.tsx';
import { isUnsaved } from '../workspace/file.ts';
import { replacements } from '../workspace/images.ts';
import { safety } from '../workspace/keeper.ts';
import { workspace } from '../workspace/store.ts';
import { allFiles } from '../workspace/system-file.ts';

const STORAGE_WARNINGS: Record<string, string | undefined> = {
  'this-tab': "This browser's storage is full. Your changes survive a reload, but not the closing of this tab.",
  nowhere: "This browser's storage is full or turned off. Your changes will not survive a reload.",
};

/** What threatens the user's work. Each stays for as long as it is true. */
export function Banners(): JSX.Element {
  const storageWarning = STORAGE_WARNINGS[safety.value];
  return (
    <>
      {serverFault.value && <ServerBanner fault={serverFault.value} />}
      {[...replacements.value.keys()].map((name) => (
        <Banner key={name} text={describeReplacement(name)}>
          <Button label="Choose a version" look="outlined" onClick={() => askAboutReplacement(name)} />
        </Banner>
      ))}
      {storageWarning && (
        <Banner text={storageWarning}>
          <Button label="Save all" look="outlined" onClick={saveAll} />
          <Button label="Make room" look="outlined" onClick={showWorkspaces} />
        </Banner>
      )}
      {allFiles(workspace.value)
        .filter(isOnDisk)
        .map((file) => {
          const change = diskChanges.value.get(file.name);
          return (
            change && (
              <Banner key={file.name} text={change.description}>
                <Button
                  label={change.file ? 'Compare and choose' : 'Choose what to do'}
                  look="outlined"
                  onClick={() => askAboutChange(file, change)}
                />
              </Banner>
            )
          );
        })}
    </>
  );
}

/** Another port is another site to the browser, with a storage of its own. */
function ServerBanner({ fault }: { fault: string }): JSX.Element {
  const advice =
    safety.value === 'kept'
      ? `This browser keeps your texts and slots for a run with the same files and --port ${location.port || 80}.`
      : 'This browser cannot keep your changes for its next run.';
  return (
    <Banner text={`${fault} ${advice}`}>
      {allFiles(workspace.value).some(isUnsaved) && (
        <Button label="Download unsaved files" look="outlined" onClick={downloadUnsaved} />
      )}
    </Banner>
  );
}

function Banner({ text, children }: { text: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="banner row" role="alert">
      <ToneIcon tone="warning" />
      <span class="grow">{text}</span>
      {children}
    </div>
  );
}
