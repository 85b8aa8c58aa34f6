; Tests of the A20 gate and of protected mode.

TEST_GDT                equ 800h        ; linear addresses
TEST_IDT                equ 820h
EXCEPTIONS              equ 32
TEST_CODE_SELECTOR      equ 18h
INTERRUPT_GATE          equ 8600h

; Leaves the gate on.
test_a20:
        mov al, 0
        call set_a20
        fail_unless nc, ERROR_A20
        mov al, A20_ON
        call set_a20
        fail_unless nc, ERROR_A20
        ret

; Enters protected mode with tables in RAM, uses a descriptor, and leaves. Any exception on the way is fatal.
test_protected_mode:
        cli
        load_segment es, 0
        mov di, TEST_GDT
        mov si, flat_gdt
        mov cx, TEST_CODE_SELECTOR / 2
        cs rep movsw
        mov eax, 0FFFFh
        stosd
        mov eax, ROM_CODE_ACCESS << 8 | ROM_SEGMENT >> 12
        stosd
        mov cx, EXCEPTIONS
.gate:  mov eax, TEST_CODE_SELECTOR << 16
        mov ax, .exception
        stosd
        mov eax, INTERRUPT_GATE
        stosd
        loop .gate

        post_code 31h
        push ds
        lgdt [cs:.gdt]
        lidt [cs:.idt]
        mov ebx, cr0
        or bl, CR0_PROTECTED
        mov cr0, ebx
        jmp TEST_CODE_SELECTOR:.protected
.protected:
        post_code 32h
        mov eax, FLAT_SELECTOR
        mov ds, ax
        lsl eax, eax
        inc eax
        jnz .exception
        mov ax, REAL_MODE_SELECTOR
        mov ds, ax
        and bl, ~CR0_PROTECTED
        mov cr0, ebx
        jmp ROM_SEGMENT:.real
.real:  lidt [cs:.real_idt]
        pop ds
        sti
        ret

.exception:
        mov cl, ERROR_EXCEPTION % 100
        jmp beep_and_halt

.gdt:   dw TEST_IDT - TEST_GDT - 1
        dd TEST_GDT
.idt:   dw 8 * EXCEPTIONS - 1
        dd TEST_IDT
.real_idt:
        dw 3FFh
        dd 0
