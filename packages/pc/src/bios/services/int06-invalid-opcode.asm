; INT 06h: an invalid opcode in real mode, most often from a program built for a later processor.
; Returning would only raise it again, for ever and in silence.

OPCODE_INT_06           equ 06CDh

invalid_opcode:
        enter_service
        les bx, [bp + caller.ip]
        cmp bx, 2
        jb .report
        case word [es:bx - 2], OPCODE_INT_06, leave_service
.report:
        print CR, LF, "Invalid opcode at "
        mov ax, es
        call print_hex_word
        print ":"
        mov ax, bx
        call print_hex_word
        jmp announce_halt
