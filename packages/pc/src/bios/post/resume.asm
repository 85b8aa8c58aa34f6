; The reset vector's target. A program that resets the processor to leave protected mode says in the CMOS shutdown
; byte how it wants to go on. Codes 1 to 3 and 6 to 8 are places inside the POST of a 286, and start ours afresh.

SHUTDOWN_BOOT           equ 04h
SHUTDOWN_INIT_AND_JUMP  equ 05h
SHUTDOWN_BLOCK_MOVE     equ 09h
SHUTDOWN_JUMP           equ 0Ah
SHUTDOWN_IRET           equ 0Bh
SHUTDOWN_RETF           equ 0Ch
RESUME_STACK_TOP        equ 400h        ; the end of the vectors, which POST may use

reset:
        cli
        out_byte CMOS_ADDRESS, NMI_MASKED | CMOS_SHUTDOWN
        in_byte CMOS_DATA
        mov ah, al
        out_byte CMOS_ADDRESS, NMI_MASKED | CMOS_SHUTDOWN
        out_byte CMOS_DATA, 0

        after_processor_reset

        ; The 8042's system flag is clear only after power-on, when the shutdown byte means nothing.
        in_byte KBC_STATUS
        test al, KBC_SYSTEM_FLAG
        jz post
        mov dx, BDA_SEGMENT
        mov ds, dx
        case ah, SHUTDOWN_BOOT, .boot
        case ah, SHUTDOWN_INIT_AND_JUMP, .init_and_jump
        case ah, SHUTDOWN_BLOCK_MOVE, .block_move
        case ah, SHUTDOWN_JUMP, .jump
        case ah, SHUTDOWN_IRET, .iret
        case ah, SHUTDOWN_RETF, .retf
        jmp post

.boot:  jmp boot
; The program may have moved the IRQs' vectors for protected mode. As in IBM's ROM and AMI's, every level ends up masked.
.init_and_jump:
        in_byte KBC_DATA
        mov ax, cs
        mov ss, ax
        mov esp, .return_address        ; a stack in ROM, as no RAM is known to be free
        mov bx, 0870h
        jmp initialize_interrupt_controllers
.return_address:
        dw .initialized
.initialized:
        xor ax, ax
        mov ss, ax
        mov sp, RESUME_STACK_TOP
.jump:  jmp far [bda.resume_address]
; The AT's INT 15h function 87h came back this way. OS/2 1.x builds the same frame, to leave protected mode.
.block_move:
        lss sp, [bda.resume_address]
        pop ds
        pop es
        popa
        iret
.iret:  lss sp, [bda.resume_address]
        iret
.retf:  lss sp, [bda.resume_address]
        retf
