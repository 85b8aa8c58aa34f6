; Checks of the CMOS against itself and against the memory. Each finding also sets a bit in the diagnostic byte.

; note_mismatch ERROR, DIAGNOSTIC_BIT. Changes AH.
%macro note_mismatch 2
        note_error %1
        mov ah, %2
        call set_diagnostic
%endmacro

; Walks a bit through the shutdown byte, and leaves it zero.
test_cmos_ram:
        mov ah, 80h
.bit:   mov al, CMOS_SHUTDOWN
        call write_cmos
        call read_cmos
        case al, ah, .good
        note_error ERROR_CMOS_RAM
.good:  test ah, ah
        jz .done
        shr ah, 1
        jmp .bit
.done:  ret

; Out: DX. Changes AX and BL.
sum_cmos:
        xor dx, dx
        mov bl, CMOS_DISKETTE_TYPES
.byte:  movzx ax, bl
        call read_cmos
        add dx, ax
        inc bl
        cmp bl, CMOS_CHECKSUM
        jb .byte
        ret

check_stored_configuration:
        mov ah, POWER_LOST
        call test_diagnostic
        jz .sum
        note_error ERROR_BATTERY
        note_error ERROR_OPTIONS_NOT_SET

.sum:   call sum_cmos
        mov al, CMOS_CHECKSUM
        call read_cmos_word
        xchg al, ah
        case ax, dx, .blank
        note_mismatch ERROR_CMOS_CHECKSUM, BAD_CRC
        ret

; All zeros have the right sum.
.blank: test dx, dx
        jnz .done
        note_mismatch ERROR_OPTIONS_NOT_SET, BAD_CRC
.done:  ret

check_memory_size:
        call test_configuration
        jnz .done
        mov al, CMOS_BASE_KB
        call read_cmos_word
        cmp ax, [bda.base_kb]
        jne .differs
        mov al, CMOS_EXTENDED_KB
        call read_cmos_word
        mov bx, ax
        mov al, CMOS_FOUND_EXTENDED_KB
        call read_cmos_word
        case ax, bx, .done
.differs:
        note_mismatch ERROR_MEMORY_SIZE, MEMORY_DIFFERS
.done:  ret

; In: AL = an address, DX = the word to go there. Changes AX.
write_cmos_word:
        mov ah, dl
        call write_cmos
        inc al
        mov ah, dh
        jmp write_cmos
