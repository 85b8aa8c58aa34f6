; The running clock, and a stopwatch that counts the timer's 1.19 MHz.

TIMER0_RATE_GENERATOR   equ 34h
CLOCK_COLUMN            equ 60

; A square wave counts down twice in each tick, so counter 0 gets the mode in which its count tells the time.
start_diagnostic_clock:
        cli
        out_byte TIMER_CONTROL, TIMER0_RATE_GENERATOR
        out_byte TIMER0_COUNT, 0
        out_byte TIMER0_COUNT, al
        load_segment es, 0
        mov dword [es:4 * USER_TICK_VECTOR], ROM_SEGMENT << 16 | (.tick - $$)
        sti
        ret
.tick:  enter_irq
        inc word [diag.ticks]
        cmp byte [diag.hides_clock], 0
        jne .done
        call draw_clock
.done:  leave_irq

; With interrupts off. Changes AX and BX.
draw_clock:
        mov al, RTC_A
        call read_cmos
        test al, RTC_UPDATING
        jnz .done
        mov al, RTC_SECONDS
        call read_cmos
        case al, [diag.shown_second], .done
        mov [diag.shown_second], al
        push si
        mov bx, cell(0, CLOCK_COLUMN)
        mov ah, TEXT_COLOUR
        mov si, .fields
.field: cs lodsb
        call read_cmos
        call put_two_digits
        cs lodsb
        case al, 0, .joined
        call put_character
.joined:
        cmp si, .end
        jb .field
        pop si
.done:  ret
; Each entry: a register, and the character after it.
.fields:
        db RTC_MONTH, "-", RTC_DAY, "-", CMOS_CENTURY, 0, RTC_YEAR, " ", RTC_HOURS, ":", RTC_MINUTES, ":", RTC_SECONDS, 0
.end:

start_stopwatch:
        push eax
        call read_stopwatch
        add [diag.start_time], eax
        pop eax
        ret

; Out: EAX = the timer's counts since the start.
read_stopwatch:
        push dx
        cli
        out_byte TIMER_CONTROL, TIMER0_LATCH
        in_byte TIMER0_COUNT
        mov dl, al
        in_byte TIMER0_COUNT
        mov dh, al
        out_byte PIC1_COMMAND, READ_REQUESTS
        in_byte PIC1_COMMAND
        and ax, IRQ_TIMER
        neg dx
        jns .counted                    ; the count has just begun again, so a tick that waits belongs before it
        xor ax, ax
.counted:
        add ax, [diag.ticks]
        sti
        shl eax, 16
        mov ax, dx
        sub eax, [diag.start_time]
        pop dx
        ret

; In: EAX = what was done since the start. Out: EAX = so much in a second, rounded. Changes ECX and EDX.
rate_per_second:
        push eax
        call read_stopwatch
        mov ecx, eax
        pop eax
        mov edx, 2 * TIMER_HZ
        mul edx
        div ecx
        inc eax
        shr eax, 1
        ret
