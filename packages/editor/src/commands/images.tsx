// Getting the guest's writes out of the page, and asking before anything takes their place.
import { showDialog } from '../ui/dialog.tsx';
import { download } from '../ui/transfer.ts';
import { rawImageName } from '../workspace/containers.ts';
import { baseName } from '../workspace/file.ts';
import {
  addImage,
  type DiskImage,
  driveA,
  dropReplacement,
  images,
  markDownloaded,
  replaceImage,
  replacements,
} from '../workspace/images.ts';

export function downloadImage(image: DiskImage): void {
  download(rawImageName(baseName(image.name)), image.bytes);
  markDownloaded(image);
}

/** For an image that the user has just picked. False if they are being asked about the one of that name. */
export function openImage(name: string, bytes: Uint8Array, isDiskette: boolean): boolean {
  const isOpen = addImage(name, bytes);
  if (isDiskette) driveA.value = name;
  if (!isOpen) askAboutReplacement(name);
  return isOpen;
}

export function describeReplacement(name: string): string {
  return `There is a new version of ${name}, and the guest has written to the page's copy.`;
}

export function askAboutReplacement(name: string): void {
  const replace = (): void => {
    const bytes = replacements.peek().get(name);
    if (bytes) replaceImage(name, bytes);
  };
  const downloadAndReplace = (): void => {
    const image = images.peek().get(name);
    if (image) downloadImage(image);
    replace();
  };
  showDialog({
    title: `Replace ${name}?`,
    body: (
      <>
        <p>{describeReplacement(name)}</p>
        <p class="muted">The machine goes on with the page's copy until you choose.</p>
      </>
    ),
    actions: [
      { label: "Keep the page's copy", run: () => dropReplacement(name) },
      { label: 'Discard the writes', look: 'destructive', run: replace },
      { label: 'Download, then replace', look: 'primary', run: downloadAndReplace },
    ],
  });
}
