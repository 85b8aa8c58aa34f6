export * from './addresses.ts';
export * from './bus.ts';
export * from './clock.ts';
export * from './devices.ts';
export * from './lines.ts';
export * from './sigrok-vcd.ts';
export * from './vcd.ts';
export * from './wording.ts';
