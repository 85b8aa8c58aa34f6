; The interrupt vectors as POST leaves them. Those from 60h to 67h and from 78h up belong to programs and stay zero.

FIRST_USER_VECTOR       equ 60h

; vector NUMBER, HANDLER
%macro vector 2
        db %1
        dw %2
%endmacro

default_vectors:
        vector 02h, entry_int02
        vector 05h, entry_int05
        vector 06h, invalid_opcode
        vector 08h, entry_int08
        vector 09h, entry_int09
        vector 0Ah, unexpected_irq2
        vector 0Bh, unexpected_irq3
        vector 0Ch, unexpected_irq4
        vector 0Dh, unexpected_irq5
        vector 0Eh, entry_int0e
        vector 0Fh, unexpected_irq7
        vector 11h, entry_int11
        vector 12h, entry_int12
        vector 13h, entry_int13
        vector 14h, entry_int14
        vector 15h, entry_int15
        vector 16h, entry_int16
        vector 17h, entry_int17
        vector 18h, nothing_to_boot
        vector 19h, entry_int19
        vector 1Ah, entry_int1a
        vector DISKETTE_TABLE_VECTOR, diskette_table_1440
        vector 40h, entry_int13
        vector 70h, clock_interrupt
        vector 71h, redirect_irq9
        vector 72h, unexpected_irq10
        vector 73h, unexpected_irq11
%if HAS_MOUSE_PORT
        vector 74h, mouse_interrupt
%else
        vector 74h, unexpected_irq12
%endif
        vector 75h, coprocessor_interrupt
        vector 76h, unexpected_irq14
        vector 77h, unexpected_irq15
.end:

; These point to tables, not to code, and start as null.
table_vectors:
        db 1Dh, 1Fh, 41h, 43h, 46h
.end:

install_vectors:
        load_segment es, 0
        xor di, di
        mov eax, ROM_SEGMENT << 16
        mov ax, entry_iret
        mov cx, FIRST_USER_VECTOR
        rep stosd
        mov di, 4 * (FIRST_USER_VECTOR + 8)
        mov cx, 16
        rep stosd

        mov si, default_vectors
.handler:
        call .next_vector
        cs movsw
        cmp si, default_vectors.end
        jb .handler

        mov si, table_vectors
.table: call .next_vector
        mov dword [es:di], 0
        cmp si, table_vectors.end
        jb .table
        ret

.next_vector:
        cs lodsb
        movzx di, al
        shl di, 2
        ret
