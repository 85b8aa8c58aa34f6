// `mca-kit/adf`: reading, checking and formatting ADFs. docs/checking.md has an example.
import type {
  Encoding as AnyEncoding,
  DecodedFile as Decoded,
  EncodedFile as Encoded,
  FileForm as Form,
  GuessedEncoding,
} from '@mca-kit/adf-parser';

export {
  type Adf,
  type AdfRange as AddressRange,
  type ArbitrationLevel,
  applyFixes,
  type BoardFacts,
  type CheckNote,
  type CheckOptions,
  type Choice,
  type Condition,
  type Conditional,
  check,
  checkWithNotes,
  DecodeError,
  type DeviceGroup,
  type Diagnostic,
  type Dialect,
  decode,
  type Expression,
  encode,
  type Fix,
  type FixOptions,
  type FixResult,
  format,
  type InterruptLevel,
  type Item,
  type LineEnd,
  type Misfit,
  type ParsedAdf,
  type PosSetting,
  parse,
  type RelatedPlace,
  type Remark,
  resolveConditions,
  type Settings,
  type Severity,
  type SourceRange,
  type Symbols,
  type TextEdit,
} from '@mca-kit/adf-parser';

export type { AnyEncoding };

/** What `decode` finds by itself. It gives one of the other encodings only to a caller that names it. */
export type Encoding = GuessedEncoding;
export type FileForm<E extends AnyEncoding = Encoding> = Form<E>;
export type DecodedFile<E extends AnyEncoding = Encoding> = Decoded<E>;
export type EncodedFile<E extends AnyEncoding = Encoding> = Encoded<E>;
