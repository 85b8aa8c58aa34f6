; INT 13h and INT 40h: diskettes. A fixed disk adapter's ROM takes over INT 13h and passes diskettes on to INT 40h.
; DI is the drive throughout.

DISK_RESET              equ 00h
DISK_READ               equ 02h
FIRST_FIXED_DISK        equ 80h
SECTOR_SHIFT            equ 9
MAX_SECTORS             equ 128         ; 64 KB
ID_BYTES                equ 4
NO_DRIVE                equ 00h
DRIVE_WITHOUT_CHANGE_LINE equ 01h
DRIVE_WITH_CHANGE_LINE  equ 02h

diskette_service:
        enter_service
        sti
        movzx di, dl
        test dl, FIRST_FIXED_DISK
        jnz .no_fixed_disk
        case ah, 15h, .drive_kind
        case ah, DISK_RESET, .reset
        case ah, 01h, .last_status
        case ah, 08h, get_drive_parameters
        call check_drive
        jc .missing_drive
        case ah, DISK_READ, read_sectors
        case ah, 03h, write_sectors
        case ah, 04h, verify_sectors
        case ah, 05h, format_track
        case ah, 16h, .change_status
        case ah, 17h, set_format_type
        case ah, 18h, set_format_medium
        jmp bad_diskette_request

.missing_drive:
        cmp dl, 1
        ja bad_diskette_request
        mov byte [bp + caller.al], 0
        mov ah, STATUS_TIMEOUT
        jmp return_diskette_status

.no_fixed_disk:
        mov ah, STATUS_BAD_REQUEST
        jmp return_status

.reset:
        call reset_controller
        jmp return_diskette_status

.last_status:
        mov ah, [bda.diskette_status]
        mov [bp + caller.al], ah
        jmp return_status

.drive_kind:
        mov byte [bp + caller.ah], NO_DRIVE
        call check_drive
        jc return_success
        mov byte [bp + caller.ah], DRIVE_WITH_CHANGE_LINE
%if HAS_AT_DRIVES
        call drive_type
        cmp al, DRIVE_360
        jne return_success
        mov byte [bp + caller.ah], DRIVE_WITHOUT_CHANGE_LINE
%endif
        jmp return_success

.change_status:
%if HAS_AT_DRIVES
        mov ah, STATUS_CHANGED          ; all that a drive with no change line can say
        call drive_type
        case al, DRIVE_360, return_diskette_status
%endif
        call start_motor
        mov ah, STATUS_OK
        call test_change_line
        jz return_diskette_status
        mov ah, STATUS_CHANGED
        jmp return_diskette_status

bad_diskette_request:
        mov ah, STATUS_BAD_REQUEST
return_diskette_status:
        mov [bda.diskette_status], ah
        get_parameter motor_off_ticks
        mov [bda.motor_ticks], al
        jmp return_status

; In: AL = sectors, CH = cylinder, CL = sector, DH = head, ES:BX = buffer. Out: AL = sectors moved.
read_sectors:
        mov ax, FDC_READ << 8 | DMA2_TO_MEMORY
        jmp transfer_sectors
write_sectors:
        mov ax, FDC_WRITE << 8 | DMA2_FROM_MEMORY
        jmp transfer_sectors
verify_sectors:
        mov ax, FDC_READ << 8 | DMA2_VERIFY
transfer_sectors:
        movzx si, byte [bp + caller.al]
        mov byte [bp + caller.al], 0
        test si, si
        jz bad_diskette_request
        cmp si, MAX_SECTORS
        ja .too_long
        shl si, SECTOR_SHIFT
        dec si

        push ax
        call prepare_drive
        pop dx
        jc return_diskette_status
        mov ax, dx
        mov dh, [bp + caller.dh]
        call last_sector
        call run_transfer
        jc .failed
        shr si, SECTOR_SHIFT
        lea dx, [si + 1]
        mov [bp + caller.al], dl
        jmp return_diskette_status

.too_long:
        mov ah, STATUS_DMA_BOUNDARY
        jmp return_diskette_status
.failed:
        case ah, STATUS_DMA_BOUNDARY, return_diskette_status
        cmp ah, STATUS_NO_ADDRESS_MARK
        jne .count
        mov byte [bda.media_state + di], MEDIUM_UNKNOWN
.count: push ax
        call count_moved_bytes
        shr ax, SECTOR_SHIFT
        mov [bp + caller.al], al
        pop ax
        jmp return_diskette_status

; Reads, writes or verifies on the cylinder that the heads are on.
; In: AH = the command, AL = the DMA mode, CH, CL and DH = the first sector, DL = the track's last sector, and
; ES:BX and SI as for program_dma. Out: AH = the status. Changes AL.
run_transfer:
        push ax
        call program_dma
        jc .refused
        pop ax
        mov al, ah
        call begin_command
        mov al, ch
        call send_to_controller
        mov al, dh
        call send_to_controller
        mov al, cl
        call send_to_controller
        send_parameter size_code
        mov al, dl
        call send_to_controller
        send_parameter gap
        send_parameter data_length
        jmp finish_command
.refused:
        inc sp                          ; keeps carry and AH
        inc sp
        ret

; In: CH = cylinder, DH = head, ES:BX = four ID bytes for each sector.
format_track:
        mov al, DMA2_FROM_MEMORY
        call prepare_drive
        jc return_diskette_status
        call last_sector
        movzx si, dl
        imul si, ID_BYTES
        dec si
        mov al, DMA2_FROM_MEMORY
        call program_dma
        jc return_diskette_status
        mov al, FDC_FORMAT
        call begin_command
        send_parameter size_code
        mov al, dl
        call send_to_controller
        send_parameter format_gap
        send_parameter filler
        call finish_command
        jmp return_diskette_status

; Gets the drive turning, on cylinder CH and at the medium's rate. In: AL = the DMA mode to come. Changes AX.
prepare_drive:
        call start_motor
        jnc .turning
        cmp al, DMA2_FROM_MEMORY        ; a read that comes too soon only fails, but a write does harm
        jne .turning
        push cx
        get_parameter start_eighths
        movzx cx, al
        imul cx, NAPS_PER_SECOND / 8
        call delay_ms
        pop cx
.turning:
        call check_change_line
        jc .done
        call establish_medium
        jnc seek
.done:  ret

; Selects the drive and keeps its motor on. Out: carry if it was off.
start_motor:
        push ax
        mov byte [bda.motor_ticks], 0FFh
        imul ax, di, 10h
        mov ah, [bda.motor_state]
        and ah, MOTOR_BITS
        or al, ah
        bts ax, di
        cmc
        pushf
        mov [bda.motor_state], al
        mov ah, FDC_RUNNING
        call write_digital_output
        popf
        pop ax
        ret

; Out: AX.
count_drives:
%if HAS_AT_DRIVES
        xor ax, ax
        test byte [bda.equipment], HAS_DISKETTE
        jz .done
%endif
        mov ax, 1
        test byte [bda.equipment], HAS_SECOND_DISKETTE
        jz .done
        inc ax
.done:  ret

; Out: carry if there is no drive DI.
check_drive:
        push ax
        call count_drives
        cmp di, ax
        cmc
        pop ax
        ret

; In: AL = an offset in the parameter table. Out: AL = the byte there.
read_parameter:
        push ds
        push bx
        load_segment ds, 0
        lds bx, [4 * DISKETTE_TABLE_VECTOR]
        xlatb
        pop bx
        pop ds
        ret
