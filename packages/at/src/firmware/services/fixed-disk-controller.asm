; The AT's fixed disk controller, and INT 76h. DI is the drive, 0 or 1. A failure gives carry and a status in AH.

HDC_DATA                equ 1F0h
HDC_ERROR               equ 1F1h
  HDC_DIAGNOSIS_GOOD    equ 01h
HDC_PRECOMPENSATION     equ 1F1h        ; then the count, the sector, and the cylinder's two bytes
HDC_DRIVE_AND_HEAD      equ 1F6h
  HDC_ECC_AND_512       equ 0A0h
  HDC_LBA               equ 40h
HDC_STATUS              equ 1F7h
  HDC_FAILED            equ 01h
  HDC_DATA_REQUEST      equ 08h
  HDC_SEEK_DONE         equ 10h
  HDC_WRITE_FAULT       equ 20h
  HDC_READY             equ 40h
  HDC_BUSY              equ 80h
HDC_COMMAND             equ 1F7h
HDC_CONTROL             equ 3F6h
  HDC_RESET             equ 04h

HDC_RECALIBRATE         equ 10h
HDC_READ                equ 20h
HDC_WRITE               equ 30h
  HDC_LONG              equ 02h         ; with the four check bytes
HDC_VERIFY              equ 40h
HDC_FORMAT              equ 50h
HDC_SEEK                equ 70h
HDC_DIAGNOSE            equ 90h
HDC_SET_PARAMETERS      equ 91h

MAX_CHS_HEADS           equ 16
SECTOR_BITS             equ 3Fh
DEVICE_FIXED_DISK       equ 00h
DISK_TICKS              equ 110         ; six seconds
DISK_QUICK_POLLS        equ 16
DISK_NAPS               equ 1024
NO_CONTROLLER           equ 0FFh

fixed_disk_interrupt:
        save ds, ax
        load_segment ds, BDA_SEGMENT
        mov byte [bda.disk_interrupted], 0FFh
        call end_high_irq
        mov ax, INTERRUPT_COMPLETE << 8 | DEVICE_FIXED_DISK
        int 15h
        restore ds, ax
        iret

; In: AL = an offset in the drive's table. Out: AX = the word there.
read_disk_table:
        save ds, bx
        load_segment ds, 0
        imul bx, di, 4 * (SECOND_DISK_VECTOR - FIRST_DISK_VECTOR)
        lds bx, [4 * FIRST_DISK_VECTOR + bx]
        mov ah, 0
        add bx, ax
        mov ax, [bx]
        restore ds, bx
        ret

; Waits until the controller is not busy and shows some bits. In: AH = the bits. Out: AL = its status.
wait_for_disk:
        save cx, dx
        mov cx, DISK_QUICK_POLLS + DISK_NAPS
.poll:  in_byte HDC_STATUS
        mov dl, ah
        or dl, HDC_BUSY
        and dl, al
        case dl, ah, .done
        case al, NO_CONTROLLER, .late
        cmp cx, DISK_NAPS
        ja .again
        call nap
.again: loop .poll
.late:  mov ah, STATUS_TIMEOUT
        stc
.done:  restore cx, dx
        ret

; In: AL = the head, perhaps with HDC_LBA. Changes AX.
select_disk:
        push dx
        imul dx, di, 10h
        or dl, al
        mov ah, 0
        call wait_for_disk
        jc .done
        mov al, dl
        or al, HDC_ECC_AND_512
        out_byte HDC_DRIVE_AND_HEAD, al
.done:  pop dx
        ret

; The same, and waits until its heads are at rest. Changes AX.
select_ready_disk:
        call select_disk
        jc .done
        mov ah, HDC_READY | HDC_SEEK_DONE
        call wait_for_disk
        jnc .done
        test al, HDC_BUSY
        jnz .failed
        mov ah, STATUS_SEEK_FAILED
        test al, HDC_READY
        jnz .failed
        mov ah, STATUS_NOT_READY
.failed:
        stc
.done:  ret

; Out: carry if no drive DI is ready. Leaves drive 0 selected.
is_disk_there:
        pusha
        mov al, 0
        call select_disk
        jc .done
        in_byte HDC_STATUS
        mov ah, al
        out_byte HDC_DRIVE_AND_HEAD, HDC_ECC_AND_512
        and ah, HDC_READY
        cmp ah, HDC_READY
.done:  popa
        ret

; Selects the drive and loads the registers. A drive with more than 16 heads gets a logical block address.
; In: AL = sectors; CX and DH as INT 13h takes them. Changes AX.
load_task_file:
        save bx, cx, dx
        push ax
        mov bl, cl
        and bl, SECTOR_BITS
        xchg cl, ch
        shr ch, 6                       ; CX = the cylinder, DH = the head, BL = the sector
        get_geometry heads
        cmp dh, al
        jae .outside
        cmp al, MAX_CHS_HEADS
        jbe .load

        movzx ax, al
        push dx
        mul cx
        pop cx
        add al, ch
        adc ah, 0
        adc dl, 0                       ; DL:AX = the track
        push ax
        get_geometry sectors
        dec bl
        mov bh, al
        cmp bl, al
        pop ax
        jae .outside
        push ax
        mov al, dl
        mul bh
        mov cx, ax
        pop ax
        movzx dx, bh
        mul dx
        add al, bl
        adc ah, 0
        adc dx, cx                      ; DX:AX = the block
        mov bl, al
        mov cl, ah
        mov ch, dl
        or dh, HDC_LBA

.load:  mov al, dh
        call select_ready_disk
        jc .done
        get_geometry control
        mov [bda.disk_control], al
        and al, MORE_THAN_8_HEADS
        out_byte HDC_CONTROL, al
        get_geometry precompensation
        shr ax, 2
        out_byte HDC_PRECOMPENSATION, al
        pop ax
        push ax
  %macro out_next 1-*
    %rep %0
        inc dx
        mov al, %1
        out dx, al
      %rotate 1
    %endrep
  %endmacro
        out_next al, bl, cl, ch
        clc
.done:  pop bx
        restore bx, cx, dx
        ret
.outside:
        mov ah, STATUS_NO_SECTOR
        stc
        jmp .done

; In: AL.
start_disk_command:
        push dx
        mov byte [bda.disk_interrupted], 0
        out_byte HDC_COMMAND, al
        pop dx
        ret

; Changes AX.
wait_for_disk_interrupt:
        save bx, cx
        mov ax, DEVICE_BUSY << 8 | DEVICE_FIXED_DISK
        int 15h
        jc .done
        mov bx, bda.disk_interrupted
        mov al, 0FFh
        mov cx, DISK_TICKS
        call wait_for_flag
.done:  mov byte [bda.disk_interrupted], 0
        mov ah, STATUS_TIMEOUT
        restore bx, cx
        ret

; Each entry: a bit of the error register, and the status that it stands for.
disk_error_statuses:
        db 80h, STATUS_BAD_SECTOR
        db 40h, STATUS_BAD_CRC
        db 10h, STATUS_NO_SECTOR
        db 04h, STATUS_BAD_REQUEST
        db 02h, STATUS_SEEK_FAILED
        db 01h, STATUS_NO_ADDRESS_MARK
.end:

; In: AL = a command that moves no data. Out: AH = its status. Changes AL.
run_disk_command:
        call start_disk_command
; Waits for the interrupt, and drops it by reading the status. Out: AH. Changes AL.
finish_disk_command:
        call wait_for_disk_interrupt
        jc .done
        save dx, si
        in_byte HDC_STATUS
        mov [bda.disk_last_status], al
        mov ah, STATUS_WRITE_FAULT
        test al, HDC_WRITE_FAULT
        jnz .result
        mov ah, STATUS_OK
        test al, HDC_FAILED
        jz .result
        in_byte HDC_ERROR
        mov [bda.disk_last_error], al
        mov si, disk_error_statuses
.bit:   cs lodsw
        test [bda.disk_last_error], al
        jnz .result
        cmp si, disk_error_statuses.end
        jb .bit
        mov ah, STATUS_UNDEFINED
.result:
        restore dx, si
        cmp ah, 1
        cmc
.done:  ret

; Changes AX.
reset_disk_controller:
        save cx, dx
        out_byte HDC_CONTROL, HDC_RESET
        mov cx, 3                       ; at least 10 us
        call wait_refreshes
        out_byte HDC_CONTROL, 0
        mov ah, 0
        call wait_for_disk
        mov ah, STATUS_RESET_FAILED
        restore cx, dx
        ret

; Tells the controller the drive's last head and its sectors to a track. Out: AH. Changes AL.
set_disk_parameters:
        save cx, dx
        get_geometry heads
        mov ah, STATUS_OK
        cmp al, MAX_CHS_HEADS + 1
        jae .done
        mov dh, al
        dec dh
        mov cx, 1
        get_geometry sectors
        call load_task_file
        jc .done
        mov al, HDC_SET_PARAMETERS
        call run_disk_command
.done:  restore cx, dx
        ret

; Out: AH. Changes AL.
recalibrate_disk:
        mov al, 0
        call select_disk
        jc .done
        mov al, HDC_RECALIBRATE
        call run_disk_command
.done:  ret
