import { describe, expect, it } from 'vitest';
import { Guest } from './support.ts';

describe('INT 08h and INT 1Ah', () => {
  it('starts the tick count from the clock', (context) => {
    const guest = new Guest(context, { startTime: new Date('1991-07-14T12:30:00Z') });
    const { cx, dx } = guest.int(0x1a, { ax: 0 });
    const seconds = ((cx * 0x10000 + dx) * 65536) / 1193182;
    expect(Math.abs(seconds - guest.machine.seconds - 12.5 * 3600)).toBeLessThan(1);
    expect(guest.int(0x1a, { ax: 0x0400 })).toMatchObject({ carry: false, cx: 0x1991, dx: 0x0714 });
  });

  it('calls INT 1Ch 18.2 times a second, and reports midnight once', (context) => {
    const guest = new Guest(context);
    guest.int(0x1a, { ax: 0x0100, cx: 0x0018, dx: 0x00b0 - 100 });
    guest.hook(0x1c, 'inc word [cs:500h]\niret');
    guest.machine.run(10);
    expect(guest.words(0x500, 1)).toEqual([182]);
    expect(guest.int(0x1a, { ax: 0 })).toMatchObject({ al: 1, cx: 0, dx: 83 });
    expect(guest.int(0x1a, { ax: 0 }).al).toBe(0);
  });

  it('sets the time and date, which then run on', (context) => {
    const guest = new Guest(context);
    guest.int(0x1a, { ax: 0x0500, cx: 0x2024, dx: 0x0228 });
    guest.int(0x1a, { ax: 0x0300, cx: 0x2359, dx: 0x5001 });
    guest.machine.run(75);
    const time = guest.int(0x1a, { ax: 0x0200 });
    expect([time.cx, time.dx & 0xf0ff]).toEqual([0x0001, 0x0001]);
    expect(guest.int(0x1a, { ax: 0x0400 })).toMatchObject({ cx: 0x2024, dx: 0x0229 });
  });

  it('calls INT 4Ah at the alarm, and holds one alarm at a time', (context) => {
    const guest = new Guest(context);
    guest.hook(0x4a, 'inc byte [cs:500h]\niret');
    const setAlarm = (seconds: number) => guest.int(0x1a, { ax: 0x0600, dx: seconds << 8 }).carry;
    const callsBy = (seconds: number) => {
      guest.machine.run(seconds - guest.machine.seconds);
      return guest.bytes(0x500, 1)[0];
    };
    expect([setAlarm(5), setAlarm(6), callsBy(4.5), callsBy(7)]).toEqual([false, true, 0, 1]);
    guest.int(0x1a, { ax: 0x0700 });
    expect(setAlarm(9)).toBe(false);
    guest.int(0x1a, { ax: 0x0700 });
    expect(callsBy(11)).toBe(1);
  });
});

describe('INT 14h', () => {
  const SETTINGS =
    'int 14h\nmov dx, 3FBh\nin al, dx\nmov bl, al\nor al, 80h\nout dx, al\nmov dl, 0F8h\nin al, dx\nmov cl, al\ninc dx\nin al, dx\nmov ch, al\nret';

  it.for([
    ['1200 baud, even, 7, 1', { ax: 0x009a }, 96, 0x1a],
    ['110 baud, none, 8, 2', { ax: 0x0007 }, 1047, 0x07],
    ['19200 baud, odd, 8, 1', { ax: 0x0400, bx: 0x0100, cx: 0x0308 }, 6, 0x0b],
  ] as const)('sets %s', ([, registers, divisor, lineControl], context) => {
    const { cx, bx } = new Guest(context).run(SETTINGS, registers);
    expect([cx, bx & 0xff]).toEqual([divisor, lineControl]);
  });

  it('echoes a stream at 9600 baud without loss, then times out', (context) => {
    const guest = new Guest(context);
    const { serial, clock } = guest.machine;
    const sent: number[] = [];
    serial.onTransmit = (byte) => sent.push(byte);
    const stream = Array.from({ length: 200 }, (_, index) => index + 30);
    guest.int(0x14, { ax: 0x00e3 });
    clock.alarm(() => serial.receive(Uint8Array.from(stream))).fireInNs(0.2e9);
    const { ah } = guest.run(
      'again: mov ah, 2\nint 14h\ntest ah, ah\njnz done\nmov ah, 1\nint 14h\njmp again\ndone: ret',
    );
    expect([sent, ah & 0x80]).toEqual([stream, 0x80]);
  });

  it('can wait inside the timer interrupt', (context) => {
    const guest = new Guest(context);
    const sent: number[] = [];
    guest.machine.serial.onTransmit = (byte) => sent.push(byte);
    guest.int(0x14, { ax: 0x00e3 });
    guest.hook(
      0x1c,
      'pusha\nmov dword [cs:4 * 1Ch], 0F000FF53h\nxor dx, dx\nmov cx, 5\nagain: mov ah, 1\nmov al, cl\nint 14h\nloop again\npopa\niret',
    );
    guest.machine.run(0.2);
    expect(sent).toEqual([5, 4, 3, 2, 1]);
  });
});

describe('INT 17h and INT 05h', () => {
  it('prints a byte, and the screen on Print Screen', (context) => {
    const guest = new Guest(context);
    let printed = '';
    guest.machine.parallel.onPrint = (byte) => {
      printed += String.fromCharCode(byte);
    };
    expect([guest.int(0x17, { ax: 0x0100 }).ah, guest.int(0x17, { ax: 0x0041 }).ah & 0x29, printed]).toEqual([
      0x90,
      0,
      'A',
    ]);
    guest.machine.typist.press('PrintScreen');
    guest.machine.run(5);
    const lines = guest.machine.vga.textScreen()!.lines;
    expect([printed, guest.bytes(0x500, 1)]).toEqual([`A${lines.join('\r\n')}\r\n`, [0]]);
  });
});
