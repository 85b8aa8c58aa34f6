; The diskette menu. DI is the drive.

RESULT_SECTOR           equ 5           ; in bda.diskette_result
; More than any track has.
MAX_TRACK_IDS           equ 64
; Beyond a diskette of 40 tracks, and within reach of its drive.
PROBED_CYLINDER         equ 42
TIMED_REVOLUTIONS       equ 5
DISKETTE_SIZE_CODE      equ 2

ask_for_diskette_drive:
        call count_drives
        mov cx, ax
        jcxz .none
        mov bl, "A"
        call ask_for_unit
        mov ax, di
        mov [diag.drive], al
        ret
.none:  give_up "There is no diskette drive."

; Out: AL = the sector whose ID passes next; carry and a status in AH if none does. In: DH = the head.
read_next_id:
        call start_motor
        mov al, FDC_READ_ID
        call begin_command
        call finish_command
        mov al, [bda.diskette_result + RESULT_SECTOR]
        ret

; Waits for an ID to come round again. In: BL = its sector. Out: BH = the highest sector seen, or carry and a status.
; Changes AX, CX and DH.
await_revolution:
        mov dh, 0
        mov bh, 0
        mov cx, MAX_TRACK_IDS
.id:    call read_next_id
        jc .done
        cmp al, bh
        jbe .seen
        mov bh, al
.seen:  case al, bl, .done
        loop .id
        mov ah, STATUS_NO_SECTOR
        stc
.done:  ret

; Finds the diskette's geometry from its IDs, and writes nothing. Out: carry and a status in AH if it has none.
examine_diskette:
        activity "Looking at the diskette"
        call reset_controller
        jc .done
        mov byte [bda.media_state + di], MEDIUM_UNKNOWN
        call .prepare
        jnc .turning
        cmp ah, STATUS_CHANGED
        stc
        jne .done
        call .prepare
        jc .done
.turning:
        call read_next_id
        jc .done
        mov bl, al
        call await_revolution
        jc .done
        cmp bh, SECTOR_BITS + 1
        mov ah, STATUS_NO_SECTOR
        cmc
        jc .done
        mov [diag.sectors], bh
        mov dh, 1
        call read_next_id
        mov word [diag.heads], 2
        sbb word [diag.heads], 0

        mov word [diag.cylinders], LAST_CYLINDER_360 + 1
        test byte [bda.media_state + di], DOUBLE_STEP
        jnz .known
        mov dh, 0
        mov ch, PROBED_CYLINDER
        call seek
        jc .done
        call read_next_id
        jc .known
        mov word [diag.cylinders], LAST_CYLINDER + 1
.known: clc
.done:  mov byte [bda.motor_ticks], OPERATION_TICKS
        ret
.prepare:
        mov al, DMA2_FROM_MEMORY        ; which waits for the motor
        mov ch, 0
        mov dh, 0
        jmp prepare_drive

; Asks for the drive, and ends the test unless it holds a formatted diskette.
open_diskette:
        call ask_for_diskette_drive
open_chosen_diskette:
        call examine_diskette
        jc refuse_diskette
; Gives INT 13h a table with the diskette's own sectors to a track.
use_diskette_geometry:
        save es, di
        call find_medium
        mov si, [cs:si + medium.table]
        load_segment es, ds
        mov di, diag.diskette_table
        mov cx, parameters_size
        cs rep movsb
        mov al, [diag.sectors]
        mov [diag.diskette_table + parameters.last_sector], al
        load_segment es, 0
        mov dword [es:4 * DISKETTE_TABLE_VECTOR], BDA_SEGMENT << 16 | diag.diskette_table
        restore es, di
        call clear_activity
        call print_geometry
        jmp take_whole_range

refuse_diskette:
        say "The diskette cannot be used: "
        call report_status
        jmp end_test

; A diskette keeps the format that it has, which suits its coating. A blank one gets the drive's own.
format_diskette:
        call ask_for_diskette_drive
        call examine_diskette
        jnc .known
        cmp ah, STATUS_NO_ADDRESS_MARK
        jne refuse_diskette
        mov dl, [diag.drive]
        push es
        mov ah, 08h
        int 13h
        mov di, [diag.unit]
        mov [diag.sectors], cl
        movzx ax, ch
        inc ax
        mov [diag.cylinders], ax
        mov word [diag.heads], 2
        mov dl, [diag.drive]
        mov ah, 18h
        int 13h
        mov di, [diag.unit]
        pop es
        jc refuse_diskette
.known: call use_diskette_geometry
        call ask_for_diskette_range
        each_track "Formatting", .track
        say "The diskette has no file system: DOS must format it before use."
        ret

.track: mov di, WRITE_BUFFER
        mov eax, DISKETTE_SIZE_CODE << 24
        mov al, [diag.cylinder]
        mov ah, [diag.head]
        mov cx, [diag.sectors]
.id:    add eax, 1 << 16
        stosd
        loop .id
        mov ah, DISK_FORMAT
        call call_with_write_buffer
        jc report_track
        call verify_track
        jmp report_track

ask_for_diskette_range:
        call ask_for_cylinders
        jmp warn_of_range

; Times one ID as it comes round.
measure_diskette_speed:
        call open_diskette
        activity "Timing revolutions"
        mov ch, 0
        mov dh, 0
        call seek
        jc refuse_diskette
        call read_next_id
        jc refuse_diskette
        call start_stopwatch
        mov bl, al
        mov bp, TIMED_REVOLUTIONS
.turn:  call await_revolution
        jc refuse_diskette
        dec bp
        jnz .turn
        mov eax, TIMED_REVOLUTIONS * 60 * 10
        call rate_per_second
        mov byte [bda.motor_ticks], OPERATION_TICKS
        say "Speed: "
        call print_tenths
        mov edx, eax
        print " rpm. It should be "
        call rated_rpm
        call print_number
        print ", within 1%."
        movzx eax, ax
        imul ecx, eax, 10
        sub edx, ecx
        jns .off
        neg edx
.off:   imul edx, 10                    ; both sides are now in hundredths of an rpm
        cmp edx, eax
        jbe .done
        fault "The drive turns too fast or too slowly."
.done:  ret

; Only the 1.2 MB drive turns at 360, and not when it reads at 250 kbit/s. Out: AX.
rated_rpm:
        call drive_type
        case al, 0, .medium
        cmp al, DRIVE_1200
        jne .slow
.medium:
        mov al, [bda.media_state + di]
        and al, ~DOUBLE_STEP
        case al, MEDIUM_1200, .fast
        case al, MEDIUM_360_AT_300, .fast
.slow:  mov ax, 300
        ret
.fast:  mov ax, 360
        ret

test_diskette_at_random:
        call open_diskette
        call ask_for_diskette_range
        mov dword [diag.pattern], ~TRACK_PATTERN
        each_track_at_random "Writing at random", write_diskette_track
        each_track_at_random "Reading at random", compare_diskette_track
        ret

; All is written before any is read, so a write that went to the wrong track shows.
test_diskette_in_order:
        call open_diskette
        call ask_for_diskette_range
        mov dword [diag.pattern], TRACK_PATTERN
        each_track "Writing in order", write_diskette_track
        each_track "Reading in order", compare_diskette_track
        ret

write_diskette_track:
        call write_track_pattern
        jmp report_track

compare_diskette_track:
        call compare_track_pattern
        jmp report_track

; The line must come on when the diskette leaves, and stay on until a step with one in the drive.
test_diskette_change:
        call ask_for_diskette_drive
        call drive_type
        cmp al, DRIVE_360
        jne .has_line
        say "Result: not run. A 360 KB drive has no change line."
        jmp await_menu
.has_line:
        call open_chosen_diskette
        say "Take the diskette out"
        call .step_after_enter
        jnc .never_on
        case ah, STATUS_TIMEOUT, .empty
        give_up "The line went off again. Is the drive empty?"
.never_on:
        give_up "The change line did not come on."
.empty: say "Put the diskette back"
        call .step_after_enter
        jnc .off_early
        case ah, STATUS_CHANGED, .done
        give_up "The change line did not go off."
.off_early:
        give_up "The change line went off before a step."
.step_after_enter:
        call await_enter
        call start_motor
        mov dh, 0
        call check_change_line
        mov byte [bda.motor_ticks], OPERATION_TICKS
.done:  ret
