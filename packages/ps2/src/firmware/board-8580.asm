; The Model 80's memory registers, for the Type 1 board or, if TYPE_2 is defined, the Type 2.

SPLIT_ADDRESS           equ 0E0h
MEMORY_ENCODING         equ 0E1h
  PARITY_OFF            equ 01h
  ROM_ON                equ 02h
  SPLIT_OFF             equ 08h

; The bits that turn each connector's memory off, with SPLIT_ADDRESS as the high byte and MEMORY_ENCODING as the low.
%ifdef TYPE_2
CONNECTOR_1_OFF         equ 0030h
CONNECTOR_2_OFF         equ 3000h
ALWAYS_OFF              equ 0C0C0h
%else
CONNECTOR_1_OFF         equ 0010h
CONNECTOR_2_OFF         equ 0040h
ALWAYS_OFF              equ 00A0h
%endif

; POS 3 of the board
CONNECTOR_1_EMPTY       equ 03h         ; when read
CONNECTOR_2_EMPTY       equ 0Ch
NORMAL_REFRESH          equ 02h         ; when written

SPLIT_LIMIT             equ 16 << 20
; INT 15h function 88h cannot report more.
MEMORY_LIMIT            equ 64 << 20

; Turns on the board's memory, with 640 KB at the bottom and the split block off. Needs no stack.
%macro enable_board_memory 0
        out_byte BOARD_SETUP, BOARD_IN_SETUP
        out_byte POS3, NORMAL_REFRESH
        in al, dx
        not al
        mov bx, ALWAYS_OFF | SPLIT_OFF | ROM_ON | PARITY_OFF
        test al, CONNECTOR_1_EMPTY
        jnz %%first_done
        or bx, CONNECTOR_1_OFF
%%first_done:
        test al, CONNECTOR_2_EMPTY
        jnz %%second_done
        or bx, CONNECTOR_2_OFF
%%second_done:
        out_byte BOARD_SETUP, BOARD_ENABLED
        out_byte MEMORY_ENCODING, bl
        out_byte SPLIT_ADDRESS, bh
%endmacro

; Only the Type 2 runs from a copy.
%macro move_rom_to_ram 0
%ifdef TYPE_2
        copy_rom
        in_byte MEMORY_ENCODING
        and al, ~ROM_ON
        out_byte MEMORY_ENCODING, al
%endif
%endmacro

; Puts what the first megabyte has to spare at EBX, the end of all other memory, if it can go there.
; Then turns the board's parity checking on.
finish_board_memory:
        push eax
        in_byte MEMORY_ENCODING
        mov ah, al
        test ebx, MEGABYTE - 1
        jnz .parity
        cmp ebx, SPLIT_LIMIT
        jae .parity
        rol ebx, 32 - 20
        in_byte SPLIT_ADDRESS
        or al, bl
        out_byte SPLIT_ADDRESS, al
        ror ebx, 32 - 20
        and ah, ~SPLIT_OFF
.parity:
        and ah, ~PARITY_OFF
        out_byte MEMORY_ENCODING, ah
        pop eax
        ret
