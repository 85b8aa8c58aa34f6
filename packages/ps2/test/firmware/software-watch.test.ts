import { expect, it } from 'vitest';
import { Guest } from './support.ts';

const out = (port: number, value: number) => `mov dx, ${port}\nmov al, ${value}\nout dx, al\n`;
const POLL_ID = 'mov cx, 5\nagain: mov dx, 100h\nin al, dx\nhlt\nloop again\n';

it.for([
  ['8580-111', 'a slot left in setup', out(0x96, 0x0a), ['left-in-setup 3']],
  ['8580-111', 'a slot that INT 15h left in setup', 'mov ax, 0C401h\nmov bl, 8\nint 15h\n', ['left-in-setup 8']],
  ['8580-111', 'the VGA left in setup', out(0x94, 0xdf), ['left-in-setup board']],
  ['8580-111', 'a long wait for an ID', out(0x96, 0x0a) + POLL_ID + out(0x96, 0), []],
  ['8580-111', 'port 70h alone', `cli\n${out(0x70, 0x8d)}in al, 61h\n`, ['rtc-address-alone board']],
  ['8580-111', 'port 70h and then 71h', `cli\n${out(0x70, 0x0d)}in al, 71h\nmov ax, 0Fh\nout 70h, ax\n`, []],
  ['8580-111', 'extended arbitration', out(0x90, 0xa0), []],
  ['8565', 'extended arbitration', out(0x90, 0xa0), ['extended-arbitration board']],
] as const)('judges, on the %s, %s', ([model, _, code, expected], context) => {
  const guest = new Guest(context, { model });
  guest.run(`${code}ret`);
  guest.machine.run(0.2);
  const { monitor } = guest.machine.channel;
  expect(monitor.findings.map(({ rule, slot = 'board' }) => `${rule} ${slot}`)).toEqual(expected);
  monitor.clear();
});
