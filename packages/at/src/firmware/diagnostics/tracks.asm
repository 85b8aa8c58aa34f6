; What the tests of disks and diskettes share: a range of tracks, the two orders of visiting it, patterns and errors.
; "The track" is diag.cylinder and diag.head of diag.drive. A failure gives carry and a status in AH.

WRITE_BUFFER            equ 0
READ_BUFFER             equ 8000h
DISK_WRITE              equ 03h
DISK_VERIFY             equ 04h
DISK_FORMAT             equ 05h
; Ours: no service gives it.
STATUS_DATA_DIFFERS     equ 0FFh
; MFM's hardest, since it shifts the flux changes most.
TRACK_PATTERN           equ 6DB6DB6Dh
PLACE_COLUMN            equ 32

; each_track "activity", ROUTINE, and each_track_at_random likewise. The routine may change any general register.
%macro each_track 2
        activity %1
        mov si, %2
        call visit_in_order
%endmacro

%macro each_track_at_random 2
        activity %1
        mov si, %2
        call visit_at_random
%endmacro

; Changes AX.
take_whole_range:
        xor ax, ax
        mov [diag.first_cylinder], ax
        mov [diag.first_head], ax
        mov ax, [diag.cylinders]
        dec ax
        mov [diag.last_cylinder], ax
        mov ax, [diag.heads]
        dec ax
        mov [diag.last_head], ax
        ret

; print_value VARIABLE. Changes AX.
%macro print_value 1
        mov ax, %1
        call print_number
%endmacro

print_geometry:
        say "Cylinders: "
        print_value [diag.cylinders]
        print ". Heads: "
        print_value [diag.heads]
        print ". Sectors to a track: "
        print_value [diag.sectors]
        print "."
        ret

; Returns only if the user gives up the range's data.
warn_of_range:
        say "WARNING: all data will be lost on cylinders "
        print_value [diag.first_cylinder]
        print "-"
        print_value [diag.last_cylinder]
        print ", heads "
        print_value [diag.first_head]
        print "-"
        print_value [diag.last_head]
        call print_of_drive
        jmp accept_loss

print_of_drive:
        print " of drive "
        mov al, [diag.drive]
        add al, "A"
        jns .letter
        add al, "C" - "A" - FIRST_FIXED_DISK
.letter:
        call print_character
        print "."
        ret

; Out: ECX = the tracks in the range, EBX = its heads.
count_tracks:
        movzx ebx, word [diag.last_head]
        sub bx, [diag.first_head]
        inc bx
        movzx ecx, word [diag.last_cylinder]
        sub cx, [diag.first_cylinder]
        inc cx
        imul ecx, ebx
        ret

; In: SI = the routine.
visit_in_order:
        call count_tracks
; In: also EBX as above, ECX = how many of the first tracks.
visit_first_tracks:
        xor eax, eax
.track: call visit_track
        inc eax
        cmp eax, ecx
        jb .track
        ret

; Visits each track once: the generator has the full period of any power of two. In: SI = the routine.
visit_at_random:
        call count_tracks
        mov edx, 1
.widen: lea edx, [2 * edx + 1]
        cmp edx, ecx
        jb .widen
        xor eax, eax
.track: imul eax, 1664525
        add eax, 1013904223
        and eax, edx
        cmp eax, ecx
        jae .track
        call visit_track
        test eax, eax
        jnz .track
        ret

; In: EAX = a track's number in the range, EBX = the range's heads, SI = the routine.
visit_track:
        pushad
        xor edx, edx
        div ebx
        add ax, [diag.first_cylinder]
        add dx, [diag.first_head]
        mov [diag.cylinder], ax
        mov [diag.head], dx
        call stop_if_escape
        mov bx, cell(ACTIVITY_ROW, PLACE_COLUMN)
        mov ah, TEXT_COLOUR
        put "cylinder "
        mov dx, [diag.cylinder]
        call put_number
        put ", head "
        mov dx, [diag.head]
        call put_number
        put "     "
        call si
        popad
        ret

; Out: CX and DX = the track's first sector, as INT 13h takes it.
place_of_track:
        mov cx, [diag.cylinder]
        xchg cl, ch
        shl cl, 6
        inc cl
        mov dh, [diag.head]
        mov dl, [diag.drive]
        ret

; These four change AL, BX, CX and DX.
read_track:
        mov bx, READ_BUFFER
        mov ah, DISK_READ
        jmp call_for_track
verify_track:
        mov ah, DISK_VERIFY
; In: AH = a function of INT 13h.
call_with_write_buffer:
        mov bx, WRITE_BUFFER
call_for_track:
        mov al, [diag.sectors]
        call place_of_track
        int 13h
        ret

; Fills the write buffer with diag.pattern. Each sector starts with its place, so that a wrong one cannot pass for it,
; and the read buffer is made to differ there, so that a read which moves nothing cannot pass either.
make_track_pattern:
        mov di, WRITE_BUFFER
        mov dx, [diag.cylinder]
        shl edx, 16
        mov dh, [diag.head]
.sector:
        inc dl
        mov eax, [diag.pattern]
        xor eax, edx
        not eax
        mov [es:di + READ_BUFFER - WRITE_BUFFER], eax
        not eax
        stosd
        mov eax, [diag.pattern]
        mov cx, SECTOR_WORDS / 2 - 1
        rep stosd
        cmp dl, [diag.sectors]
        jb .sector
        ret

write_track_pattern:
        call make_track_pattern
        mov ah, DISK_WRITE
        jmp call_with_write_buffer

compare_track_pattern:
        call make_track_pattern
        call read_track
        jc .done
        mov si, WRITE_BUFFER
        mov di, READ_BUFFER
        imul cx, [diag.sectors], SECTOR_WORDS / 2
        es repe cmpsd
        je .done
        mov ah, STATUS_DATA_DIFFERS
        stc
.done:  ret

; Writes the pattern and reads it back, and then its inverse.
try_track_patterns:
        mov dword [diag.pattern], TRACK_PATTERN
        call .try
        jc .done
        not dword [diag.pattern]
.try:   call write_track_pattern
        jnc compare_track_pattern
.done:  ret

test_track_patterns:
        call try_track_patterns
; Does nothing without carry. A track that is marked bad is named, but is no error. Keeps AH and the flags.
report_track:
        jnc .done
        pushf
        push ax
        say "Cylinder "
        print_value [diag.cylinder]
        print ", head "
        print_value [diag.head]
        print ": "
        pop ax
        call report_status
        popf
.done:  ret

; status_text STATUS, ERRORS, ENDS_TEST, "text"
%macro status_text 4
        db %1, %2, %3, %4, 0
%endmacro

status_texts:
        status_text STATUS_BAD_SECTOR, 0, 0, "marked bad"
        status_text STATUS_BAD_CRC, 1, 0, "the data cannot be read"
        status_text STATUS_DATA_DIFFERS, 1, 0, "the data differs from what was written"
        status_text STATUS_NO_SECTOR, 1, 0, "sector not found"
        status_text STATUS_NO_ADDRESS_MARK, 1, 0, "no format found"
        status_text STATUS_SEEK_FAILED, 1, 0, "the seek failed"
        status_text STATUS_PROTECTED, 1, 1, "the diskette is write-protected"
        status_text STATUS_CHANGED, 1, 1, "the diskette was changed"
        status_text STATUS_TIMEOUT, 1, 1, "the drive is empty or does not answer"
        status_text STATUS_NOT_READY, 1, 1, "the drive is not ready"
        status_text STATUS_CONTROLLER, 1, 1, "the controller failed"
.end:

; Prints what a status means, and ends the test if no track could do better. In: AH.
report_status:
        pushad
        mov si, status_texts
.entry: mov bx, si
        add si, 3
        case ah, [cs:bx], .known
.skip:  cs lodsb
        test al, al
        jnz .skip
        cmp si, status_texts.end
        jb .entry
        inc dword [diag.errors]
        print "status "
        mov al, ah
        call print_two_digits
        print "h."
        jmp .done
.known: call print_string
        print "."
        movzx eax, byte [cs:bx + 1]
        add [diag.errors], eax
        case byte [cs:bx + 2], 1, end_test
.done:  popad
        ret
