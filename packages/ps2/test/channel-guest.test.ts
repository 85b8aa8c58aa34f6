import { type Card, type Connector, type LocalArbiter, type Slave, traceVcd } from '@mca-kit/mca-bus';
import { describe, expect, it, type TestContext } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { findings, plug, storage, TestCard } from '../../mca-bus/test/support/cards.ts';
import { readVcd } from '../../mca-bus/test/support/vcd.ts';
import { Machine } from '../src/index.ts';

const RESULTS = 0x600;

/** Runs guest code from the reset vector, with the cards enabled, IRQ 10 and NMI wired up, and DI at the results. */
function run(context: TestContext, cards: Record<number, Card>, code: string) {
  const rom = assemble(
    context,
    `%macro put 2
      mov dx, %1
      mov al, %2
      out dx, al
    %endmacro
    %macro keep 1
      mov dx, %1
      in al, dx
      stosb
    %endmacro
    %macro eoi 0
      put 0xa0, 0x20
      put 0x20, 0x20
    %endmacro
    start: xor ax, ax
      mov ds, ax
      mov es, ax
      mov ss, ax
      mov sp, 0x500
      mov di, ${RESULTS}
      mov dword [0x72 * 4], 0xf0000000 + handler - $$
      mov dword [2 * 4], 0xf0000000 + handler - $$
      ${[0x20, 0xa0].map((port) => `put ${port}, 0x11\n put ${port + 1}, ${port === 0x20 ? 8 : 0x70}`).join('\n')}
      put 0x21, 4
      put 0xa1, 2
      put 0x21, 1
      put 0xa1, 1
      put 0x21, 0xfb
      put 0xa1, 0xfb
      ${Object.keys(cards)
        .map((slot) => `put 0x96, 7 + ${slot}\n put 0x102, 1`)
        .join('\n')}
      put 0x96, 0
      ${code}
    done: put 0x680, 0xee
      cli
      hlt
      times 0xfff0 - ($ - $$) db 0
      jmp 0xf000:start
      times 0x10000 - ($ - $$) db 0`,
  );
  const machine = new Machine({ rom, cards });
  machine.run(0.02);
  expect(machine.post.checkpoint).toBe(0xee);
  const bytes = (address: number, count: number) =>
    Array.from({ length: count }, (_, index) => machine.channel.readMemory(address + index));
  return { bytes, findings: findings(machine.channel) };
}

/** A card with one port. */
function cardAt(port: number, wire: (connector: Connector, card: TestCard) => Partial<Slave>) {
  const card = new TestCard();
  card.connect = (connector) => {
    card.at('io', port, port, { width: 8, read: () => 0, write() {}, ...wire(connector, card) });
  };
  return card;
}

describe('the board', () => {
  it('holds CHRESET for the 100 ms of T60 at a warm restart', async () => {
    const machine = new Machine({ cards: { 1: new TestCard() } });
    machine.run(1);
    const originNs = machine.channel.clock.nowNs;
    let text = '';
    const trace = traceVcd(machine.channel, (piece) => (text += piece), { kinds: ['reset'] });
    machine.channel.writeIo(0x64, 0xfe);
    machine.run(0.3);
    trace.close();
    const waves = await readVcd(text, originNs);
    expect(waves.falls('CHRESET')[0] - waves.rises('CHRESET')[0]).toBeGreaterThanOrEqual(100e6);
    expect(findings(machine.channel)).toEqual([]);
  });

  it("of the Model 65 SX has the cycles of its manual's Figure 1-3", () => {
    const { channel } = new Machine({ model: '8565' });
    const card = new TestCard().at('io', 0x300, 0x300).at('io', 0x301, 0x301, storage({ waitNs: 50 }));
    plug(channel, 1, card);
    const times = [0x300, 0x301].map((port) => {
      channel.readIo(port);
      return channel.lastCycle.durationNs;
    });
    expect(times).toEqual([250, 375]);
  });
});

describe('x86 code in the machine', () => {
  it('takes paced samples from a DMA slave, asleep until its interrupt', (context) => {
    const sampler = cardAt(0x300, (connector) => {
      let sample = 0;
      const irq = connector.irq(10);
      const tick = connector.alarm(() => arbiter.request());
      const arbiter: LocalArbiter = connector.dmaSlave({
        width: 16,
        read() {
          arbiter.release();
          tick.fireInNs(22_676);
          return ++sample * 0x101;
        },
        terminalCount() {
          tick.cancel();
          irq.set(true);
        },
      });
      arbiter.level = 5;
      return { write: (_, start) => (start ? tick.fireInNs(1000) : irq.set(false)) };
    });
    const { bytes, findings } = run(
      context,
      { 3: sampler },
      `put 0x18, 0x25
      put 0x1a, 0x00
      put 0x1a, 0x20
      put 0x1a, 0x01
      put 0x18, 0x45
      put 0x1a, 99
      put 0x1a, 0
      put 0x18, 0x75
      put 0x1a, 0x4c
      put 0x18, 0xa5
      put 0x300, 1
      sti
      hlt
      jmp done
      handler: keep 0xd0
      put 0x300, 0
      eoi
      iret`,
    );
    expect(bytes(0x12000, 201)).toEqual([...Array.from({ length: 200 }, (_, index) => (index >> 1) + 1), 0]);
    expect([bytes(RESULTS, 2), findings]).toEqual([[0x22, 0], []]);
  });

  it('has a bus master copy code over code that it has already run, and then runs the copy', (context) => {
    const copier = cardAt(0x300, (connector) => {
      let offset = 0;
      const arbiter: LocalArbiter = connector.busMaster({
        width: 32,
        transfer(bus) {
          bus.writeMemory(0x2000 + offset, bus.readMemory(0x1000 + offset, 4), 4);
          offset += 4;
          if (offset === 0x400) arbiter.release();
        },
      });
      Object.assign(arbiter, { level: 9, burst: true });
      return { write: () => arbiter.request(), read: () => Number(arbiter.requesting) };
    });
    const { bytes, findings } = run(
      context,
      { 1: copier },
      `mov dword [0x2000], 0xcb11b0 ; mov al, 11h; retf
      mov dword [0x1000], 0xcb22b0
      mov byte [0x13ff], 0x5a
      mov cx, 2000
      warm: call 0:0x2000
      loop warm
      stosb
      put 0x90, 0x80
      put 0x300, 1
      busy: in al, dx
      test al, al
      jnz busy
      call 0:0x2000
      stosb
      handler:`,
    );
    expect([bytes(RESULTS, 2), bytes(0x23ff, 1), findings]).toEqual([[0x11, 0x22], [0x5a], []]);
  });

  it('serves two cards on one IRQ, one interrupt each', (context) => {
    const sharer = (port: number) =>
      cardAt(port, (connector) => {
        const irq = connector.irq(10);
        return { read: () => Number(irq.active), write: (_, value) => irq.set(value === 1) };
      });
    const { bytes, findings } = run(
      context,
      { 2: sharer(0x302), 6: sharer(0x306) },
      `put 0x306, 1
      put 0x302, 1
      sti
      mov cx, 100
      loop $
      jmp done
      handler: mov dx, 0x302
      in al, dx
      test al, al
      jnz .serve
      mov dx, 0x306
      .serve: mov al, 0
      out dx, al
      mov al, dl
      stosb
      eoi
      iret`,
    );
    expect([bytes(RESULTS, 3), findings]).toEqual([[2, 6, 0], []]);
  });

  it('takes an NMI, which port 70h cannot mask, when a masked channel wins', (context) => {
    const early = cardAt(0x300, (connector) => {
      const arbiter = connector.dmaSlave({ width: 8 });
      arbiter.level = 3;
      return { write: (_, value) => (value ? arbiter.request() : arbiter.release()) };
    });
    const { bytes, findings } = run(
      context,
      { 4: early },
      `put 0x70, 0x8d
      put 0x300, 1
      mov cx, 10
      loop $
      keep 0x90
      jmp done
      handler: keep 0x90
      put 0x300, 0
      put 0x90, 0
      iret`,
    );
    expect([bytes(RESULTS, 2), findings]).toEqual([[0x63, 0x0f], ['error grant-timeout 4']]);
  });

  it('takes an NMI for -CHCK once port 70h allows it, and finds the card through POS 105h', (context) => {
    const failing = cardAt(0x300, (connector, card) => ({
      write: () => card.pos.raiseChannelCheck(connector.channelCheck, 0x1234),
    }));
    const { bytes, findings } = run(
      context,
      { 7: failing },
      `put 0x70, 0x8d
      put 0x61, 0x00
      put 0x300, 1
      keep 0x90
      put 0x70, 0x0d
      mov cx, 10
      loop $
      jmp done
      handler: keep 0x90
      in al, 0x61
      and al, 0xc0
      stosb
      put 0x96, 0x0e
      keep 0x105
      keep 0x106
      put 0x105, 0x80
      keep 0x105
      put 0x96, 0
      put 0x61, 0x08
      put 0x90, 0
      iret`,
    );
    expect([bytes(RESULTS, 7), findings]).toEqual([[0x0f, 0x4f, 0x40, 0x00, 0x34, 0x80, 0], []]);
  });
});
