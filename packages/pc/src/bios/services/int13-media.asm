; What is in a diskette drive: the change line, the data rate and the sectors to a track. DI is the drive.

; bda.media_state. Bits 7 and 6 are the data rate, and bit 4 says that the medium is known.
MEDIUM_UNKNOWN          equ 00h
MEDIUM_KNOWN            equ 10h
MEDIUM_1200             equ 15h
MEDIUM_1440             equ 17h
MEDIUM_720              equ 97h         ; and all smaller ones
MEDIUM_2880             equ 0D7h
MEDIUM_360_AT_300       equ 54h         ; in a 1.2 MB drive, which turns faster
DOUBLE_STEP             equ 20h         ; 40 tracks in a drive of 80
RATE_SHIFT              equ 6

LAST_CYLINDER           equ 79
LAST_CYLINDER_360       equ 39
EARLY_DOS_SECTORS       equ 8
DENSE_SECTORS           equ 21          ; of 1680 and 1722 KB

struc medium
  .state:               resb 1
  .drive_type:          resb 1          ; of the usual drive for it
  .table:               resw 1
endstruc

media:
.of_1440:
        db MEDIUM_1440, 4
        dw diskette_table_1440
.of_720:
        db MEDIUM_720, 4
        dw diskette_table_720
%if HAS_AT_DRIVES
.of_360_at_300:
        db MEDIUM_360_AT_300, 2
        dw diskette_table_720
%endif
.of_2880:
        db MEDIUM_2880, 6
        dw diskette_table_2880
.of_1200:
        db MEDIUM_1200, 2
        dw diskette_table_1200
.end:

diskette_table_720:     parameter_table 9, 2Ah, 50h
diskette_table_1200:    parameter_table 15, 1Bh, 54h
diskette_table_2880:    parameter_table 36, 1Bh, 53h

; Out: CS:SI = the entry for the drive's medium, or for 1.44 MB if that is unknown.
find_medium:
        push ax
        mov al, [bda.media_state + di]
%if HAS_AT_DRIVES
        and al, ~DOUBLE_STEP
%endif
        mov si, media.end
.entry: sub si, medium_size
        case al, [cs:si + medium.state], .done
        cmp si, media
        ja .entry
.done:  pop ax
        ret

; In: CS:SI = a medium's entry. Out: DL = its sectors to a track.
sectors_of_medium:
        push si
        mov si, [cs:si + medium.table]
        mov dl, [cs:si + parameters.last_sector]
        pop si
        ret

; Out: DL = where a track ends. It comes from the medium, not from INT 1Eh: a table made for another medium would
; make a long read change heads too early. Only the table can tell 8 sectors from 9, or 21 from 18.
last_sector:
        push ax
        push si
        call find_medium
        call sectors_of_medium
        mov ah, EARLY_DOS_SECTORS
        case si, media.of_720, .ask_table
%if HAS_AT_DRIVES
        case si, media.of_360_at_300, .ask_table
%endif
        mov ah, DENSE_SECTORS
        cmp si, media.of_1440
        jne .done
.ask_table:
        get_parameter last_sector
        cmp al, ah
        jne .done
        mov dl, al
.done:  pop si
        pop ax
        ret

; Out: zero flag clear if the change line is on. Changes AL.
test_change_line:
%if HAS_AT_DRIVES
        call drive_type
        cmp al, DRIVE_360
        jne .has_line
        ret
.has_line:
%endif
        push dx
        in_byte FDC_INPUT
        pop dx
        test al, FDC_CHANGE_LINE
        ret

; Fails with "changed" once after a change, and with "time-out" while the drive is empty. Changes AX.
check_change_line:
        call test_change_line
        jz .done
        mov byte [bda.media_state + di], MEDIUM_UNKNOWN
        push cx
        mov ch, 1                       ; only a step clears the line, and only with a diskette in
        call seek
        mov ch, 0
        call seek
        pop cx
        mov ah, STATUS_CHANGED
        call test_change_line
        jz .failed
        mov ah, STATUS_TIMEOUT
.failed:
        stc
.done:  ret

; Changes AL.
set_data_rate:
        push dx
        mov al, [bda.media_state + di]
        shr al, RATE_SHIFT
        out_byte FDC_RATE, al
        pop dx
        ret

; Sets the data rate, first trying each if the medium is unknown. Changes AX.
establish_medium:
        test byte [bda.media_state + di], MEDIUM_KNOWN
        jz .detect
        call set_data_rate
        clc
        ret

.detect:
        push cx
        push dx
        push si
        mov ch, 0
        mov dh, 0
        call seek
        jc .done
        mov si, media
.rate:  mov al, [cs:si + medium.state]
        mov [bda.media_state + di], al
        call set_data_rate
        mov al, FDC_READ_ID
        call begin_command
        call finish_command
        jnc .readable
        add si, medium_size
        cmp si, media.of_1200
        jb .rate
        mov byte [bda.media_state + di], MEDIUM_UNKNOWN
        stc
        jmp .done

; 1.2 MB and 1.44 MB share a rate. Only the larger has a sector 18.
.readable:
        cmp si, media.of_1440
%if HAS_AT_DRIVES
        je .high_density
        call detect_double_step
        jmp .known
.high_density:
%else
        jne .known
%endif
        call sectors_of_medium
        mov cl, dl
        mov si, (1 << SECTOR_SHIFT) - 1
        mov ax, FDC_READ << 8 | DMA2_VERIFY
        call run_transfer
        cmp ah, STATUS_NO_SECTOR
        jne .known
        mov byte [bda.media_state + di], MEDIUM_1200
.known: clc
.done:  pop si
        pop dx
        pop cx
        ret

; Function 08h. The drive is a 1.44 MB one, unless it holds a medium that only another drive could read.
get_drive_parameters:
        call count_drives
        mov [bp + caller.dx], ax
        xor ax, ax
        mov [bp + caller.ax], ax
        mov [bp + caller.bx], ax
        mov [bp + caller.cx], ax
        mov [bp + caller.di], ax
        mov [bp + caller.es], ax
        call check_drive
        jc return_success
%if HAS_AT_DRIVES
        call drive_type
        dec al
        cmp al, DRIVE_720
        jb describe_older_drive
%endif
        call find_medium
%if HAS_AT_DRIVES
        cmp si, media.of_360_at_300
        jne .not_at_300
        mov si, media.of_1200
.not_at_300:
%endif
        cmp si, media.of_720
        jne .describe
        mov si, media.of_1440
.describe:
        mov al, [cs:si + medium.drive_type]
        mov [bp + caller.bl], al
        call sectors_of_medium
        mov [bp + caller.cl], dl
        mov byte [bp + caller.ch], LAST_CYLINDER
        mov byte [bp + caller.dh], 1
        call return_table
        jmp return_success

; Gives the caller, in ES:DI, the parameter table of the medium at CS:SI. Changes AX.
return_table:
        mov ax, [cs:si + medium.table]
        mov [bp + caller.di], ax
        mov [bp + caller.es], cs
        ret

; Function 17h. In: AL = 1 or 2 for 360 KB, 3 for 1.2 MB, 4 for 720 KB.
set_format_type:
        mov si, media.of_1200
        case al, 3, use_for_format
        mov si, media.of_720
        dec al
        cmp al, 4
        jb use_for_format
        jmp bad_diskette_request

; Function 18h. In: CH = the last cylinder, CL = sectors to a track. Out: ES:DI = its parameter table.
set_format_medium:
        mov si, media.of_720
        cmp cx, LAST_CYLINDER_360 << 8 | 9
        je .found
        mov si, media
        mov dh, LAST_CYLINDER
.entry: call sectors_of_medium
        case cx, dx, .found
        add si, medium_size
        cmp si, media.end
        jb .entry
        mov ah, STATUS_UNKNOWN_MEDIUM
        jmp return_diskette_status
.found: call return_table

use_for_format:
        call start_motor
        call check_change_line
        jnc .set
        case ah, STATUS_TIMEOUT, return_diskette_status
.set:   mov al, [cs:si + medium.state]
%if HAS_AT_DRIVES
        call suit_format_to_drive
        jc return_diskette_status
%endif
        mov [bda.media_state + di], al
        mov ah, STATUS_OK
        jmp return_diskette_status
