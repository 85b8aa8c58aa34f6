; The interrupt controllers, timers, clock, DMA controller and arbitration.

FIRST_IRQ_VECTOR        equ 08h
HIGH_IRQ_VECTOR         equ 70h
TIMER_TEST_TRIES        equ 100

initialize_system_board:
        call disable_watchdog
        in_byte CONTROL_A
        and al, PASSWORD_LOCK
        out_byte CONTROL_A, al          ; A20 and the disk light off

        mov bx, FIRST_IRQ_VECTOR << 8 | HIGH_IRQ_VECTOR
        call initialize_interrupt_controllers

        out_byte TIMER_CONTROL, TIMER0_SQUARE_WAVE
        out_byte TIMER0_COUNT, 0        ; 65536: 18.2 ticks a second
        out_byte TIMER0_COUNT, al

        start_clock

        out_byte DMA_FUNCTION, DMA_MASTER_CLEAR
        out_byte DMA_FUNCTION, DMA_SET_ARBUS | 0
        out_byte DMA_EXECUTE, 0
        out_byte DMA_FUNCTION, DMA_SET_ARBUS | 4
        out_byte DMA_EXECUTE, 4
        out_byte ARBITRATION, PROCESSOR_CYCLES_ON
        ret

; Every later wait depends on these parts, so a failure is final.
test_system_board:
        cli
        in_byte PIC1_MASK
        mov ah, al
        in_byte PIC2_MASK
        cmp ax, 0FFFFh
        jne .bad_controller
        mov ax, IRQ_TIMER | IRQ_CASCADE | IRQ_CLOCK | IRQ_REDIRECT
        call unmask_irqs
        in_byte PIC1_MASK
        cmp al, ~(IRQ_TIMER | IRQ_CASCADE)
        jne .bad_controller

        call read_timer
        mov bx, ax
        mov cx, TIMER_TEST_TRIES
.again: call read_timer
        cmp ax, bx
        loope .again
        je .bad_timer
        ret

.bad_controller:
        show_error 101, "Interrupt controller error", CR, LF
        jmp halt_for_good
.bad_timer:
        show_error 102, "Timer error", CR, LF
        jmp halt_for_good
