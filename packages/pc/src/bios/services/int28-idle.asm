; INT 28h: lets the processor halt at a DOS prompt.
;
; DOS waits for a key by polling INT 16h, and calls INT 28h between polls to say that it is idle. Halting in INT 16h
; would stall any program that checks the keyboard while it works. So the halt is in INT 28h, and only after a run of
; calls with no access to any card, port, diskette or the screen between them.

DOS_VECTOR              equ 21h
DOS_IDLE_VECTOR         equ 28h
OPCODE_IRET             equ 0CFh
QUIET_CALLS_TO_HALT     equ 16
HIGH_MEMORY_SEGMENT     equ 0FFFFh
PARAGRAPH_BYTES         equ 16
MAX_IDLE_OFFSET         equ 0FF00h      ; dos_idle must fit between there and the end of a segment

; DOS points INT 28h at an IRET of its own as it starts. Takes that IRET's place, and never a program's handler.
; MS-DOS 5 and later move after they have polled the keyboard, and then rewrite only the segments of their vectors.
; So the offset stays, and the segment is chosen to make it lead to dos_idle.
; With interrupts off. Changes AX, BX and ES.
adopt_dos_idle:
        push ds
        load_segment ds, 0
        mov ax, [4 * DOS_IDLE_VECTOR + 2]
        case ax, HIGH_MEMORY_SEGMENT, .in_ram
        cmp ax, BASE_LIMIT >> 4
        jae .done
.in_ram:
        case word [4 * DOS_VECTOR + 2], ROM_SEGMENT, .done
        les bx, [4 * DOS_IDLE_VECTOR]
        cmp byte [es:bx], OPCODE_IRET
        jne .done
        cmp bx, MAX_IDLE_OFFSET
        jae .done
        shr bx, 4
        mov ax, ROM_SEGMENT + (dos_idle - $$) / PARAGRAPH_BYTES
        sub ax, bx
        mov [4 * DOS_IDLE_VECTOR + 2], ax
.done:  pop ds
        ret

; Is entered anywhere in its first paragraph, with any CS.
        align PARAGRAPH_BYTES
dos_idle:
        times PARAGRAPH_BYTES - 1 nop
        push ds
        push ax
        load_segment ds, BDA_SEGMENT
        cli
        jump_if_devices_used .start_again
        inc byte [bda.quiet_idle_calls]
        cmp byte [bda.quiet_idle_calls], QUIET_CALLS_TO_HALT
        jb .done
        mov ax, [bda.key_head]
        cmp ax, [bda.key_tail]
        jne .start_again
        sleep
.start_again:
        mov byte [bda.quiet_idle_calls], 0
.done:  pop ax
        pop ds
        iret
