// Writes what a driver needs, for C and for NASM: the ID, the POS fields, and a routine that finds the card.

import {
  aligned,
  bytesRead,
  claimOf,
  commented,
  type Files,
  Identifiers,
  LEVEL_OFF,
  type Lines,
  lines,
  type Plan,
  type PlanPart,
  type PosDecoder,
  paragraphs,
  partsDecodedBy,
  type Row,
  snakeCase,
} from '@mca-kit/adapter-kit/starter';
import { formatId, OPTION_BYTES } from '@mca-kit/adf-parser';
import type { ResourceKind } from '@mca-kit/pos-sim';
import { hexDigits } from '@mca-kit/sim';

const KIND_SUFFIXES: Record<ResourceKind, string> = { io: '_IO', mem: '_MEM', irq: '_IRQ', arb: '_ARB' };

/** The number is written as C and NASM both read it. */
type Constant = readonly [name: string, number: string];

/** The constants of FixedResources or of one item. */
interface Field {
  readonly decoder: PosDecoder;
  readonly constants: readonly Constant[];
  /** The C macros that decode the option bytes. */
  readonly macros: readonly (readonly [name: string, part: PlanPart])[];
}

/** Short enough for DOS. */
export function headerStem({ adf }: Plan): string {
  return `mca${formatId(adf.id).toLowerCase()}`;
}

export function driverHeaders(plan: Plan): Files {
  const stem = headerStem(plan);
  const prefix = stem.toUpperCase();
  const identifiers = new Identifiers(['H', 'INC', 'ID', 'FIND_ROUTINE'].map((name) => `${prefix}_${name}`));
  const fields = plan.decoders
    .map((decoder, at) => {
      const name = decoder.item ? snakeCase(decoder.prompt, `item${at}`) : 'fixed';
      return fieldOf(plan, decoder, `${prefix}_${name.toUpperCase()}`, identifiers);
    })
    .filter(({ constants }) => constants.length > 0);
  return { [`${stem}.h`]: cHeader(plan, fields), [`${stem}.inc`]: nasmInclude(plan, fields) };
}

function byte(value: number): string {
  return `0x${hexDigits(value, 2)}`;
}

function claimNumber(part: PlanPart, row: Row): string | undefined {
  const claim = claimOf(part, row);
  return claim && (part.kind === 'io' || part.kind === 'mem' ? `0x${hexDigits(claim.start, 4)}` : String(claim.start));
}

function fieldOf(plan: Plan, decoder: PosDecoder, wanted: string, identifiers: Identifiers): Field {
  const parts = partsDecodedBy(plan, decoder);
  const suffixOf = ({ kind, index }: PlanPart): string => `${KIND_SUFFIXES[kind]}${index > 0 ? index + 1 : ''}`;
  const claims = (row: Row): Constant[] =>
    parts.flatMap((part): Constant[] => {
      const number = claimNumber(part, row);
      return number ? [[suffixOf(part), number]] : [];
    });
  const take = (stem: string, constants: readonly Constant[], more: readonly string[] = []): [string, Constant[]] => {
    const name = identifiers.take(stem, [...constants.map(([suffix]) => suffix), ...more]);
    return [name, constants.map(([suffix, number]) => [name + suffix, number])];
  };
  if (!decoder.item) return { decoder, constants: take(wanted, claims(decoder.rows[0]))[1], macros: [] };

  const bytes = bytesRead(decoder.choices);
  const inByte = (index: number): string => (bytes.length > 1 ? `_POS${index}` : '');
  const bitsOf = ({ patterns }: Row, index: number): { mask: number; value: number } =>
    patterns.find((pattern) => pattern.index === index) ?? { mask: 0, value: 0 };
  const maskOf = (index: number): number => decoder.choices.reduce((all, row) => all | bitsOf(row, index).mask, 0);
  const masks = bytes.map((index): Constant => [`${inByte(index)}_MASK`, byte(maskOf(index))]);
  const place: Constant[] = bytes.length === 1 ? [['_POS', String(bytes[0])], ...masks] : masks;
  const [name, constants] = take(wanted, place, parts.map(suffixOf));
  for (const row of decoder.choices) {
    const values = bytes.flatMap((index): Constant[] => {
      const { mask, value } = bitsOf(row, index);
      const own: Constant[] = mask === maskOf(index) ? [] : [[`${inByte(index)}_MASK`, byte(mask)]];
      return [[inByte(index), byte(value)], ...own];
    });
    const stem = `${name}_${snakeCase(row.name, `choice${row.choice + 1}`).toUpperCase()}`;
    constants.push(...take(stem, [...values, ...claims(row)])[1]);
  }
  const isInOptionBytes = bytes.every((index) => index < OPTION_BYTES);
  return { decoder, constants, macros: isInOptionBytes ? parts.map((part) => [name + suffixOf(part), part]) : [] };
}

function title({ decoder }: Field): string {
  return decoder.item ? commented(decoder.prompt) : decoder.prompt;
}

function macro([name, part]: Field['macros'][number]): Lines {
  const none = part.kind === 'arb' ? String(LEVEL_OFF) : '0';
  const rows = part.decoder.rows.map((row) => {
    const tests = row.patterns.map(({ index, mask, value }) => `((pos)[${index}] & ${byte(mask)}) == ${byte(value)}`);
    return `    ${tests.join(' && ') || '1'} ? ${claimNumber(part, row) ?? none} : \\`;
  });
  return [`#define ${name}(pos) ( \\`, rows, `    ${none})`];
}

function cHeader(plan: Plan, fields: readonly Field[]): string {
  const stem = headerStem(plan);
  const prefix = stem.toUpperCase();
  const text = paragraphs(
    `/*
 * ${commented(plan.adf.name)}, for drivers in C89.
 *
 * pos[0] is port 102h. A choice is selected if (pos[ITEM_POS] & ITEM_MASK) == ITEM_CHOICE. A choice that leaves some
 * of those bits free has a mask of its own, and an item in several bytes has masks and values for each.
 * ITEM_IO(pos), _MEM(pos) and _IRQ(pos) give what the bytes select, or 0; ITEM_ARB(pos) gives the level, or ${LEVEL_OFF}.
 */
#ifndef ${prefix}_H
#define ${prefix}_H`,
    `#define ${prefix}_ID 0x${formatId(plan.adf.id)}`,
    ...fields.map((field) => [
      `/* ${title(field)} */`,
      aligned(field.constants.map((constant) => ['#define', ...constant])),
      field.macros.map(macro),
    ]),
    `/* Define both of these first to reach the ports in another way. */
#ifndef MCA_INB
#if defined(__linux__)
#include <sys/io.h>
#define MCA_INB(port) inb(port)
#define MCA_OUTB(port, value) outb(value, port)
#else
#if defined(__DJGPP__)
#include <pc.h>
#else
#include <conio.h>
#endif
#define MCA_INB(port) inp(port)
#define MCA_OUTB(port, value) outp(port, value)
#endif
#endif

/*
 * Finds the first enabled card in \`slot\` or after it; slots are 1 to 8. Gives its slot and fills pos[0] to pos[3], or
 * gives 0. Call it with interrupts off: a card that is in setup does not answer its driver.
 */
#ifdef __GNUC__
__attribute__((unused))
#endif
static int ${stem}_find(int slot, unsigned char pos[4])
{
    int index, found = 0;

    for (slot = slot < 1 ? 1 : slot; slot <= 8 && !found; slot++) {
        MCA_OUTB(0x96, 0x08 | (slot - 1));
        if (MCA_INB(0x100) != (${prefix}_ID & 0xFF) || MCA_INB(0x101) != (${prefix}_ID >> 8)) continue;
        if (!(MCA_INB(0x102) & 0x01)) continue;
        for (index = 0; index < 4; index++) pos[index] = (unsigned char)MCA_INB(0x102 + index);
        found = slot;
    }
    MCA_OUTB(0x96, 0);
    return found;
}

#endif`,
  );
  return `${text}\n`;
}

function nasmInclude(plan: Plan, fields: readonly Field[]): string {
  const stem = headerStem(plan);
  const prefix = stem.toUpperCase();
  const text = paragraphs(
    `; ${commented(plan.adf.name)}, for drivers in NASM.
;
; pos[0] is port 102h. A choice is selected if pos[ITEM_POS] AND ITEM_MASK is ITEM_CHOICE. A choice that leaves some
; of those bits free has a mask of its own, and an item in several bytes has masks and values for each.
%ifndef ${prefix}_INC
%define ${prefix}_INC`,
    `${prefix}_ID equ 0x${formatId(plan.adf.id)}`,
    ...fields.map((field) =>
      lines(`; ${title(field)}`, aligned(field.constants.map(([name, to]) => [name, 'equ', to]))),
    ),
    `; Write ${prefix}_FIND_ROUTINE once among your code, and call ${stem}_find. It uses only 8086 instructions.
; Finds the first enabled card in a slot or after it; slots are 1 to 8.
; In:  CL = the first slot to try.
; Out: carry clear, CL = its slot, AL = pos[0], AH = pos[1], DL = pos[2] and DH = pos[3]; or carry set.
;      It changes no other register, and keeps the interrupt flag.
%macro ${prefix}_FIND_ROUTINE 0
${stem}_find:
        push bx
        pushf
        cli                             ; a card that is in setup does not answer its driver
        cmp cl, 1
        adc cl, 0                       ; 0 counts as 1
%%slot: cmp cl, 8
        ja %%done
        mov al, cl
        add al, 0x08 - 1                ; -CD SETUP, and the slot counted from 0
        out 0x96, al
        mov dx, 0x100
        call %%pair
        cmp ax, ${prefix}_ID
        jne %%next
        call %%pair
        mov bx, ax
        call %%pair
        mov dx, ax
        test bl, 0x01                   ; card enable
        jnz %%done
%%next: inc cl
        jmp %%slot
%%done: mov al, 0
        out 0x96, al
        mov ax, bx
        popf
        pop bx
        cmp cl, 8 + 1
        cmc
        ret

; Setup cycles move one byte at a time.
%%pair: in al, dx
        mov ah, al
        inc dx
        in al, dx
        xchg al, ah
        inc dx
        ret
%endmacro

%endif`,
  );
  return `${text}\n`;
}
