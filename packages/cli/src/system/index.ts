// The SYSTEM argument that config, boot, verify and edit share.

export type { LoadedCard, LoadedSystem, SystemOptions } from '@mca-kit/system';
export { loadCmos, readCmos, saveCmos, saveRawCmos } from './cmos-file.ts';
export { loadCommandSystem, requireNamedFile } from './load.ts';
export { addSystemOptions } from './options.ts';
