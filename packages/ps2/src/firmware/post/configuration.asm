; Checks of the CMOS against itself and against the board. Each finding also sets a bit in the diagnostic byte.

CRC_POLYNOMIAL          equ 1021h
CRC_START               equ 0FFFFh
; Everything on: Serial 1, Parallel 1, one-way.
DEFAULT_BOARD_POS2      equ 9Fh
BOARD_DISKETTE_ON       equ 02h

%include "bios/post/diagnostic-byte.asm"

check_stored_configuration:
        mov ah, POWER_LOST
        call test_diagnostic
        jz .crcs
        show_error 161, "The battery has failed", CR, LF

.crcs:  mov dx, CRC_START
        mov bx, CMOS_CHECKED_START
.cmos:  mov al, bl
        call read_cmos
        call add_to_crc
        inc bx
        cmp bx, CMOS_CHECKED_END
        jb .cmos
        test dx, dx
        jnz .bad

        mov dx, CRC_START
        xor bx, bx
.extension:
        call read_extension
        call add_to_crc
        inc bx
        cmp bx, EXTENSION_CHECKED_END
        jb .extension
        test dx, dx
        jnz .bad
        ret

.bad:   mov ah, BAD_CRC
        call set_diagnostic
        show_error 162, "The configuration is missing or damaged", CR, LF
        ret

; In: AL = a byte, DX = the CRC so far. Out: DX. Changes CX.
add_to_crc:
        xor dh, al
        mov cx, 8
.bit:   shl dx, 1
        jnc .next
        xor dx, CRC_POLYNOMIAL
.next:  loop .bit
        ret

%include "bios/post/time.asm"

; Places the board's serial and parallel ports. The diskette controller is on whatever is stored.
configure_board:
        mov ah, DEFAULT_BOARD_POS2
        call test_configuration
        jnz .write
        mov al, CMOS_BOARD_POS2
        call read_cmos
        mov ah, al
.write: or ah, CARD_ENABLE | BOARD_DISKETTE_ON
        cli
        out_byte BOARD_SETUP, BOARD_IN_SETUP
        out_byte POS2, ah
        out_byte BOARD_SETUP, BOARD_ENABLED
        sti
        ret

; Compares the second diskette drive and the coprocessor with what is stored.
check_equipment:
        call test_configuration
        jnz .done
        mov al, CMOS_EQUIPMENT
        call read_cmos
        mov bl, al
        and bl, HAS_COPROCESSOR
        mov al, CMOS_DISKETTE_TYPES
        call read_cmos
        test al, DRIVE_B_TYPE
        jz .compare
        or bl, HAS_SECOND_DISKETTE
.compare:
        xor bl, [bda.equipment]
        test bl, HAS_COPROCESSOR | HAS_SECOND_DISKETTE
        jz .done
        mov ah, EQUIPMENT_DIFFERS
        call set_diagnostic
        show_error 162, "The diskette drives or the coprocessor have changed", CR, LF
.done:  ret
