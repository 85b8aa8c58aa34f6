; Finds and starts the diskette drives and the fixed disks. DI is the drive.

MAX_DRIVES              equ 2
; Where a user type's parameter table goes, as in AMI's ROMs: a place among the vectors that no program uses.
USER_DISK_TABLES        equ 300h

start_diskettes:
        call reset_controller
        jc .failed
        xor di, di
.drive: call start_motor
        mov ch, 0
        call seek                       ; only a drive that is there signals track 0
        jc .next
        bts [drives_found], di
        imul ax, di, HAS_SECOND_DISKETTE
        or al, HAS_DISKETTE
        or [bda.equipment], al
        call check_change_line          ; clears what power-on left, so that a program's first read succeeds
.next:  call test_configuration
        jnz .compared
        call drive_type
        test al, al
        setnz al
        bt [drives_found], di
        sbb al, 0
        jz .compared
        note_mismatch ERROR_OPTIONS_NOT_SET, EQUIPMENT_DIFFERS
.compared:
        inc di
        cmp di, MAX_DRIVES
        jb .drive
        mov byte [bda.motor_ticks], 1
        post_code 75h
        ret
.failed:
        note_error ERROR_DISKETTE_CONTROLLER
        ret

; Out: AL = the drive's type in the CMOS; zero if it has none, or the CMOS cannot be trusted.
stored_disk_type:
        call test_configuration
        mov al, 0
        jnz .done
        mov al, CMOS_DISK_TYPES
        call read_drive_nibble
        cmp al, EXTENDED_DISK_TYPE
        jne .done
        push dx
        lea dx, [di + CMOS_EXTENDED_DISK_TYPES]
        mov al, dl
        pop dx
        call read_cmos
.done:  ret

start_fixed_disks:
        xor di, di
        call stored_disk_type
        test al, al
        jz .done
        call install_fixed_disks
        mov ah, 14h
        mov dl, FIRST_FIXED_DISK
        int 13h
        jc .silent

.drive: call stored_disk_type
        test al, al
        jz .undefined
        call is_disk_there
        jc .silent
        call point_to_disk_table
        jc .wrong
        inc byte [bda.disk_count]
        call try_disk
        jnc .next
.wrong: lea cx, [di + ERROR_DISK_0_ERROR - FIRST_WAITING_ERROR]
        call note_disk_error
.next:  inc di
        cmp di, MAX_DRIVES
        jb .drive
.done:  post_code 77h
        ret

.silent:
        lea cx, [di + ERROR_DISK_0_FAILURE - FIRST_WAITING_ERROR]
        call note_disk_error
        jmp .done
.undefined:
        call is_disk_there
        jc .done
        note_error ERROR_DISK_1_UNDEFINED
        jmp .done

; In: CX = the error's bit. Changes AH.
note_disk_error:
        bts [pending_errors], cx
        test di, di
        jnz .done
        mov ah, DISK_FAILED
        call set_diagnostic
.done:  ret

; Gives INT 13h and IRQ 14 to the fixed disks; diskettes go on through INT 40h. Changes AX and ES.
install_fixed_disks:
        load_segment es, 0
        mov word [es:4 * 13h], entry_fixed_disk
        mov word [es:4 * 76h], fixed_disk_interrupt
        mov ax, IRQ_FIXED_DISK | IRQ_CASCADE
        jmp unmask_irqs

; Points the drive's vector to the table of its type. In: AL = the type. Out: carry if it has no geometry.
; Changes AX, BX, SI and ES.
point_to_disk_table:
        load_segment es, 0
        imul bx, di, 4 * (SECOND_DISK_VECTOR - FIRST_DISK_VECTOR)
        case al, USER_DISK_TYPE, .user
        ja .none
        call find_drive_type
        mov [es:4 * FIRST_DISK_VECTOR + bx], si
        mov [es:4 * FIRST_DISK_VECTOR + bx + 2], cs
        jmp .check
.none:  stc
        ret

.user:  imul si, di, disk_table_size
        add si, USER_DISK_TABLES
        mov [es:4 * FIRST_DISK_VECTOR + bx], si
        mov [es:4 * FIRST_DISK_VECTOR + bx + 2], es
        save cx, di
        imul cx, di, user_disk_size
        add cl, CMOS_USER_DISKS
        xor di, di
.byte:  mov al, cl
        call read_cmos
        movzx bx, byte [cs:.places + di]
        mov [es:si + bx], al
        inc cl
        inc di
        cmp di, user_disk_size
        jb .byte
        restore cx, di

.check: get_geometry cylinders
        cmp ax, 2
        jb .done
        get_geometry heads
        cmp al, 1
        jb .done
        get_geometry sectors
        cmp al, 1
.done:  ret

; Where each byte of a user_disk goes in a disk_table.
.places:
        db disk_table.cylinders, disk_table.cylinders + 1, disk_table.heads
        db disk_table.precompensation, disk_table.precompensation + 1, disk_table.control
        db disk_table.landing_zone, disk_table.landing_zone + 1, disk_table.sectors

; In: AL = a type from 1 to 46. Out: CS:SI = its table.
find_drive_type:
        movzx si, al
        imul si, disk_table_size
        add si, drive_types - disk_table_size
        ret

; Starts the drive, and looks for the last sector that its type promises. Out: carry if the drive is smaller or fails.
try_disk:
        lea dx, [di + FIRST_FIXED_DISK]
        mov ah, 09h
        int 13h
        jc .done
        mov ah, 11h
        int 13h
        jc .done
        mov ah, 08h
        int 13h
        mov ax, di
        mov dl, FIRST_FIXED_DISK
        add dl, al
        mov ax, 0401h
        int 13h
        jnc .done
        case ah, STATUS_BAD_CRC, .done  ; a flaw in the surface still shows that the track is there
        case ah, STATUS_BAD_SECTOR, .done
        stc
.done:  ret
