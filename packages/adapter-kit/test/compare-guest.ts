// Planted cards and drivers on two machines. POST is most of a run's cost, so many drivers share one.
import { parse } from '@mca-kit/adf-parser';
import { DisketteMedium } from '@mca-kit/chips';
import { isIsaMachineName } from '@mca-kit/machines';
import { MACHINES } from '@mca-kit/pos-sim';
import { formatLocation } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import type { TestContext } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { ComparedRun, compareRuns, type Pair } from '../src/compare/index.ts';
import { type AdapterContext, type CardModel, defineAdapter } from '../src/index.ts';
import { IsaSystem, JumperedCard, type JumperedDesign } from '../src/isa/index.ts';
import { VirtualSystem } from '../src/system/index.ts';

export interface Planted {
  /** After `FixedResources` and its POS bits. */
  claims: string;
  build?: (card: AdapterContext) => void;
  /** Changes the model behind the kit's back. */
  spoil?: (model: CardModel) => void;
  ignoresAen?: boolean;
}

const BOOT_ADDRESS = 0x7c00;
const PROGRAM_BYTES = 2048;

/** The parts run one after another. In each, the label `here` marks the instruction that a report should name. */
function bootDisk(context: TestContext, parts: readonly string[]) {
  const marks = parts.map((code, index) => (/\bhere\b/.test(code) ? `part${index}.here` : 0));
  const program = assemble(
    context,
    `cpu 386
    org ${BOOT_ADDRESS}
    %macro OUTB 2
      mov dx, %1
      mov al, %2
      out dx, al
    %endmacro
    %macro HOOK 2-3 ; IRQ, handler, label
      mov dword [4 * (8 + %1)], %2
      in al, 21h
      and al, ~(1 << %1) & 0FFh
      %3 out 21h, al
    %endmacro
    %macro PAUSE 1
      mov ah, 86h
      mov cx, %1 * 1000 >> 16
      mov dx, %1 * 1000 & 0FFFFh
      int 15h
    %endmacro
    %macro SHOW 0
      add al, '0'
      mov ah, 0Eh
      int 10h
    %endmacro
    %macro DMA_BLOCK 3-4 ; mode of channel 1 or 3, address, count, label
      %assign channel %1 & 3
      OUTB 0Bh, %1
      OUTB 0Ch, 0
      OUTB 83h - channel / 2, %2 >> 16
      OUTB 2 * channel, %2 & 0FFh
      mov al, %2 >> 8 & 0FFh
      %4 out dx, al
      OUTB 2 * channel + 1, %3 - 1
      OUTB 2 * channel + 1, 0
      OUTB 0Ah, channel
    %endmacro
    %macro IF_MICRO_CHANNEL 1
      push es
      mov ah, 0C0h
      int 15h
      test byte [es:bx + 5], 2
      pop es
      jnz %1
    %endmacro
    jmp 0:start
    start: xor ax, ax
    mov ds, ax
    mov es, ax
    mov ss, ax
    mov sp, ${BOOT_ADDRESS}
    sti
    mov ax, 200h + ${PROGRAM_BYTES / 512 - 1}
    mov bx, part0
    mov cx, 2
    xor dx, dx
    int 13h
    jmp part0
    times 510-($-$$) db 0
    dw 0AA55h
    ${parts.map((code, index) => `part${index}:\n${code.replace(/\bhere\b/g, '.here')}\n.next:`).join('\n')}
    cli
    hlt
    times ${PROGRAM_BYTES}-($-$$) db 0
    dw ${marks.join()}`,
  );
  const image = new Uint8Array(1_474_560);
  image.set(program);
  const offsets = [...new Uint16Array(program.slice(PROGRAM_BYTES).buffer)];
  return { image, marks: offsets.map((eip) => (eip ? formatLocation({ cs: 0, eip }) : undefined)) };
}

function runOn(name: AnyMachineName, planted: Planted[], image: Uint8Array, endsAt?: string) {
  const fitted = planted.map(({ claims }, index) => {
    const text = `AdapterId 6A0${index}h AdapterName "Card" NumBytes 1 FixedResources pos[0]=0XXXXXXXb ${claims}`;
    return { slot: index + 1, id: 0x6a00 + index, adf: parse(text).model };
  });
  const cards: Record<number, CardModel> = {};
  const designs: Record<number, JumperedDesign> = {};
  for (const { slot, adf } of fitted) {
    const { build = (card) => void card.ports({ read: () => 0 }), spoil, ignoresAen } = planted[slot - 1];
    cards[slot] = defineAdapter(build).create(adf);
    spoil?.(cards[slot]);
    const create = () => Object.assign(new JumperedCard(cards[slot], adf, []), { ignoresAen });
    if (ignoresAen) designs[slot] = { refusal: () => undefined, create };
  }
  const diskettes = [new DisketteMedium(image.slice())];
  let system: IsaSystem | VirtualSystem;
  if (isIsaMachineName(name)) {
    system = new IsaSystem({ system: { cards: fitted, memoryMb: 2 }, model: name, cards, designs, diskettes });
  } else {
    system = new VirtualSystem({ system: { machine: MACHINES[name], cards: fitted }, cards, diskettes });
  }
  const run = new ComparedRun(system, fitted);
  const { machine } = system;
  const isOver = () => machine.haltedForGood || system.standstill !== undefined || run.endlessLevel !== undefined;
  system.run(8, () => machine.post.hasEnded || isOver());
  system.run(2, () => isOver() || (endsAt !== undefined && machine.screenText().includes(endsAt)));
  if (endsAt !== undefined) run.settle();
  run.end();
  run.tryCardEnable();
  return run;
}

export function compare(
  context: TestContext,
  planted: Planted[],
  parts: readonly string[],
  machines: Pair<AnyMachineName> = ['ami-386xt', '8580-071'],
  endsAt?: string,
) {
  const { image, marks } = bootDisk(context, parts);
  const runs = [runOn(machines[0], planted, image, endsAt), runOn(machines[1], planted, image, endsAt)] as const;
  return { ...compareRuns(runs), marks, runs };
}
