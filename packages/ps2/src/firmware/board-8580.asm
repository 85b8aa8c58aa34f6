; The Model 80's memory registers.

SPLIT_ADDRESS           equ 0E0h
MEMORY_ENCODING         equ 0E1h
  PARITY_OFF            equ 01h
  ROM_ON                equ 02h
  SPLIT_OFF             equ 08h
  CONNECTOR_1_OFF       equ 10h
  CONNECTOR_2_OFF       equ 40h
  ENCODING_ONES         equ 0A0h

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
        mov ah, ENCODING_ONES | SPLIT_OFF | ROM_ON | PARITY_OFF
        test al, CONNECTOR_1_EMPTY
        jz %%first_done
        or ah, CONNECTOR_1_OFF
%%first_done:
        test al, CONNECTOR_2_EMPTY
        jz %%second_done
        or ah, CONNECTOR_2_OFF
%%second_done:
        out_byte BOARD_SETUP, BOARD_ENABLED
        out_byte MEMORY_ENCODING, ah
        out_byte SPLIT_ADDRESS, 0
%endmacro

; Puts the 384 KB that the first megabyte has to spare at EBX, the end of all other memory, if it can go there.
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
        out_byte SPLIT_ADDRESS, bl
        ror ebx, 32 - 20
        and ah, ~SPLIT_OFF
.parity:
        and ah, ~PARITY_OFF
        out_byte MEMORY_ENCODING, ah
        pop eax
        ret
