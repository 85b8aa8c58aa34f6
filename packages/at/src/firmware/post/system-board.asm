; The interrupt controllers, the clock and the DMA controllers.

IRQS_PER_CONTROLLER     equ 8
DMA_ADDRESS_REGISTERS   equ 8           ; an address and a count for each of four channels
DMA_PAGE_REGISTERS      equ 15
DMA_CHANNELS            equ 4
PERIODIC_REFRESHES      equ 200         ; three periods of the clock's periodic flag

; With every level masked, no interrupt may come. Until start_interrupts, one that does is only noted.
look_for_stray_interrupt:
        mov di, 4 * FIRST_IRQ_VECTOR
        call .point_vectors
        mov di, 4 * HIGH_IRQ_VECTOR
        call .point_vectors
        sti
        mov cx, CHANGES_WANTED
        call wait_refreshes
        cli
        test byte [post_flags], STRAY_INTERRUPT
        jz install_vectors
        ret
.point_vectors:
        load_segment es, 0
        mov eax, ROM_SEGMENT << 16
        mov ax, stray_interrupt
        mov cx, IRQS_PER_CONTROLLER
        rep stosd
        ret

; Returns with interrupts off, since the request may never go away.
stray_interrupt:
        enter_service
        or byte [post_flags], STRAY_INTERRUPT
        and word [bp + caller.flags], ~FLAG_INTERRUPT
        jmp leave_service

; Every later wait depends on these parts, so a failure is final. In: BH is not zero if counter 2 has failed.
start_interrupts:
        cli
        test bh, bh
        jnz .bad_counter
        test byte [post_flags], STRAY_INTERRUPT
        jnz .stray
        mov dx, PIC1_MASK
        call test_mask_register
        jne .stray
        mov dx, PIC2_MASK
        call test_mask_register
        jne .bad_second_controller

        start_clock
        mov cx, PERIODIC_REFRESHES
        call wait_refreshes
        mov al, RTC_C
        call read_cmos
        test al, RTC_PERIODIC
        jnz .unmask
        note_error ERROR_TIME_NOT_SET
.unmask:
        mov ax, IRQ_TIMER | IRQ_CASCADE | IRQ_REDIRECT
        call unmask_irqs
        call enable_keyboard
        sti
        ret

.bad_counter:
        show_error ERROR_TIMER_2, "Counter 2 of the timer does not count"
        jmp announce_halt
.stray: show_error ERROR_STRAY_INTERRUPT, "An interrupt comes although every level is masked"
        jmp announce_halt
.bad_second_controller:
        show_error ERROR_SECOND_CONTROLLER, "The second interrupt controller does not work"
        jmp announce_halt

; In: DX = its port. Out: zero flag set if it holds zeros and then ones. Changes AL.
test_mask_register:
        mov al, 0
        out dx, al
        in al, dx
        cmp al, 0
        mov al, 0FFh
        out dx, al
        jne .done
        in al, dx
        cmp al, 0FFh
.done:  ret

; Leaves every channel masked but 4, through which the first controller reaches the bus.
start_dma:
        post_code 42h
        mov dx, DMA_PAGES
        mov cx, DMA_PAGE_REGISTERS
        mov si, 1
        mov di, 1
        call test_dma_registers
        post_code 50h
        post_code 51h
        out_byte DMA_LOW_MASTER_CLEAR, al
        xor dx, dx
        mov cx, DMA_ADDRESS_REGISTERS
        mov di, 2
        call test_dma_registers
        post_code 52h
        out_byte DMA_HIGH_MASTER_CLEAR, al
        mov dx, DMA_HIGH_BASE
        mov cx, DMA_ADDRESS_REGISTERS
        mov si, 2
        call test_dma_registers
        post_code 53h

        mov al, DMA_SINGLE_MODE
.mode:  out_byte DMA_LOW_MODE, al
        out_byte DMA_HIGH_MODE, al
        inc al
        cmp al, DMA_SINGLE_MODE + DMA_CHANNELS
        jb .mode
        out_byte DMA_HIGH_MODE, DMA_CASCADE_MODE
        out_byte DMA_HIGH_MASK, 0
        post_code 56h
        post_code 57h
        ret

; Writes ones and then zeros to each register, and reads them back.
; In: DX = the first port, CX = registers, SI = the step between ports, DI = bytes in each. Changes AX, BX, CX and DX.
test_dma_registers:
        mov ah, 0FFh
.value: mov al, ah
        mov bx, di
.write: out dx, al
        dec bx
        jnz .write
.read:  in al, dx
        case al, ah, .good
        note_error ERROR_DMA
.good:  inc bx
        cmp bx, di
        jb .read
        inc ah
        jz .value
        add dx, si
        loop test_dma_registers
        ret
