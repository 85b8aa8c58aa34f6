; INT 13h: the fixed disks. Diskettes go on to INT 40h. DI is the drive throughout, 0 or 1.
; A place is CH and the top of CL for the cylinder, DH for the head, and the rest of CL for the sector.

SECTOR_WORDS            equ 256
CHECK_BYTES             equ 4
MAX_LONG_SECTORS        equ 127
MAX_DISK_CYLINDERS      equ 1024
KIND_FIXED_DISK         equ 03h

fixed_disk_service:
        test dl, FIRST_FIXED_DISK
        jnz .fixed
        push eax                        ; jumps through the vector, since a caller may have little stack to spare
        save bp, ds
        mov bp, sp
        load_segment ds, 0
        push dword [4 * DISKETTE_VECTOR]
        pop dword [bp + 4]
        restore bp, ds
        retf

.fixed: enter_service
        sti
        movzx di, dl
        sub di, FIRST_FIXED_DISK
        case ah, DISK_RESET, .reset_both
        case ah, 01h, .last_status
        case ah, 14h, .diagnose
        movzx si, byte [bda.disk_count]
        cmp di, si
        jae .no_drive
        case ah, DISK_READ, read_disk
        case ah, 03h, write_disk
        case ah, 04h, verify_disk
        case ah, 05h, format_disk_track
        case ah, 08h, .parameters
        case ah, 09h, .set_parameters
        case ah, 0Ah, read_disk
        case ah, 0Bh, write_disk
        case ah, 0Ch, .seek
        case ah, 0Dh, .reset
        case ah, 10h, .test_ready
        case ah, 11h, .recalibrate
        case ah, 15h, .size
        jmp bad_disk_request

.no_drive:
        cmp ah, 15h
        jne .not_kind
        mov byte [bp + caller.ah], NO_DRIVE
        jmp return_success
.not_kind:
        cmp ah, 08h
        jne bad_disk_request
        mov [bp + caller.dx], si
        jmp bad_disk_request

.last_status:
        mov ah, [bda.disk_status]
        mov [bp + caller.al], ah
        mov byte [bda.disk_status], STATUS_OK
        jmp return_status

.reset_both:
        mov dl, 0
        int DISKETTE_VECTOR
.reset: call reset_disk_controller
        jc return_disk_status
        xor di, di
.drive: movzx ax, byte [bda.disk_count]
        cmp di, ax
        jae disk_success
        cmp di, MAX_DRIVES
        jae disk_success
        call set_disk_parameters
        jc .reset_failed
        call recalibrate_disk
        inc di
        jnc .drive
.reset_failed:
        mov ah, STATUS_RESET_FAILED
        jmp return_disk_status

.diagnose:
        call reset_disk_controller
        jc .bad_controller
        mov al, HDC_DIAGNOSE
        call start_disk_command
        call wait_for_disk_interrupt
        jc .bad_controller
        in_byte HDC_STATUS
        in_byte HDC_ERROR
        case al, HDC_DIAGNOSIS_GOOD, .reset
.bad_controller:
        mov ah, STATUS_CONTROLLER
        jmp return_disk_status

.set_parameters:
        call set_disk_parameters
        jmp return_disk_status

.recalibrate:
        call recalibrate_disk
        jmp return_disk_status

.seek:  call load_track
        jc return_disk_status
        mov al, HDC_SEEK
        call run_disk_command
        jmp return_disk_status

.test_ready:
        mov al, 0
        call select_ready_disk
        jc return_disk_status
        jmp disk_success

; Out: the last place, and DL = how many drives there are.
.parameters:
        call usable_cylinders
        dec ax
        xchg al, ah
        shl al, 6
        mov cx, ax
        get_geometry sectors
        or cl, al
        mov [bp + caller.cx], cx
        get_geometry heads
        dec al
        mov [bp + caller.dh], al
        mov al, [bda.disk_count]
        mov [bp + caller.dl], al
        mov byte [bp + caller.al], 0
        jmp disk_success

; Out: CX:DX = sectors.
.size:  get_geometry heads
        mov cl, al
        get_geometry sectors
        mul cl
        mov cx, ax
        call usable_cylinders
        mul cx
        mov [bp + caller.dx], ax
        mov [bp + caller.cx], dx
        mov byte [bp + caller.ah], KIND_FIXED_DISK
        mov byte [bda.disk_status], STATUS_OK
        jmp return_success

bad_disk_request:
        mov ah, STATUS_BAD_REQUEST
        jmp return_disk_status
disk_success:
        mov ah, STATUS_OK
return_disk_status:
        mov [bda.disk_status], ah
        jmp return_status

; The last cylinder is kept for tests. Out: AX.
usable_cylinders:
        get_geometry cylinders
        dec ax
        cmp ax, MAX_DISK_CYLINDERS
        jbe .done
        mov ax, MAX_DISK_CYLINDERS
.done:  ret

; Loads the registers for the whole track of a place. Changes AX and CL.
load_track:
        and cl, ~SECTOR_BITS
        inc cl
        get_geometry sectors
        jmp load_task_file

; Makes the offset of ES:BX less than 16. Changes AX.
normalize_buffer:
        mov ax, bx
        shr ax, 4
        push bx
        mov bx, es
        add ax, bx
        pop bx
        jc .done                        ; above 1 MB it cannot be done
        mov es, ax
        and bx, 0Fh
.done:  ret

; Starts a read or a write for the caller, and counts no sector as moved.
; In: AL = the command. Out: CX = sectors, SI = the check bytes after each. Changes AX.
start_transfer:
        xor si, si
        mov ah, MAX_SECTORS
        cmp byte [bp + caller.ah], 0Ah
        jb .count
        or al, HDC_LONG
        mov si, CHECK_BYTES
        mov ah, MAX_LONG_SECTORS
.count: mov dl, al
        mov al, 0
        xchg al, [bp + caller.al]
        cmp ah, al
        mov ah, STATUS_DMA_BOUNDARY
        jc .done
        cmp al, 1
        mov ah, STATUS_BAD_REQUEST
        jc .done
        push ax
        call load_task_file
        pop cx
        jc .done
        mov ch, 0
        mov al, dl
        call start_disk_command
.done:  ret

; Functions 02h and 0Ah. In: AL = sectors, ES:BX = the buffer. Out: AL = sectors moved.
read_disk:
        mov al, HDC_READ
        call start_transfer
        jc return_disk_status
.sector:
        call finish_disk_command
        jc return_disk_status
        call normalize_buffer
        push cx
        xchg bx, di
        mov dx, HDC_DATA
        mov cx, SECTOR_WORDS
        rep insw
        mov cx, si
        rep insb
        xchg bx, di
        pop cx
        inc byte [bp + caller.al]
        loop .sector
        jmp disk_success

; Functions 03h and 0Bh. Likewise.
write_disk:
        mov al, HDC_WRITE
        call start_transfer
        jc return_disk_status
.sector:
        call send_sector
        jc return_disk_status
        inc byte [bp + caller.al]
        loop .sector
        jmp disk_success

; Gives the controller a sector and waits until it is written.
; In: ES:BX = the buffer, SI = check bytes. Out: AH; ES:BX = what follows. Changes AL and DX.
send_sector:
        mov ah, 0
        call wait_for_disk
        jc .done
        test al, HDC_FAILED
        jnz finish_disk_command
        mov ah, HDC_DATA_REQUEST
        call wait_for_disk
        jc .done
        call normalize_buffer
        push cx
        xchg bx, si
        mov dx, HDC_DATA
        mov cx, SECTOR_WORDS
        es rep outsw
        mov cx, bx
        es rep outsb
        xchg bx, si
        pop cx
        jmp finish_disk_command
.done:  ret

; Function 04h.
verify_disk:
        mov al, HDC_VERIFY
        call start_transfer
        jc return_disk_status
        call finish_disk_command
        jc return_disk_status
        mov [bp + caller.al], cl
        jmp disk_success

; Function 05h. In: ES:BX = a flag, 80h for bad, and a number for each sector in the track's order.
format_disk_track:
        call load_track
        jc return_disk_status
        mov al, HDC_FORMAT
        call start_disk_command
        xor si, si
        call send_sector
        jmp return_disk_status
