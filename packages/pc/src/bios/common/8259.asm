; The two interrupt controllers. A set of IRQs is a word, with IRQ 0 in bit 0.

ICW3_SLAVE_ID           equ 2
ICW4_8086               equ 01h

; In: BH = the vector of IRQ 0, BL = that of IRQ 8. Masks every level. Changes AL.
initialize_interrupt_controllers:
        out_byte PIC1_COMMAND, BOARD_ICW1
        out_byte PIC1_MASK, bh
        out_byte PIC1_MASK, IRQ_CASCADE
        out_byte PIC1_MASK, ICW4_8086
        out_byte PIC1_MASK, 0FFh
        out_byte PIC2_COMMAND, BOARD_ICW1
        out_byte PIC2_MASK, bl
        out_byte PIC2_MASK, ICW3_SLAVE_ID
        out_byte PIC2_MASK, ICW4_8086
        out_byte PIC2_MASK, 0FFh
        ret

; Out: AX.
read_irq_masks:
        in_byte PIC2_MASK
        mov ah, al
        in_byte PIC1_MASK
        ret

; In: AX = the IRQs to mask.
mask_irqs:
        pushf
        save ax, bx
        cli
        mov bx, ax
        call read_irq_masks
        or ax, bx
        jmp write_irq_masks

; In: AX = the IRQs to let through.
unmask_irqs:
        pushf
        save ax, bx
        cli
        mov bx, ax
        not bx
        call read_irq_masks
        and ax, bx
write_irq_masks:
        out_byte PIC1_MASK, al
        out_byte PIC2_MASK, ah
        restore ax, bx
        popf
        ret

; With interrupts off. Out: AX.
read_irqs_in_service:
        out_byte PIC1_COMMAND, READ_IN_SERVICE
        out_byte PIC2_COMMAND, al
        in_byte PIC2_COMMAND
        mov ah, al
        in_byte PIC1_COMMAND
        push ax
        out_byte PIC1_COMMAND, READ_REQUESTS
        out_byte PIC2_COMMAND, al
        pop ax
        ret

; Interrupts may be level-sensitive: call these only once the device has dropped its request. They turn interrupts off
; and change AL.
end_high_irq:
        cli
        out_byte PIC2_COMMAND, END_OF_INTERRUPT
end_low_irq:
        cli
        out_byte PIC1_COMMAND, END_OF_INTERRUPT
        ret
