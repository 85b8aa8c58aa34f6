// The page's copies of diskette and disk images. They are too large to keep, so a changed one lives only in this tab.
import { computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { baseName } from './file.ts';
import { matchName } from './slot-entries.ts';

export interface DiskImage {
  /** Tells it from an earlier or later image of the same name. */
  readonly id: number;
  readonly name: string;
  /** The guest's writes change these in place. */
  readonly bytes: Uint8Array;
}

/** Bytes that the guest has written. */
export interface ImageWrite {
  readonly imageId: number;
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export const images: Signal<ReadonlyMap<string, DiskImage>> = signal(new Map());

/** The name of the image in drive A. */
export const driveA: Signal<string | undefined> = signal();

/** By name, new images that would take the place of changed ones. Each waits for the user's answer. */
export const replacements: Signal<ReadonlyMap<string, Uint8Array>> = signal(new Map());

const changedIds: Signal<ReadonlySet<number>> = signal(new Set());
let lastId = 0;

/** Those that the guest has written to since they were opened or downloaded. */
export const changedImages: ReadonlySignal<readonly DiskImage[]> = computed(() =>
  [...images.value.values()].filter(({ id }) => changedIds.value.has(id)),
);

export function imageNamed(name: string | undefined): DiskImage | undefined {
  return name === undefined ? undefined : images.value.get(matchName(name, [...images.value.keys()]));
}

/** False if an image of that name has been changed. That one stays, and the new one waits in `replacements`. */
export function addImage(name: string, bytes: Uint8Array): boolean {
  const mustAsk = changedImages.peek().some((image) => image.name === name);
  if (mustAsk) replacements.value = new Map(replacements.peek()).set(name, bytes);
  else replaceImage(name, bytes);
  return !mustAsk;
}

export function replaceImage(name: string, bytes: Uint8Array): void {
  images.value = new Map(images.peek()).set(name, { id: ++lastId, name, bytes });
  dropReplacement(name);
}

export function dropReplacement(name: string): void {
  replacements.value = new Map([...replacements.peek()].filter(([other]) => other !== name));
}

/** A running machine holds on to a disk that the page has since replaced. Once written, it is listed again. */
export function applyWrite(image: DiskImage, { offset, bytes }: ImageWrite): void {
  image.bytes.set(bytes, offset);
  if (![...images.peek().values()].some(({ id }) => id === image.id)) {
    let name = image.name;
    for (let copy = 2; images.peek().has(name); copy++) name = `${copy}/${baseName(image.name)}`;
    images.value = new Map(images.peek()).set(name, { ...image, name });
  }
  if (!changedIds.peek().has(image.id)) changedIds.value = new Set(changedIds.peek()).add(image.id);
}

export function markDownloaded({ id }: DiskImage): void {
  changedIds.value = new Set([...changedIds.peek()].filter((other) => other !== id));
}
