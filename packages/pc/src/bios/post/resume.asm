; The reset vector's target. A program that resets the processor to leave protected mode says in the CMOS shutdown
; byte how it wants to go on.

SHUTDOWN_BOOT           equ 04h
SHUTDOWN_EOI_AND_JUMP   equ 05h
SHUTDOWN_BLOCK_MOVE     equ 09h
SHUTDOWN_JUMP           equ 0Ah
SHUTDOWN_IRET           equ 0Bh
SHUTDOWN_RETF           equ 0Ch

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
        case ah, SHUTDOWN_EOI_AND_JUMP, .eoi_and_jump
        case ah, SHUTDOWN_BLOCK_MOVE, .block_move
        case ah, SHUTDOWN_JUMP, .jump
        case ah, SHUTDOWN_IRET, .iret
        case ah, SHUTDOWN_RETF, .retf
        jmp post

.boot:  jmp boot
.eoi_and_jump:
        in_byte KBC_DATA
        out_byte PIC2_COMMAND, END_OF_INTERRUPT
        out_byte PIC1_COMMAND, al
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
