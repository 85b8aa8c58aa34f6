; The list of bad tracks and its editor. The list is a bit for each drive, cylinder and head, and lasts until exit.

BAD_TRACK_MAP_BYTES     equ MAX_DISK_CYLINDERS * 256 / 8
; More would scroll the first out of sight.
MAX_SHOWN_BAD_TRACKS    equ 96
BAD_TRACKS_TO_A_LINE    equ 8

; In: DI = the drive.
clear_bad_tracks:
        pushad
        push es
        load_segment es, fs
        imul di, BAD_TRACK_MAP_BYTES
        mov cx, BAD_TRACK_MAP_BYTES / 4
        xor eax, eax
        rep stosd
        pop es
        popad
        ret

; bad_track_bit OPERATION, on the bit of the track. Out: carry if it was listed. Changes EAX.
%macro bad_track_bit 1
        call bad_track_index
        %1 [fs:0], eax
%endmacro

bad_track_index:
        movzx eax, word [diag.unit]
        imul ax, MAX_DISK_CYLINDERS
        add ax, [diag.cylinder]
        shl eax, 8
        mov al, [diag.head]
        ret

; Here Esc leaves the editor and keeps the list, and Esc at one of its questions drops only that change.
edit_bad_tracks:
        mov [diag.escape_sp], sp
        mov word [diag.escape_to], .show
.show:  call open_test_screen
        guide "A: add    R: revise    D: delete    C: clear all    S or Esc: save and go on"
        call show_bad_tracks
.key:   mov ah, READ_KEY
        int 16h
        case al, KEY_ESCAPE, .done
        or al, LOWER_CASE
        case al, "a", .add
        case al, "r", .revise
        case al, "d", .delete
        case al, "s", .done
        cmp al, "c"
        jne .key
        confirm "Clear the list"
        jnz .show
        call clear_bad_tracks
        jmp .show

.add:   say "The track to add:"
        call ask_for_track
        bad_track_bit bts
        jmp .show
.delete:
        say "The track to delete:"
        call .ask_listed
        bad_track_bit btr
        jmp .show
.revise:
        say "The track to revise:"
        call .ask_listed
        call bad_track_index
        push eax
        say "What it should be:"
        call ask_for_track
        pop eax
        btr [fs:0], eax
        bad_track_bit bts
        jmp .show

.done:  mov ax, [diag.test_sp]
        mov [diag.escape_sp], ax
        mov word [diag.escape_to], leave_test
        call open_test_screen
        jmp show_bad_tracks

.ask_listed:
        call ask_for_track
        bad_track_bit bt
        jc .listed
        say "That one is not in the list."
        jmp .ask_listed
.listed:
        ret

ask_for_track:
        ask "  Cylinder", 0, [diag.last_cylinder], 0
        mov [diag.cylinder], ax
        ask "  Head", 0, [diag.last_head], 0
        mov [diag.head], ax
        ret

; Out: EDX = how many are listed. Changes EAX and CX.
show_bad_tracks:
        say "Bad tracks, as cylinder/head:"
        xor edx, edx
        mov word [diag.cylinder], 0
.cylinder:
        call bad_track_index
        mov al, 0
.head:  bt [fs:0], eax
        jnc .next
        call .show
        inc edx
.next:  inc al
        cmp al, [diag.heads]
        jb .head
        inc word [diag.cylinder]
        mov ax, [diag.cylinder]
        cmp ax, [diag.cylinders]
        jb .cylinder
        say "Listed: "
        mov eax, edx
        jmp print_decimal

.show:  cmp edx, MAX_SHOWN_BAD_TRACKS
        jae .shown
        test dl, BAD_TRACKS_TO_A_LINE - 1
        jnz .same_line
        call start_line
.same_line:
        push ax
        mov ax, [diag.cylinder]
        mov cl, 5
        call print_padded
        print "/"
        pop ax
        push ax
        mov ah, 0
        call print_number
        pop ax
.shown: ret
