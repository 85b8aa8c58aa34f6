; What INT 13h must know of an AT's diskette drives, whose types only the CMOS tells. DI is the drive.

RESULT_CYLINDER         equ 3           ; in bda.diskette_result

; Out: AL = the type; zero if the CMOS cannot be trusted, and then the drive is tried with every medium.
drive_type:
        mov al, CMOS_DIAGNOSTIC
        call read_cmos
        test al, POWER_LOST | BAD_CRC
        mov al, 0
        jnz read_drive_nibble.done
        mov al, CMOS_DISKETTE_TYPES
; In: AL = an address in the CMOS. Out: AL = the high half of its byte for drive 0, or the low half for drive 1.
read_drive_nibble:
        call read_cmos
        test di, di
        jnz .low
        shr al, 4
.low:   and al, 0Fh
.done:  ret

; Two steps from track 0, a medium of 40 tracks in a drive of 80 shows its cylinder 1. In: DH = 0. Changes AX and CH.
detect_double_step:
        mov ch, 2
        call seek
        jc .done
        mov al, FDC_READ_ID
        call begin_command
        call finish_command
        jc .done
        cmp byte [bda.diskette_result + RESULT_CYLINDER], 1
        jne .done
        or byte [bda.media_state + di], DOUBLE_STEP
.done:  ret

; Function 08h. In: AL = the type less one, for a drive of 360 KB, 1.2 MB or 720 KB.
describe_older_drive:
        inc al
        mov [bp + caller.bl], al
        mov byte [bp + caller.ch], LAST_CYLINDER
        mov si, media.of_1200
        case al, DRIVE_1200, .describe
        mov si, media.of_720
        case al, DRIVE_720, .describe
        mov byte [bp + caller.ch], LAST_CYLINDER_360
.describe:
        call sectors_of_medium
        mov [bp + caller.cl], dl
        mov byte [bp + caller.dh], 1
        call return_table
        jmp return_success

; For functions 17h and 18h. In: AL = a medium's state. Out: AL = its state in this drive, or carry and a status in AH
; if the drive cannot write it. Changes DX.
suit_format_to_drive:
        mov dl, al
        mov dh, DOUBLE_STEP             ; stays so for a medium of 40 tracks
        cmp byte [bp + caller.ah], 17h
        je .by_type
        case byte [bp + caller.ch], LAST_CYLINDER_360, .drive
        jmp .eighty
.by_type:
        cmp byte [bp + caller.al], 2
        jbe .drive
.eighty:
        mov dh, 0

.drive: call drive_type
        xchg al, dl
        case dl, DRIVE_360, .drive_360
        case dl, DRIVE_720, .drive_720
        cmp dl, DRIVE_1200
        jne .suits
        case al, MEDIUM_1200, .suits
        cmp al, MEDIUM_720
        jne .refused
        mov al, MEDIUM_360_AT_300
        or al, dh
        ret
.drive_360:
        case dh, 0, .refused
.drive_720:
        cmp al, MEDIUM_720
        jne .refused
.suits: clc
        ret
.refused:
        mov ah, STATUS_UNKNOWN_MEDIUM
        stc
        ret
