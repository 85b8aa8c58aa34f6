; Talking to the adapter and the DMA controller. Routines that can fail return carry set and an INT 13h status in AH.

INTERFACE               equ 0x3510
BASIC_STATUS            equ 0x3512
STATUS_INTERRUPT        equ 0x01
STATUS_WORD_WAITING     equ 0x08
BASIC_CONTROL           equ 0x3512
CONTROL_INTERRUPT_ON    equ 0x01
CONTROL_DMA_ON          equ 0x02
CONTROL_RESET           equ 0x80
INTERRUPT_STATUS        equ 0x3513
ATTENTION               equ 0x3513
REQUEST_COMMAND         equ 1
REQUEST_END             equ 2

READ                    equ 0x01
WRITE                   equ 0x02
VERIFY                  equ 0x03
SEEK                    equ 0x05
GET_CONFIGURATION       equ 0x09
GET_POS_INFORMATION     equ 0x0a
TWO_WORDS               equ 0x02
FOUR_WORDS              equ 0x42

CAUSE_DONE              equ 0x01
CAUSE_RESET_DONE        equ 0x0a
CAUSE_READY_FOR_DATA    equ 0x0b
CAUSE_FAILED            equ 0x0c

DMA_FUNCTION            equ 0x18
DMA_EXECUTE             equ 0x1a
DMA_SET_ADDRESS         equ 0x20
DMA_SET_COUNT           equ 0x40
DMA_SET_MODE            equ 0x70
DMA_MASK                equ 0x90
DMA_UNMASK              equ 0xa0
DMA_FROM_MEMORY         equ 0x44        ; 16-bit transfers
DMA_TO_MEMORY           equ 0x4c

TIMEOUT_TICKS           equ 5 * 18
DEVICE_BUSY             equ 0x9000      ; INT 15h, for multitaskers
INTERRUPT_COMPLETE      equ 0x9100

%macro write_port 2
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

; The level is shared: an interrupt that is not the adapter's goes down the chain.
irq_14:
        save ax, dx
        mov dx, BASIC_STATUS
        in al, dx
        test al, STATUS_INTERRUPT
        jz .not_ours
        mov dx, INTERRUPT_STATUS
        in al, dx                       ; releases the line, which must come before the end of interrupt
        push es
        push DATA_AREA
        pop es
        mov [es:INTERRUPT_STATUS_COPY], al
        pop es
        mov al, END_OF_INTERRUPT
        out PIC_2, al
        out PIC_1, al
        mov ax, INTERRUPT_COMPLETE
        int 0x15
        restore ax, dx
        iret
.not_ours:
        save bp, ds, es
        call load_segments
        mov bp, sp
        mov dx, [extended.next_handler]
        mov ax, [extended.next_handler + 2]
        xchg dx, [bp + 2 * 3]           ; the saved DX and AX become a far address
        xchg ax, [bp + 2 * 4]
        restore bp, ds, es
        retf

; Out: BL = the interrupt status. Changes AX and CX.
wait_for_interrupt:
        mov ax, DEVICE_BUSY
        int 0x15
        mov cx, TIMEOUT_TICKS
.tick:
        mov ax, [es:TICKS]
.check:
        cli
        xor bl, bl
        xchg bl, [es:INTERRUPT_STATUS_COPY]
        test bl, bl
        jnz .done
        sti                             ; takes effect one instruction late, so none slips in before the HLT
        hlt
        cmp ax, [es:TICKS]
        je .check
        loop .tick
        mov ah, ERROR_TIMEOUT
        stc
.done:
        sti
        ret

reset_adapter:
        mov byte [es:INTERRUPT_STATUS_COPY], 0
        write_port BASIC_CONTROL, CONTROL_RESET | CONTROL_INTERRUPT_ON
        call wait_for_interrupt
        jnc end_command
        ret

; In: AL = command. Out: CX = the last word of its status block.
run_short_command:
        mov ah, TWO_WORDS
        xor cx, cx
        call send_command
        call wait_for_interrupt
        jnc end_command
        ret

; In: AL = command, CX = blocks, EDI = the first block, ESI = the buffer's physical address.
run_block_command:
        cmp al, WRITE
        ja .send
        call program_dma
.send:
        mov ah, FOUR_WORDS
        call send_command
        mov eax, edi
        out dx, ax
        shr eax, 16
        out dx, ax
        call wait_for_interrupt
        jc .ended
        cmp bl, CAUSE_READY_FOR_DATA
        jne .answered
        write_port BASIC_CONTROL, CONTROL_DMA_ON | CONTROL_INTERRUPT_ON
        call wait_for_interrupt
        jc .ended
.answered:
        call end_command
.ended:
        pushf
        mov al, DMA_MASK
        call dma_function
        popf
        ret

; In: AX, CX = the first two words of a command block. Out: DX = the port for the rest.
send_command:
        push ax
        mov byte [es:INTERRUPT_STATUS_COPY], 0
        write_port BASIC_CONTROL, CONTROL_INTERRUPT_ON
        write_port ATTENTION, REQUEST_COMMAND
        pop ax
        mov dx, INTERFACE
        out dx, ax
        mov ax, cx
        out dx, ax
        ret

; Reads the status block and ends the interrupt. In: BL = the interrupt status. Out: CX = the block's last word.
end_command:
        mov di, extended.status_block
.word:
        mov dx, BASIC_STATUS
        in al, dx
        test al, STATUS_WORD_WAITING
        jz .read
        mov dx, INTERFACE
        in ax, dx
        mov cx, ax
        cmp di, extended.status_block + 2 * 5
        jae .word
        mov [di], ax
        add di, 2
        jmp .word
.read:
        mov al, bl
        and al, 0xe0                    ; the device that answered
        or al, REQUEST_END
        mov dx, ATTENTION
        out dx, al

        and bl, 0x0f
        xor ah, ah
        cmp bl, CAUSE_DONE
        je .done
        cmp bl, CAUSE_RESET_DONE
        je .done
        mov ah, ERROR_SECTOR_NOT_FOUND
        cmp bl, CAUSE_FAILED
        je .failed
        mov ah, ERROR_CONTROLLER
.failed:
        stc
.done:
        ret

; In: AL = READ or WRITE, CX = blocks, ESI = physical address.
program_dma:
        push ax
        mov dl, DMA_TO_MEMORY
        cmp al, READ
        je .program
        mov dl, DMA_FROM_MEMORY
.program:
        cli                             ; the function register is shared with the diskette
        mov al, DMA_MASK
        call dma_function
        mov al, DMA_SET_ADDRESS
        call dma_function
        mov eax, esi
%rep 3
        out DMA_EXECUTE, al
        shr eax, 8
%endrep
        mov al, DMA_SET_COUNT
        call dma_function
        imul ax, cx, 256
        dec ax
        out DMA_EXECUTE, al
        mov al, ah
        out DMA_EXECUTE, al
        mov al, DMA_SET_MODE
        call dma_function
        mov al, dl
        out DMA_EXECUTE, al
        mov al, DMA_UNMASK
        call dma_function
        sti
        pop ax
        ret

; In: AL = an extended function.
dma_function:
        or al, [extended.channel]
        out DMA_FUNCTION, al
        ret
