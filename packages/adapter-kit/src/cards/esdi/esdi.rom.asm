; The ESDI adapter's ROM: INT 13h for drive 80h.

        cpu 386
        bits 16
        org 0

%include "bios/include/stack.inc"

ROM_BYTES               equ 0x4000

; The BIOS data area
DATA_AREA               equ 0x40
EXTENDED_DATA_SEGMENT   equ 0x0e
TICKS                   equ 0x6c
LAST_STATUS             equ 0x74
DISK_COUNT              equ 0x75
INTERRUPT_STATUS_COPY   equ 0x8e

; The extended data area, where a PS/2 keeps its two fixed disk tables. The second holds the ROM's own state.
struc extended, 0x3d
.table:
.cylinders:     resw 1
.heads:         resb 1
                resb 11
.sectors:       resb 1
                resb 1
.next_handler:  resd 1                  ; of IRQ 14
.channel:       resb 1
.status_block:  resw 5
endstruc

VECTOR_DISK             equ 0x13 * 4
VECTOR_DISKETTE         equ 0x40 * 4
VECTOR_DISK_TABLE       equ 0x41 * 4
VECTOR_IRQ_14           equ 0x76 * 4

PIC_1                   equ 0x20
PIC_2                   equ 0xa0
END_OF_INTERRUPT        equ 0x20

        db 0x55, 0xaa, ROM_BYTES / 512
        jmp initialise

initialise:
        pushf
        pusha
        push ds
        push es
        cld
        call load_segments
        call hook_irq_14
        call reset_adapter
        jc .done
        call read_channel
        jc .done
        call read_geometry
        jc .done
        inc byte [es:DISK_COUNT]
        call hook_int13
.done:
        pop es
        pop ds
        popa
        popf
        retf

; Out: DS = the extended data area, ES = the BIOS data area. All other routines expect these.
load_segments:
        push DATA_AREA
        pop es
        mov ds, [es:EXTENDED_DATA_SEGMENT]
        ret

hook_irq_14:
        cli
        push es
        push 0
        pop es
        push cs
        push irq_14
        pop eax
        xchg eax, [es:VECTOR_IRQ_14]
        mov [extended.next_handler], eax
        pop es
        in al, PIC_2 + 1
        and al, ~(1 << 6) & 0xff
        out PIC_2 + 1, al
        in al, PIC_1 + 1
        and al, ~(1 << 2) & 0xff        ; the cascade
        out PIC_1 + 1, al
        sti
        ret

hook_int13:
        push 0
        pop es
        mov eax, [es:VECTOR_DISK]
        mov [es:VECTOR_DISKETTE], eax
        mov word [es:VECTOR_DISK], int13
        mov [es:VECTOR_DISK + 2], cs
        mov word [es:VECTOR_DISK_TABLE], extended.table
        mov [es:VECTOR_DISK_TABLE + 2], ds
        ret

; The arbitration level, in bits 5 to 2 of POS 2, is also the DMA channel.
read_channel:
        mov al, GET_POS_INFORMATION
        call run_short_command
        mov al, [extended.status_block + 5]
        pushf
        shr al, 2
        and al, 7
        mov [extended.channel], al
        popf
        ret

read_geometry:
        mov al, GET_CONFIGURATION
        call run_short_command
        mov ax, [extended.status_block + 8]
        mov [extended.cylinders], ax
        mov [extended.heads], cl
        mov [extended.sectors], ch
        ret

%include "adapter.asm"
%include "int13.asm"

        times ROM_BYTES - ($ - $$) db 0xff
