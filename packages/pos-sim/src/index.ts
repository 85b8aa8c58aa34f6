// ADF models -> configure (as IBM's program does) or solve -> Configuration -> CMOS
export { validateSystem } from './adapters.ts';
export { type AutomaticOptions, type AutomaticResult, automaticConfiguration, type Mismatch } from './automatic.ts';
export { describeCard, sizeFault } from './card.ts';
export { type Claim, type Clash, collide, type Resource, type ResourceKind, resourcesOf } from './claims.ts';
export { crc16 } from './cmos/crc.ts';
export { blankCmos, CmosError, type CmosImage, copyCmos } from './cmos/image.ts';
export { extensionFileName, fromRawFile, toRawFile } from './cmos/raw-files.ts';
export { cmosDamage, DIAGNOSTIC_STATUS, readEquipment, readRecords, writeConfiguration } from './cmos/records.ts';
export { formatStateFile, parseStateFile } from './cmos/state-file.ts';
export * from './configuration.ts';
export {
  describeClash,
  describeNeed,
  describeReason,
  describeResource,
  describeSetting,
  slotName,
  slotsName,
} from './describe.ts';
export { citedWarnings, describeErrors, mistakesIn } from './findings.ts';
export { type Fit, fitBeside, troubleAlone } from './fits.ts';
export * from './machines.ts';
export { resolvePins, tidyName, uniqueNames } from './pinned.ts';
export { decodePos, encodePos, patternsOf, type Selection, turnsCardOff } from './pos.ts';
export { readBack, recordedSystem } from './read-back.ts';
export { SetConfiguration } from './screen/set-configuration.ts';
export type * from './screen/types.ts';
export { configure } from './setup/configure.ts';
export { type Advice, advise } from './solver/advice.ts';
export type { Move } from './solver/slot-order.ts';
export type * from './solver/solution.ts';
export { decide, solve } from './solver/solve.ts';
export * from './system.ts';
