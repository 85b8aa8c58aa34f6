; INT 15h functions 83h and 86h, and INT 70h, which counts their time in steps of the clock's periodic interrupt.

PERIOD_MICROSECONDS     equ 976

; Function 83h. In: AL = 0 to set bit 7 of the byte at ES:BX after CX:DX microseconds, or 1 to cancel that.
event_wait:
        case al, 1, .cancel
        cmp al, 0
        jne unsupported
        call caller_microseconds
        call start_wait
        jmp return_carry
.cancel:
        call stop_wait
        jmp return_success

; Function 86h. In: CX:DX = microseconds. Out: carry if another wait is running.
wait_service:
        call caller_microseconds
        load_segment es, ds
        mov bx, bda.wait_state
        call start_wait
        jc return_failure
.sleep: sleep
        test byte [bda.wait_state], WAIT_ACTIVE
        jnz .sleep
        mov byte [bda.wait_state], 0
        jmp return_success

; Out: ECX = CX:DX, and one period more, because the first is only partly waited.
caller_microseconds:
        shl ecx, 16
        mov cx, dx
        add ecx, PERIOD_MICROSECONDS
        jnc .done
        or ecx, -1
.done:  ret

; With interrupts off. In: ECX = microseconds, ES:BX = the flag. Out: carry if another wait is running. Changes AX.
start_wait:
        test byte [bda.wait_state], WAIT_ACTIVE
        stc
        jnz .done
        mov byte [bda.wait_state], WAIT_ACTIVE
        mov [bda.wait_flag_address], bx
        mov [bda.wait_flag_address + 2], es
        mov [bda.wait_microseconds], ecx
        mov ax, RTC_PERIODIC << 8 | RTC_B
        call set_cmos_bits
        mov ax, IRQ_CLOCK | IRQ_CASCADE
        call unmask_irqs
        clc
.done:  ret

; Changes AX.
stop_wait:
        mov byte [bda.wait_state], 0
        mov ax, RTC_PERIODIC << 8 | RTC_B
        jmp clear_cmos_bits

; INT 70h. Reading register C drops the request.
clock_interrupt:
        enter_irq
        mov al, RTC_C
        call read_cmos
        mov cl, al
        mov al, RTC_B
        call read_cmos
        and cl, al

        test cl, RTC_PERIODIC
        jz .end
        test byte [bda.wait_state], WAIT_ACTIVE
        jz .end
        sub dword [bda.wait_microseconds], PERIOD_MICROSECONDS
        jnc .end
        call stop_wait
        lds bx, [bda.wait_flag_address]
        or byte [bx], WAIT_OVER

.end:   call end_high_irq
        test cl, RTC_ALARM
        jz .done
        int 4Ah
.done:  leave_irq
