; The four items that format a fixed disk: format, best interleave, surface analysis and force bad tracks.

BAD_SECTOR_FLAG         equ 80h
MAX_TRIED_INTERLEAVE    equ 10
TRIAL_READS             equ 2

format_disk:
        mov al, ASKS_INTERLEAVE | ASKS_BAD_TRACKS | ASKS_RANGE
        call begin_format
format_range:
        each_track "Formatting", format_listed_or_good
show_marked_count:
        say "Tracks marked bad: "
        mov eax, [diag.count]
        jmp print_decimal

; In: AL = diag.questions.
begin_format:
        call ask_disk_questions
        call warn_of_range
        jmp start_disk

; Counts the tracks that it marks.
format_listed_or_good:
        bad_track_bit bt
        jc mark_track_bad
        mov dl, 0
        call format_with_flag
        jmp report_track

; Reads the mark back, since a track that has lost it would be used.
mark_track_bad:
        mov dl, BAD_SECTOR_FLAG
        call format_with_flag
        jc report_track
        call verify_track
        jnc .unmarked
        cmp ah, STATUS_BAD_SECTOR
        stc
        jne report_track
        inc dword [diag.count]
        ret
.unmarked:
        fault "A track has not taken its bad mark, on cylinder "
        print_value [diag.cylinder]
        ret

; Formats the track with diag.interleave. In: DL = each sector's flag.
format_with_flag:
        mov di, WRITE_BUFFER
        mov cx, SECTOR_WORDS
        xor ax, ax
        rep stosw
        mov dh, 1
        xor bx, bx
.wrap:  cmp bx, [diag.sectors]
        jb .place
        sub bx, [diag.sectors]
        jmp .wrap
.place: imul di, bx, 2
        inc bx
        cmp word [es:WRITE_BUFFER + di], 0
        jne .wrap
        mov [es:WRITE_BUFFER + di], dx
        dec bx
        add bx, [diag.interleave]
        inc dh
        cmp dh, [diag.sectors]
        jbe .wrap
        mov ah, DISK_FORMAT
        jmp call_with_write_buffer

; Times each interleave on the range's first good track, and formats the range with the fastest.
find_best_interleave:
        mov al, ASKS_BAD_TRACKS | ASKS_RANGE
        call begin_format
        activity "Trying interleaves"
        call count_tracks
        mov si, .is_listed
        xor eax, eax
.track: call visit_track
        jnc .found
        inc eax
        cmp eax, ecx
        jb .track
        give_up "Every track of the range is listed as bad."
.is_listed:
        bad_track_bit bt
        ret

.found: xor bp, bp                      ; the best rate so far, and SI its interleave
        mov si, 1
        mov [diag.interleave], si
.trial: call stop_if_escape
        call time_interleave
        say "Interleave "
        push ax
        print_value [diag.interleave]
        pop ax
        print ": "
        call print_number
        print " KB/s"
        cmp ax, bp
        jbe .next
        mov bp, ax
        mov si, [diag.interleave]
.next:  inc word [diag.interleave]
        call greatest_interleave
        cmp [diag.interleave], cx
        ja .best
        cmp word [diag.interleave], MAX_TRIED_INTERLEAVE
        jbe .trial
.best:  mov [diag.interleave], si
        say "The best interleave is "
        print_value si
        print "."
        jmp format_range

; Out: EAX = KB/s. The first read only brings the platters to where each further one starts.
time_interleave:
        mov dl, 0
        call format_with_flag
        jc .failed
        call read_track
        jc .failed
        call start_stopwatch
%rep TRIAL_READS
        call read_track
        jc .failed
%endrep
        movzx eax, word [diag.sectors]
        imul eax, TRIAL_READS
        call rate_per_second
        shr eax, 1
        ret
.failed:
        call report_track
        give_up "The trial needs a sound track. List this one as bad."

; A track that fails joins the list.
analyse_surface:
        mov al, ASKS_INTERLEAVE | ASKS_BAD_TRACKS | ASKS_RANGE
        call begin_format
        each_track "Formatting", format_listed_or_good
        each_track "Analysing", .analyse
        jmp mark_listed_tracks
.analyse:
        bad_track_bit bt
        jc .done
        call test_track_patterns
        jnc .done
        bad_track_bit bts
.done:  ret

force_bad_tracks:
        mov al, ASKS_INTERLEAVE | EDITS_BAD_TRACKS
        call ask_disk_questions
        say "WARNING: all data will be lost on the listed tracks"
        call print_of_drive
        call accept_loss
        call start_disk
mark_listed_tracks:
        mov dword [diag.count], 0
        each_track "Marking bad tracks", .mark
        jmp show_marked_count
.mark:  bad_track_bit bt
        jc mark_track_bad
        ret
