// `mca-kit/system`: loading a system and its cards. docs/system-file.md has an example.
export { STOCK_CARDS } from '@mca-kit/adapter-kit';
export type { VerifyFinding, VerifyResult } from '@mca-kit/adapter-kit/report';
export { loadCards, loadSystem, loadSystemFrom, verify } from '@mca-kit/cli';
export {
  type AdfSource,
  type FileAccess,
  LoadError,
  type LoadedCard,
  type LoadedSystem,
  type LoadNote,
  type SystemOptions,
} from '@mca-kit/system';
