; INT 08h: the timer tick, 18.2 times a second.

TICKS_PER_DAY           equ 1800B0h

timer_interrupt:
        push ds
        push ax
        push dx
        load_segment ds, BDA_SEGMENT

%if IRQS_ARE_LEVELS
        ; Acknowledging vector 08h clears the IRQ 0 latch, but a program may have moved the vector and chained here.
        call clear_timer_irq
%endif

        inc dword [bda.ticks]
        cmp dword [bda.ticks], TICKS_PER_DAY
        jb .motors
        mov dword [bda.ticks], 0
        mov byte [bda.passed_midnight], 1

.motors:
        cmp byte [bda.motor_ticks], 0
        je .user
        dec byte [bda.motor_ticks]
        jnz .user
        and byte [bda.motor_state], ~MOTOR_BITS
        mov ah, FDC_RUNNING
        call write_digital_output

.user:  int 1Ch
        call end_low_irq
        pop dx
        pop ax
        pop ds
        iret

%if IRQS_ARE_LEVELS
; Changes AL.
clear_timer_irq:
        in_byte CONTROL_B
        and al, CONTROL_B_WRITABLE
        or al, RESET_TIMER_IRQ
        out_byte CONTROL_B, al
        ret
%endif
