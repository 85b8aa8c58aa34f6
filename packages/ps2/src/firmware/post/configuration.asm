; Checks of the CMOS against itself and against the board. Each finding also sets a bit in the diagnostic byte.

CRC_POLYNOMIAL          equ 1021h
CRC_START               equ 0FFFFh
; Everything on: Serial 1, Parallel 1, one-way.
DEFAULT_BOARD_POS2      equ 9Fh
BOARD_DISKETTE_ON       equ 02h

; Starts the diagnostic byte afresh. Lost power stays noted until a new configuration is stored.
; Reading register D clears its warning, so this comes before any other use of the CMOS.
note_battery:
        mov al, RTC_D
        call read_cmos
        mov ah, al
        not ah                          ; RTC_BATTERY_GOOD and POWER_LOST are the same bit
        mov al, CMOS_DIAGNOSTIC
        call read_cmos
        or ah, al
        and ah, POWER_LOST
        mov al, CMOS_DIAGNOSTIC
        jmp write_cmos

; In: AH = bits of the diagnostic byte. Out: zero flag clear if any of them is set.
test_diagnostic:
        push ax
        mov al, CMOS_DIAGNOSTIC
        call read_cmos
        test al, ah
        pop ax
        ret

; In: AH = bits to set in the diagnostic byte.
set_diagnostic:
        push ax
        mov al, CMOS_DIAGNOSTIC
        call set_cmos_bits
        pop ax
        ret

; Out: zero flag set if the stored configuration can be trusted.
test_configuration:
        push ax
        mov ah, POWER_LOST | BAD_CRC
        call test_diagnostic
        pop ax
        ret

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

; Each entry: a clock register, and its lowest and highest value in BCD.
clock_limits:
        db RTC_SECONDS, 00h, 59h
        db RTC_MINUTES, 00h, 59h
        db RTC_HOURS, 00h, 23h
        db RTC_DAY, 01h, 31h
        db RTC_MONTH, 01h, 12h
        db RTC_YEAR, 00h, 99h
.end:

; Sets the tick count from the clock, if the clock makes sense.
check_time:
        mov ah, POWER_LOST
        call test_diagnostic
        jnz .invalid
        call wait_for_clock
        jc .invalid
        mov si, clock_limits
.register:
        mov al, [cs:si]
        call read_cmos
        cmp al, [cs:si + 1]
        jb .invalid
        cmp al, [cs:si + 2]
        ja .invalid
        and al, 0Fh
        cmp al, 9
        ja .invalid
        add si, 3
        cmp si, clock_limits.end
        jb .register

        call wait_for_clock
        xor ebx, ebx
        mov al, RTC_HOURS
        call .append
        mov al, RTC_MINUTES
        call .append
        mov al, RTC_SECONDS
        call .append
        mov eax, TICKS_PER_DAY
        mul ebx
        mov ebx, 24 * 60 * 60
        div ebx
        mov [bda.ticks], eax
        ret

; EBX = EBX * 60 + the value of clock register AL.
.append:
        call read_cmos
        aam 16
        aad
        movzx eax, al
        imul ebx, 60
        add ebx, eax
        ret

.invalid:
        mov ah, TIME_INVALID
        call set_diagnostic
        show_error 163, "The clock is not set", CR, LF
        ret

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
