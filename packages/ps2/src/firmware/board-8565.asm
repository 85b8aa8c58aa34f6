; The Model 65 SX's memory registers, which are POS 3 to 5 of the board.

BOARD_RAM_ON            equ 01h         ; POS 3
CONNECTOR_COUNT         equ 2           ; POS 5, bits 2-0, picks the one that POS 4 describes
ROM_ON                  equ 10h         ; POS 5; with bit 5 clear, the split block is on

; The ROM's second copy starts here.
MEMORY_LIMIT            equ 0FE0000h

; For each memory card ID, the POS 4 bits that enable all of its megabytes.
megabyte_enables:
        db 0000b, 0011b, 0001b, 0000b, 0000b, 0011b, 0001b, 1111b
        db 0000b, 0000b, 0000b, 0000b, 0000b, 0011b, 0001b, 0000b

; Turns on the board's memory. The board itself puts the split block after it. Needs no stack.
%macro enable_board_memory 0
        out_byte BOARD_SETUP, BOARD_IN_SETUP
        mov bx, megabyte_enables
        mov ah, ROM_ON
%%connector:
        out_byte POS5, ah
        in_byte POS4
        shr al, 4
        cs xlatb
        out dx, al
        inc ah
        cmp ah, ROM_ON + CONNECTOR_COUNT
        jb %%connector
        out_byte POS3, BOARD_RAM_ON
        out_byte BOARD_SETUP, BOARD_ENABLED
%endmacro

; The copy takes 128 KB of the split block, and leaves 256.
%macro move_rom_to_ram 0
        copy_rom
        out_byte BOARD_SETUP, BOARD_IN_SETUP
        out_byte POS5, 0
        out_byte BOARD_SETUP, BOARD_ENABLED
%endmacro

; This board has nothing to move once the channel's memory is known.
finish_board_memory:
        ret
