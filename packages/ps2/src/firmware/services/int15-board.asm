; The functions of INT 15h that only a PS/2 has.

; Functions 04h and 05h build the tables of Advanced BIOS, which this firmware lacks. The run's report says so.
abios_service:
        out_byte CHECKPOINT_DETAIL_PORT, CHECKPOINT_ABIOS_DETAIL
        jmp unsupported

; Function C3h. In: AL = 0 to turn the watchdog off, or 1 to turn it on with BX = 1 to 255 unserved ticks.
watchdog_service:
        case al, 0, .disable
        cmp al, 1
        jne unsupported
        dec bx
        cmp bx, 0FFh
        jae return_failure
        inc bx
        call disable_watchdog
        out_byte WATCHDOG_COUNT, bl
        jmp return_success
.disable:
        call disable_watchdog
        jmp return_success

; It stays off until it is given a count. Changes AL.
disable_watchdog:
        call clear_timer_irq            ; while IRQ 0 is overdue, the timer ignores writes
        out_byte WATCHDOG_CONTROL, WATCHDOG_LOAD
        ret

; Function C4h. In: AL = 0 for the POS base in DX, 1 to put slot BL in setup, or 2 to end setup.
pos_service:
        case al, 1, .setup
        case al, 2, .enable
        cmp al, 0
        jne unsupported
        mov word [bp + caller.dx], POS0
        jmp return_success
.setup: mov cl, bl
        dec bl
        cmp bl, SLOT_COUNT
        jae return_failure
        call select_slot
        jmp return_success
.enable:
        out_byte SLOT_SETUP, NO_SLOT
        jmp return_success
