// `mca-kit/machine`: the PS/2 machines. docs/machine.md has an example.
export {
  type MouseStep,
  Script,
  type ScriptAction,
  type ScriptStep,
  type Standstill,
  VirtualSystem,
  type VirtualSystemOptions,
} from '@mca-kit/adapter-kit/system';
export { DisketteMedium, type DisketteOptions, type Frame, type KeyName, type TextScreen } from '@mca-kit/chips';
export type {
  Display,
  Drive,
  Keys,
  PcMachine,
  Pointer,
  PortWatcher,
  PostProgress,
  Printer,
  RunResult,
  SerialLine,
  Typing,
} from '@mca-kit/pc';
export { Machine, type MachineOptions, type PostCard } from '@mca-kit/ps2';
export { StateError } from '@mca-kit/sim';
export type { Registers } from '@mca-kit/x86';
