export * from './container.ts';
export { Diskette, type DisketteFile, isDisketteImage } from './diskette.ts';
export { DISKETTE_FORMATS, DisketteError, MAX_IMAGE_BYTES } from './formats.ts';
export { toDosName } from './names.ts';
export { otherContainer, SIGNATURE_BYTES } from './other-containers.ts';
export { MAX_ZIP_BYTES, type UnreadFile } from './zip/archive.ts';
