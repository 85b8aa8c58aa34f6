; The tests of a fixed disk that keep its format: speed, seek, read and verify, and the test cylinder.

TIMED_TRACKS            equ 32
TIMED_SEEKS             equ 32
DISK_SEEK               equ 0Ch

measure_disk:
        mov al, 0
        call ask_disk_questions
        call start_disk
        activity "Timing reads"
        call count_tracks
        cmp ecx, TIMED_TRACKS
        jbe .read
        mov ecx, TIMED_TRACKS
.read:  mov si, .read_track
        call start_stopwatch
        call visit_first_tracks
        mov eax, [diag.count]
        call rate_per_second
        shr eax, 1
        say "Transfer rate: "
        call print_decimal
        print " KB/s"

        activity "Timing seeks"
        mov word [diag.head], 0
        mov word [diag.cylinder], 0
        call seek_and_find_track
        mov dword [diag.count], 0
        mov bp, TIMED_SEEKS
.seek:  xor byte [diag.cylinder], 1
        call time_seek
        call find_track
        dec bp
        jnz .seek
        imul eax, [diag.count], 10
        xor edx, edx
        mov ecx, TIMED_SEEKS * TIMER_HZ / 1000
        div ecx
        say "Track-to-track seek: "
        call print_tenths
        print " ms"
        ret

.read_track:
        call read_track
        jc report_track
        movzx eax, word [diag.sectors]
        add [diag.count], eax
        ret

; Adds the time of a seek to diag.count. It polls, since the service's waits are too coarse.
time_seek:
        mov di, [diag.unit]
        call place_of_track
        call load_track
        jc report_track
        call start_stopwatch
        mov al, HDC_SEEK
        call run_disk_command
        jc report_track
        xor cx, cx
.poll:  in_byte HDC_STATUS
        test al, HDC_SEEK_DONE
        loopz .poll
        call read_stopwatch
        add [diag.count], eax
        ret

test_disk_seeks:
        mov al, ASKS_RANGE
        call ask_disk_questions
        call start_disk
        each_track "Seeking in order", seek_and_find_track
        each_track_at_random "Seeking at random", seek_and_find_track
        ret

seek_and_find_track:
        mov ah, DISK_SEEK
        call call_for_track
        jc report_track
; Only a sector's ID shows that the heads have arrived. A flaw or a bad mark behind it shows that as well.
find_track:
        call place_of_track
        mov ax, DISK_VERIFY << 8 | 1
        int 13h
        jnc .done
        case ah, STATUS_BAD_CRC, .done
        case ah, STATUS_BAD_SECTOR, .done
        stc
        jmp report_track
.done:  ret

test_disk_reads:
        mov al, ASKS_RANGE
        call ask_disk_questions
        call start_disk
        each_track "Reading in order", .read
        each_track_at_random "Reading at random", .read
        ret
.read:  call read_track
        jc report_track
        call verify_track
        jmp report_track

; The last cylinder is the one that INT 13h keeps from DOS.
test_last_cylinder:
        mov al, 0
        call ask_disk_questions
        mov ax, [diag.last_cylinder]
        mov [diag.first_cylinder], ax
        call warn_of_range
        call start_disk
        each_track "Writing and reading", test_track_patterns
        ret
