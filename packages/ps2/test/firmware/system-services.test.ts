import { describe, expect, it } from 'vitest';
import { Guest, storedConfiguration, TestCard } from './support.ts';

const TABLE = 0xa000;

function descriptor(base: number, access = 0x93, limit = 0xffff) {
  return [limit, base & 0xffff, (access << 8) | ((base >> 16) & 0xff), (base >>> 24) << 8];
}

function secondsFor(guest: Guest, action: () => unknown) {
  // The guest starts a routine at a timer tick, so begin just after one.
  guest.run([0xc3]);
  const before = guest.machine.seconds;
  action();
  return guest.machine.seconds - before - 0.0549;
}

function withCard(context: ConstructorParameters<typeof Guest>[0]) {
  const card = new TestCard(0x6a10);
  const cmos = storedConfiguration({ slots: { 6: [0x6a10, 1] } });
  return { card, guest: new Guest(context, { cmos, cards: { 6: card } }) };
}

describe('the machine as programs see it', () => {
  it.for([
    ['8580-071', 0x00, 1408],
    ['8565', 0x1c, 1280],
  ] as const)('describes the %s', ([model, submodel, extendedKb], context) => {
    const guest = new Guest(context, { model, cmos: storedConfiguration({ extendedKb }) });
    expect(guest.int(0x15, { ax: 0xc000 })).toMatchObject({ carry: false, ah: 0, es: 0xf000, bx: 0xe6f5 });
    expect([guest.bytes(0xfe6f5, 6), guest.bytes(0xffffe, 1)]).toEqual([[8, 0, 0xf8, submodel, 0, 0xf6], [0xf8]]);
    // A printer, a serial port, 80 columns in colour, a mouse and a diskette drive.
    expect([guest.int(0x11).ax, guest.int(0x12).ax]).toEqual([0x4225, 639]);
    expect([guest.int(0x15, { ax: 0x8800 }).ax, guest.int(0x15, { ax: 0xc100 }).es]).toEqual([extendedKb, 0x9fc0]);
  });

  it('has its vectors at the conventional addresses', (context) => {
    const guest = new Guest(context);
    // biome-ignore format: a table
    const offsets = {
      2: 0xe2c3, 5: 0xff54, 8: 0xfea5, 9: 0xe987, 14: 0xef57, 17: 0xf84d, 18: 0xf841, 19: 0xec59, 20: 0xe739,
      21: 0xf859, 22: 0xe82e, 23: 0xefd2, 25: 0xe6f2, 26: 0xfe6e, 28: 0xff53, 30: 0xefc7,
    };
    for (const [vector, offset] of Object.entries(offsets))
      expect(guest.words(4 * +vector, 2)).toEqual([offset, 0xf000]);
    expect(guest.words(4 * 0x60, 16)).toEqual(Array(16).fill(0));
    expect(guest.bytes(0xffa6e + 8 * 0x20, 8)).toEqual(Array(8).fill(0));
    guest.run('pushf\ncall 0F000h:0F065h\nret', { ax: 0x0e21 });
    expect(guest.machine.screenText().endsWith('!')).toBe(true);
  });

  it('refuses the functions of later machines, and keeps all 32 bits of the registers', (context) => {
    const guest = new Guest(context);
    const source = 'mov ebx, 12345678h\nint 15h\npushf\nshr ebx, 16\npopf\nret';
    for (const ax of [0xe801, 0xe820, 0x2401, 0x5300]) {
      expect(guest.run(source, { ax })).toMatchObject({ carry: true, ax: 0x8600 | (ax & 0xff), bx: 0x1234 });
    }
  });
});

describe('INT 15h', () => {
  it('waits as long as it is asked', (context) => {
    const guest = new Guest(context);
    expect(secondsFor(guest, () => guest.int(0x15, { ax: 0x8600, cx: 0x0007, dx: 0xa120 }))).toBeCloseTo(0.5, 2);
  });

  it('sets a flag later, is busy until then, and can be cancelled', (context) => {
    const guest = new Guest(context);
    const start = () => guest.int(0x15, { ax: 0x8300, cx: 0x000f, dx: 0x4240, bx: TABLE }).carry;
    const flagAfter = (seconds: number) => {
      guest.machine.run(seconds);
      return guest.bytes(TABLE, 1)[0];
    };
    expect([start(), start(), guest.int(0x15, { ax: 0x8600 }).carry]).toEqual([false, true, true]);
    expect([flagAfter(0.9), flagAfter(0.2)]).toEqual([0, 0x80]);
    guest.store(TABLE, [0]);
    expect([start(), guest.int(0x15, { ax: 0x8301 }).carry, flagAfter(2)]).toEqual([false, false, 0]);
  });

  it('moves a block to extended memory, and leaves A20 off', (context) => {
    const guest = new Guest(context);
    guest.store(0xb000, [1, 2, 3, 4, 5, 6, 7, 8]);
    guest.storeWords(TABLE + 0x10, [...descriptor(0xb000), ...descriptor(0x100001, 0x93, 5)]);
    expect(guest.int(0x15, { ax: 0x8700, cx: 3, si: TABLE })).toMatchObject({ ah: 0, carry: false, zero: true });
    expect([guest.bytes(0x100001, 7), guest.machine.memory.a20Enabled]).toEqual([[1, 2, 3, 4, 5, 6, 0], false]);
    expect(guest.int(0x15, { ax: 0x8700, cx: 4, si: TABLE })).toMatchObject({ ah: 2, carry: true, zero: false });
  });

  it('resumes after a reset with code 9 from the frame that OS/2 1.1 builds', (context) => {
    const source = `
            pushf
            push cs
            push back
            pusha
            push es
            push ds
            mov [cs:467h], sp
            mov [cs:469h], ss
            mov al, 8Fh
            out 70h, al
            mov al, 9
            out 71h, al
            mov al, 0FEh
            out 64h, al
    stop:   jmp stop
    back:   ret`;
    const registers = { ax: 1, bx: 2, cx: 3, dx: 4, si: 5, di: 6, bp: 7, ds: 0x1234, es: 0x5678 };
    expect(new Guest(context).run(source, registers)).toMatchObject(registers);
  });

  it.for([
    ['port 92h', 0x0a, 'mov al, 1\nout 92h, al', 'back'],
    ['the 8042', 0x05, 'mov al, 0FEh\nout 64h, al', 'back'],
    ['port 92h', 0x0c, 'mov al, 1\nout 92h, al', 'frame'],
  ] as const)(
    'enters protected mode, and resumes after a reset by %s with code %i',
    ([, code, reset, resume], context) => {
      const guest = new Guest(context);
      const segments = [descriptor(0), descriptor(0x110000), descriptor(0), descriptor(0, 0x9b)];
      guest.storeWords(TABLE + 8, [descriptor(TABLE, 0x93, 0x3f), descriptor(0, 0x93, 0), ...segments].flat());
      const source = `
            mov dword [467h], ${resume}
            mov al, 8Fh
            out 70h, al
            mov al, ${code}
            out 71h, al
            mov [stack], sp
            mov ah, 89h
            int 15h
            mov [es:0], cs
            smsw [es:2]
            ${reset}
    stop:   hlt
            jmp stop
    back:   lss sp, [cs:stack]
            mov al, 0FEh
            out 21h, al
            smsw ax
            ret
    stack:  dd 0
    frame:  dw back, 0`;
      expect(guest.run(source, { si: TABLE, bx: 0x0870 }).ax & 1).toBe(0);
      const [cs, machineStatus] = guest.words(0x110000, 2);
      expect([cs, machineStatus & 1]).toEqual([0x30, 1]);
    },
  );

  it('puts a slot in setup', (context) => {
    const { guest } = withCard(context);
    const readId = 'int 15h\nmov dx, 101h\nin al, dx\nret';
    expect(guest.int(0x15, { ax: 0xc400 }).dx).toBe(0x100);
    expect([guest.run(readId, { ax: 0xc401, bx: 6 }).al, guest.run(readId, { ax: 0xc402 }).al]).toEqual([0x6a, 0xff]);
    expect([0, 9].map((bx) => guest.int(0x15, { ax: 0xc401, bx }).carry)).toEqual([true, true]);
  });

  it('runs the mouse', (context) => {
    const guest = new Guest(context);
    const mouse = (al: number, bx = 0) => guest.int(0x15, { ax: 0xc200 | al, bx });
    expect(mouse(5, 0x0300)).toMatchObject({ carry: false, ah: 0 });
    expect(mouse(1)).toMatchObject({ carry: false, ah: 0, bx: 0x00aa });
    expect([mouse(0, 0x0100).ah, mouse(2, 0x0700).ah, mouse(9).ah]).toEqual([5, 2, 1]);
    guest.hook(0x60, 'mov bp, sp\nmov eax, [bp + 4]\nmov [cs:500h], eax\nmov eax, [bp + 8]\nmov [cs:504h], eax\nretf');
    expect([mouse(7, 0x9000), mouse(2, 0x0200), mouse(3, 0x0300), mouse(0, 0x0100)].map(({ ah }) => ah)).toEqual([
      0, 0, 0, 0,
    ]);
    expect(mouse(6)).toMatchObject({ bx: 0x20, cx: 3, dx: 40 });
    guest.machine.mouse.setButtons(false, true);
    guest.machine.mouse.move(4, -1);
    guest.machine.run(0.1);
    expect(guest.words(0x500, 4)).toEqual([0, 0xff, 4, 0x2a]);
  });
});

describe('fatal errors', () => {
  function lastWords(guest: Guest) {
    guest.machine.run(1);
    expect(guest.machine.post.stage).toBe('halted');
    return guest.machine.screenText().split('\n').at(-2);
  }

  it('names the slot that raised channel check', (context) => {
    const { guest, card } = withCard(context);
    card.raiseChannelCheck(card.connector.channelCheck);
    expect([lastWords(guest), guest.machine.post.errors]).toEqual(['111 Channel check from slot 6', [111]]);
  });

  it('names the level that held the channel', (context) => {
    const { guest, card } = withCard(context);
    Object.assign(card.connector.dmaSlave({ width: 8 }), { level: 5 }).request();
    guest.findings = ['grant-timeout'];
    expect(lastWords(guest)).toBe('113 Bus time-out at arbitration level 5');
  });

  it('says where a 486 instruction is', (context) => {
    const guest = new Guest(context);
    guest.start('int 6\nnop\nbswap eax');
    expect(lastWords(guest)).toBe('Invalid opcode at 0000:8003');
  });

  it('reports a parity error', (context) => {
    const guest = new Guest(context);
    guest.machine.injectParityError();
    expect(lastWords(guest)).toBe('110 Parity error in system-board memory');
  });

  it('reports the watchdog, but only while it is on and ticks go unserved', (context) => {
    const guest = new Guest(context);
    const stall = 'mov al, 0FBh\nout 21h, al\nmov ah, 86h\nmov cx, 8\nint 15h\nmov al, 0B8h\nout 21h, al\nret';
    guest.int(0x15, { ax: 0xc301, bx: 3 });
    guest.machine.run(1);
    guest.int(0x15, { ax: 0xc300 });
    guest.run(stall);
    guest.int(0x15, { ax: 0xc301, bx: 3 });
    guest.start(stall);
    expect(lastWords(guest)).toBe('112 The watchdog timer ran out');
  });
});

describe('interrupts from cards', () => {
  it.for([7, 9, 15])('masks IRQ %i if no program serves it', (level, context) => {
    const { guest, card } = withCard(context);
    guest.run('xor al, al\nout 21h, al\nout 0A1h, al\nret');
    card.connector.irq(level).set(true);
    const { ax } = guest.run('in al, 0A1h\nmov ah, al\nin al, 21h\nret');
    expect(ax).toBe(1 << level);
  });

  it('passes IRQ 9 to the handler of IRQ 2', (context) => {
    const { guest, card } = withCard(context);
    const line = card.connector.irq(2);
    guest.machine.watchPorts((port) => port === 0x300 && line.set(false));
    guest.hook(0x0a, 'pusha\ninc byte [cs:500h]\nmov dx, 300h\nin al, dx\nmov al, 20h\nout 20h, al\npopa\niret');
    for (let count = 0; count < 2; count++) {
      line.set(true);
      guest.machine.run(0.01);
    }
    expect(guest.bytes(0x500, 1)).toEqual([2]);
  });
});
