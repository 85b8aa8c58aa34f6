; INT 15h functions 83h and 86h, and INT 70h, which counts their time in steps of the clock's periodic interrupt.

PERIOD_MICROSECONDS     equ 976

; Function 83h. In: AL = 0 to set bit 7 of the byte at ES:BX after CX:DX microseconds, or 1 to cancel that.
event_wait:
        case al, 1, .cancel
        cmp al, 0
        jne unsupported
        call start_wait
        jmp return_carry
.cancel:
        call stop_wait
        jmp return_success

; Function 86h. In: CX:DX = microseconds. Out: carry if another wait is running.
wait_service:
        load_segment es, ds
        mov bx, bda.wait_state
        call start_wait
        jc return_failure
.sleep: sleep
        test byte [bda.wait_state], WAIT_ACTIVE
        jnz .sleep
        mov byte [bda.wait_state], 0
        jmp return_success

; With interrupts off. In: CX:DX = microseconds, ES:BX = the flag. Out: carry if another wait is running. Changes AX.
start_wait:
        test byte [bda.wait_state], WAIT_ACTIVE
        stc
        jnz run_wait.done
        mov [bda.wait_flag_address], bx
        mov [bda.wait_flag_address + 2], es
        mov [bda.wait_microseconds], dx
        mov [bda.wait_microseconds + 2], cx
        add dword [bda.wait_microseconds], PERIOD_MICROSECONDS  ; the first period is only partly waited
        jnc run_wait
        or dword [bda.wait_microseconds], -1

; The same, with the flag and the time already in the data area.
run_wait:
        mov byte [bda.wait_state], WAIT_ACTIVE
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
        save ds, ax, bx
        load_segment ds, BDA_SEGMENT
        mov al, RTC_C
        call read_cmos
        mov bl, al
        mov al, RTC_B
        call read_cmos
        and bl, al

        test bl, RTC_PERIODIC
        jz .end
        test byte [bda.wait_state], WAIT_ACTIVE
        jz .end
        sub dword [bda.wait_microseconds], PERIOD_MICROSECONDS
        jnc .end
        call stop_wait
        push bx
        lds bx, [bda.wait_flag_address]
        or byte [bx], WAIT_OVER
        pop bx

.end:   call end_high_irq
        test bl, RTC_ALARM
        jz .done
        int 4Ah
.done:  restore ds, ax, bx
        iret
