; The diskette controller, its DMA channel and INT 0Eh. DI is the drive. A failure gives carry and a status in AH.

FDC_STATUS_A            equ 3F0h
  FDC_NO_SECOND_DRIVE   equ 40h
FDC_OUTPUT              equ 3F2h
  FDC_NOT_RESET         equ 04h
  FDC_RUNNING           equ FDC_NOT_RESET | 08h ; bit 3 gates IRQ and DMA on older machines
FDC_MAIN_STATUS         equ 3F4h
  FDC_BUSY              equ 10h
  FDC_TO_HOST           equ 40h
  FDC_READY             equ 80h
FDC_DATA                equ 3F5h
FDC_INPUT               equ 3F7h
  FDC_CHANGE_LINE       equ 80h
FDC_RATE                equ 3F7h

FDC_SPECIFY             equ 03h
FDC_RECALIBRATE         equ 07h
FDC_SENSE_INTERRUPT     equ 08h
FDC_SEEK                equ 0Fh
FDC_READ_ID             equ 4Ah         ; these with MFM, and the last two with multi-track
FDC_FORMAT              equ 4Dh
FDC_WRITE               equ 0C5h
FDC_READ                equ 0E6h

ST0_CODE                equ 0C0h
FDC_UNITS               equ 4
RESULT_BYTES            equ 7

DMA2_ADDRESS            equ 04h
DMA2_COUNT              equ 05h
DMA2_PAGE               equ 81h
DMA2_UNMASK             equ 02h
DMA2_MASK               equ 06h
DMA2_VERIFY             equ DMA_SINGLE_MODE | 02h
DMA2_TO_MEMORY          equ DMA_SINGLE_MODE | 06h
DMA2_FROM_MEMORY        equ DMA_SINGLE_MODE | 0Ah

OPERATION_TICKS         equ 37          ; two seconds

; Reads what the controller has interrupted for, or jumps if it has nothing. Changes AL and DX.
%macro collect_result 1
        call wait_for_controller
        jc %1
        test al, FDC_TO_HOST
        jnz %%result
        test al, FDC_BUSY
        jnz %1
        mov al, FDC_SENSE_INTERRUPT
        call send_to_controller
%%result:
        call read_result
%endmacro

; INT 0Eh. The controller holds IRQ 6 until its result is read. Where that is a level, the read must happen here, before
; the EOI. Elsewhere programs count on finding the result still in the controller.
diskette_interrupt:
        save ds, ax, dx
        load_segment ds, BDA_SEGMENT
%if IRQS_ARE_LEVELS
        collect_result .end
%endif
        or byte [bda.seek_state], DISKETTE_INTERRUPTED
.end:   call end_low_irq
        mov ax, INTERRUPT_COMPLETE << 8 | DEVICE_DISKETTE
        int 15h
        restore ds, ax, dx
        iret

; The controller is ready within microseconds, and raises no interrupt for it. Out: AL = its status. Changes DX.
wait_for_controller:
        push cx
        xor cx, cx
.poll:  in_byte FDC_MAIN_STATUS
        test al, FDC_READY
        loopz .poll
        pop cx
        jnz .done
        stc
.done:  ret

; In: AL. A controller that does not take it never interrupts, which the caller sees as a time-out.
send_to_controller:
        save ax, dx
        mov ah, al
        call wait_for_controller
        jc .done
        test al, FDC_TO_HOST
        jnz .done
        out_byte FDC_DATA, ah
.done:  restore ax, dx
        ret

; Starts a command that will interrupt. In: AL = the command, DH = the head.
begin_command:
        and byte [bda.seek_state], ~DISKETTE_INTERRUPTED
        push ax
        call send_to_controller
        mov al, dh
        and al, 1
        shl al, 2
        or ax, di
        call send_to_controller
        pop ax
        ret

; Changes AL and DX.
read_result:
        push bx
        mov bx, bda.diskette_result
.byte:  call wait_for_controller
        jc .done
        test al, FDC_TO_HOST
        jz .done
        in_byte FDC_DATA
        mov [bx], al
        inc bx
        cmp bx, bda.diskette_result + RESULT_BYTES
        jb .byte
.done:  pop bx
        ret

; Changes AX.
wait_for_interrupt:
        push bx
        push cx
        mov ax, DEVICE_BUSY << 8 | DEVICE_DISKETTE
        int 15h
        jc .done
        mov bx, bda.seek_state
        mov al, DISKETTE_INTERRUPTED
        mov cx, OPERATION_TICKS
        call wait_for_flag
%if !IRQS_ARE_LEVELS
        jc .done
        push dx
        collect_result .collected
        clc
.collected:
        pop dx
%endif
.done:  pushf
        and byte [bda.seek_state], ~DISKETTE_INTERRUPTED
        popf
        mov ah, STATUS_TIMEOUT
        pop cx
        pop bx
        ret

; Each entry: a bit of ST1, and the status that it stands for.
st1_statuses:
        db 80h, STATUS_NO_SECTOR
        db 20h, STATUS_BAD_CRC
        db 10h, STATUS_OVERRUN
        db 04h, STATUS_NO_SECTOR
        db 02h, STATUS_PROTECTED
        db 01h, STATUS_NO_ADDRESS_MARK
.end:

; Waits for a read, write or format to end. Out: AH = its status. Changes AL.
finish_command:
        call wait_for_interrupt
        jc .stuck
        mov ah, STATUS_OK
        test byte [bda.diskette_result], ST0_CODE
        jnz .failed
        ret
.stuck: call reset_controller
        mov ah, STATUS_TIMEOUT
        stc
        ret
.failed:
        push si
        mov si, st1_statuses
.bit:   cs lodsw
        test [bda.diskette_result + 1], al
        jnz .found
        cmp si, st1_statuses.end
        jb .bit
        mov ah, STATUS_CONTROLLER
.found: pop si
        stc
        ret

; Writes the motor and drive bits of bda.motor_state to the controller. In: AH = the other bits. Changes AL.
write_digital_output:
        push dx
        mov al, [bda.motor_state]
        rol al, 4
        and al, ~FDC_RUNNING
        or al, ah
        out_byte FDC_OUTPUT, al
        pop dx
        ret

; Changes AX.
reset_controller:
        pushf
        cli
        mov ah, 0
        call write_digital_output
        mov byte [bda.seek_state], 0
        mov ah, FDC_RUNNING
        call write_digital_output
        mov ax, IRQ_DISKETTE
        call unmask_irqs
        popf
        call wait_for_interrupt
        mov ah, STATUS_CONTROLLER
        jc .done

        ; The first unit has been sensed.
        mov ah, FDC_UNITS - 1
.sense: mov al, FDC_SENSE_INTERRUPT
        call send_to_controller
        push dx
        call read_result
        pop dx
        dec ah
        jnz .sense

        mov al, FDC_SPECIFY
        call send_to_controller
        send_parameter step_and_unload
        send_parameter load_and_mode
        clc
.done:  ret

; In: CH = the cylinder. Changes AX.
seek:
        bt [bda.seek_state], di
        jc .calibrated
        call recalibrate
        jnc .calibrated
        call recalibrate                ; one command gives up after 77 steps, and there are 80 cylinders
        jc .done
.calibrated:
%if HAS_AT_DRIVES
        test byte [bda.media_state + di], DOUBLE_STEP
        jz .step
        push cx
        shl ch, 1
        call .step
        pop cx
        ret
%endif
.step:  cmp [bda.cylinders + di], ch
        je .done
        mov al, FDC_SEEK
        call begin_command
        mov al, ch
        call send_to_controller
        call finish_seek
        jc .done
        mov [bda.cylinders + di], ch
        push cx
        get_parameter settle_ms
        movzx cx, al
        call delay_ms
        pop cx
        clc
.done:  ret

recalibrate:
        mov al, FDC_RECALIBRATE
        call begin_command
        call finish_seek
        jc .done
        mov byte [bda.cylinders + di], 0
        bts [bda.seek_state], di
        clc
.done:  ret

finish_seek:
        call wait_for_interrupt
        jc .done
        mov ah, STATUS_SEEK_FAILED
        test byte [bda.diskette_result], ST0_CODE
        jz .done
        btr [bda.seek_state], di
        stc
.done:  ret

; In: AL = the DMA mode, ES:BX = the buffer, SI = its length less one. Changes AX.
program_dma:
        save bx, cx, dx
        xor cx, cx                      ; CL:BX becomes the address
        mov dx, es
        shld cx, dx, 4
        shl dx, 4
        add bx, dx
        adc cl, 0
        cmp al, DMA2_VERIFY
        jne .check
        xor bx, bx
        xor cx, cx
.check:
%if DMA_CROSSES_64_KB
        clc
%else
        mov dx, bx
        add dx, si
        mov ah, STATUS_DMA_BOUNDARY
        jc .done
%endif

        pushf
        cli
        mov ah, al
        out_byte DMA_LOW_MASK, DMA2_MASK
        out_byte DMA_LOW_MODE, ah
        out_byte DMA_CLEAR_POINTER, al
        out_byte DMA2_ADDRESS, bl
        out_byte DMA2_ADDRESS, bh
        out_byte DMA2_PAGE, cl
        mov ax, si
        out_byte DMA2_COUNT, al
        out_byte DMA2_COUNT, ah
        out_byte DMA_LOW_MASK, DMA2_UNMASK
        popf
.done:  restore bx, cx, dx
        ret

; In: SI as given to program_dma. Out: AX = how many bytes moved before an error.
count_moved_bytes:
        pushf
        cli
        out_byte DMA_CLEAR_POINTER, al
        in_byte DMA2_COUNT
        mov ah, al
        in_byte DMA2_COUNT
        popf
        xchg al, ah
        neg ax
        add ax, si
        ret
