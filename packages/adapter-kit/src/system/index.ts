// A system description made into a running machine. `mca boot` and the web editor both use it.
export { type Keystroke, KeystrokeError, parseKeystrokes } from './keystrokes.ts';
export { Script, type ScriptStep } from './script.ts';
export type { MouseStep, ScriptAction } from './script-actions.ts';
export type { Standstill } from './standstill.ts';
export { type Reconfiguration, VirtualSystem, type VirtualSystemOptions } from './virtual-system.ts';
