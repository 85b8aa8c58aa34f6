; IRQ 9, IRQ 13, and the levels that no program has claimed.

NOT_AN_IRQ              equ 0FFh

; INT 71h. The channel's IRQ 2 arrives as IRQ 9. Its handler, at INT 0Ah, ends the interrupt at the first controller.
redirect_irq9:
        push ax
        out_byte PIC2_COMMAND, END_OF_INTERRUPT
        pop ax
        int 0Ah
        iret

; INT 75h. Programs for the PC expect coprocessor errors as an NMI.
coprocessor_interrupt:
        push ax
        out_byte COPROCESSOR_CLEAR_BUSY, 0
        call end_high_irq
        pop ax
        int 02h
        iret

; unexpected LEVEL. IRQ 2 stands for IRQ 9.
%macro unexpected 1-*
  %rep %0
unexpected_irq%1:
        push 1 << %1
        jmp unexpected_irq
    %rotate 1
  %endrep
%endmacro

        unexpected 2, 3, 4, 5, 7, 10, 11, 14, 15
%if !HAS_MOUSE_PORT
        unexpected 12
%endif

; A level that nobody serves would interrupt for ever, so mask it. In: its bit, on the stack.
unexpected_irq:
        push ds
        pusha
        load_segment ds, BDA_SEGMENT
        mov bp, sp
        mov bx, [bp + 2 * 9]
        mov byte [bda.unexpected_irq], NOT_AN_IRQ
        call read_irqs_in_service
        test ax, bx
        jz .spurious
        mov [bda.unexpected_irq], al
        mov ax, IRQ_REDIRECT
        case bx, IRQ_CASCADE, .mask
        mov ax, bx
.mask:  call mask_irqs
        test bh, bh
        jz .low
        call end_high_irq
        jmp .done

; The second controller's spurious IRQ 15 is a real interrupt to the first.
.spurious:
        cmp bx, 1 << 15
        jne .done
        test ah, ah
        jnz .done
        test al, IRQ_CASCADE
        jz .done
.low:   call end_low_irq
.done:  popa
        pop ds
        add sp, 2
        iret
