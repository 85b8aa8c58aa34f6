; The CMOS byte in which POST notes what is wrong with the stored configuration.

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
