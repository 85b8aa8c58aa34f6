import { describe, expect, it } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { Board } from './support/board.ts';

const STORAGE = 0x5_0000;

/** The code lies in one page of a 32-bit card. Only a processor that translates maps it directly. */
function cardWith(code: Uint8Array, translate: boolean) {
  const board = new Board(new Uint8Array(0), { translate, hotThreshold: 2 });
  const storage = board.ram.subarray(STORAGE, STORAGE + 0x1000);
  storage.set(code);
  const page = { storage, readOnly: false, portBytes: 4, cycleClocks: 3 };

  function runAt(address: number, cs: number, eip: number) {
    board.putOnBus(address, page);
    if (translate) board.memory.mapDirect(address, storage, page);
    board.cpu.reset();
    board.cpu.setRegisters({ cs, eip });
    board.cycles = 0;
    board.runToHalt().note('halted');
    return { cycles: board.cycles, ebx: board.cpu.registers().ebx };
  }
  return { board, runAt };
}

describe.for([false, true])('code on the bus, direct %s', (translate) => {
  it('runs the old bytes of a doubleword that has been fetched already', (context) => {
    const code = assemble(
      context,
      `   mov cx, 200
        again:
          mov ax, cx
          mov [cs:patched + 1], al  ; its last byte is the first of a doubleword
        patched:
          mov al, 0
          add bx, ax
          loop again
          hlt`,
    );
    // Each turn adds the count of the turn before, so 1 is missing.
    expect(cardWith(code, translate).runAt(0x8000, 0x800, 0).ebx).toBe((200 * 201) / 2 - 1);
  });

  it('is fetched a doubleword at a time, also once the card has moved under the same linear address', (context) => {
    const code = assemble(
      context,
      `   mov ecx, 50
          nop
          nop
        again:      ; two doublewords
          inc bx
          wait      ; is never translated
          add bx, 1
          nop
          loop again
          hlt`,
    );
    const { board, runAt } = cardWith(code, translate);
    const expected = { cycles: 2 + 50 * 2 + 1, ebx: 100 };
    expect(runAt(0x10_8000, 0xffff, 0x8010)).toEqual(expected);
    board.memory.a20Enabled = false;
    expect(runAt(0x8000, 0xffff, 0x8010)).toEqual(expected);
  });
});
