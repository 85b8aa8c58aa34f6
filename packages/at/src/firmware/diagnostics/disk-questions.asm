; The questions before a test of a fixed disk, and the start of the drive. DI is the drive.

; diag.questions
ASKS_INTERLEAVE         equ 01h
ASKS_BAD_TRACKS         equ 02h
EDITS_BAD_TRACKS        equ 04h         ; without asking
ASKS_RANGE              equ 08h

DEFAULT_INTERLEAVE      equ 3
; In diag.disk_types: the geometry that the user has given here.
OWN_DISK_TYPE           equ 0FFh

; Each drive's default is its type from set-up, and its own type starts as type 1.
start_disk_types:
        load_segment es, ds
        xor di, di
.drive: call stored_disk_type
        mov [diag.disk_types + di], al
        push di
        imul di, disk_table_size
        add di, diag.own_disk_tables
        mov si, drive_types
        mov cx, disk_table_size
        cs rep movsb
        pop di
        inc di
        cmp di, MAX_DRIVES
        jb .drive
        ret

; Asks until the user is content. In: AL = diag.questions.
ask_disk_questions:
        mov [diag.questions], al
.again: call ask_for_disk_drive
        call ask_for_disk_type
        call take_whole_range
        mov word [diag.interleave], DEFAULT_INTERLEAVE
        test byte [diag.questions], ASKS_INTERLEAVE
        jz .bad_tracks
        call greatest_interleave
        ask "Interleave", 1, cx, DEFAULT_INTERLEAVE
        mov [diag.interleave], ax
.bad_tracks:
        test byte [diag.questions], EDITS_BAD_TRACKS
        jnz .edit
        test byte [diag.questions], ASKS_BAD_TRACKS
        jz .range
        confirm "Edit the list of bad tracks"
        jnz .range
.edit:  call edit_bad_tracks
.range: test byte [diag.questions], ASKS_RANGE
        jz .proceed
        call ask_for_cylinders
        ask "First head", 0, [diag.last_head], 0
        mov [diag.first_head], ax
        ask "Last head", [diag.first_head], [diag.last_head], [diag.last_head]
        mov [diag.last_head], ax
.proceed:
        confirm "Proceed"
        jz .done
        call open_test_screen
        jmp .again
.done:  ret

; Narrows the whole range.
ask_for_cylinders:
        ask "First cylinder", 0, [diag.last_cylinder], 0
        mov [diag.first_cylinder], ax
        ask "Last cylinder", [diag.first_cylinder], [diag.last_cylinder], [diag.last_cylinder]
        mov [diag.last_cylinder], ax
        ret

; Out: CX.
greatest_interleave:
        mov cx, [diag.sectors]
        cmp cx, 2
        adc cx, -1
        ret

; The drives that answer count, whatever set-up says. Out: DI.
ask_for_disk_drive:
        mov di, 1
        call is_disk_there
        jc .one
        mov bl, "C"
        mov cx, MAX_DRIVES
        call ask_for_unit
        jmp .chosen
.one:   dec di
        mov [diag.unit], di
.chosen:
        lea ax, [di + FIRST_FIXED_DISK]
        mov [diag.drive], al
        call is_disk_there
        jc .none
        ret
.none:  give_up "No fixed disk answers."

ask_for_disk_type:
        say "Type of drive "
        mov al, "C"
        call print_drive_letter
        print " (1-", %num(USER_DISK_TYPE), ", U for your own, L for a list) ["
        movzx ax, byte [diag.disk_types + di]
        case al, 0, .asked
        case al, OWN_DISK_TYPE, .own_default
        call print_number
        jmp .asked
.own_default:
        print "U"
.asked: print "]? "
        call read_choice
        case al, "l", .list
        case al, "u", .own
        case al, 0, .default
        take_number 1, USER_DISK_TYPE, 0, .bad
        jmp .take
.default:
        mov al, [diag.disk_types + di]
        case al, 0, ask_for_disk_type
        jmp .take
.own:   call ask_for_own_type
        mov al, OWN_DISK_TYPE
.take:  mov dl, al
        call take_disk_type
        jc .bad
        mov [diag.disk_types + di], dl
        call print_geometry
        say "Precompensation: "
        get_geometry precompensation
        case ax, NO_PRECOMPENSATION, .none
        call print_number
        jmp .landing
.none:  print "none"
.landing:
        print ". Landing zone: "
        get_geometry landing_zone
        call print_number
        print "."
        ret

.bad:   say "That type has no geometry."
        jmp ask_for_disk_type
.list:  mov byte [diag.hides_clock], 1
        call list_disk_types
        call open_test_screen
        jmp ask_for_disk_type

; Gives INT 13h the type's table. In: AL = the type. Out: carry if it has no geometry. Changes AX, BX and SI.
take_disk_type:
        push es
        case al, OWN_DISK_TYPE, .own
        call point_to_disk_table
        jc .done
        jmp .read
.own:   load_segment es, 0
        imul bx, di, 4 * (SECOND_DISK_VECTOR - FIRST_DISK_VECTOR)
        imul si, di, disk_table_size
        add si, diag.own_disk_tables
        mov [es:4 * FIRST_DISK_VECTOR + bx], si
        mov [es:4 * FIRST_DISK_VECTOR + bx + 2], ds
.read:  get_geometry cylinders
        cmp ax, MAX_DISK_CYLINDERS
        jbe .reachable
        mov ax, MAX_DISK_CYLINDERS
.reachable:
        mov [diag.cylinders], ax
        get_geometry heads
        mov [diag.heads], al
        get_geometry sectors
        mov [diag.sectors], al
        cmp al, SECTOR_BITS + 1
        cmc
.done:  pop es
        ret

ask_for_own_type:
        imul bp, di, disk_table_size
        add bp, diag.own_disk_tables
        ask "  Cylinders", 2, MAX_DISK_CYLINDERS, [ds:bp + disk_table.cylinders]
        mov [ds:bp + disk_table.cylinders], ax
        movzx ax, byte [ds:bp + disk_table.heads]
        ask "  Heads", 1, 255, ax
        mov [ds:bp + disk_table.heads], al
        cmp al, 8
        seta al
        imul ax, MORE_THAN_8_HEADS
        mov [ds:bp + disk_table.control], al
        movzx ax, byte [ds:bp + disk_table.sectors]
        ask "  Sectors to a track", 1, SECTOR_BITS, ax
        mov [ds:bp + disk_table.sectors], al
        ask "  Precompensation from cylinder; the greatest is none", 0, [ds:bp + disk_table.cylinders], NO_PRECOMPENSATION
        cmp ax, cx
        jb .precompensation
        mov ax, NO_PRECOMPENSATION
.precompensation:
        mov [ds:bp + disk_table.precompensation], ax
        ask "  Landing zone", 0, cx, cx
        mov [ds:bp + disk_table.landing_zone], ax
        ret

; Ends the test unless the controller is sound and the heads find track 0: a format must not run blind.
start_disk:
        push es
        call install_fixed_disks
        pop es
        mov byte [bda.disk_count], 0    ; so the controller's test starts no drive, since the other may have no type
        mov ah, 14h
        mov dl, FIRST_FIXED_DISK
        int 13h
        mov byte [bda.disk_count], MAX_DRIVES
        jc .failed
        mov dl, [diag.drive]
        mov ah, 09h
        int 13h
        jc .failed
        mov ah, 11h
        int 13h
        jc .failed
        mov dword [diag.count], 0
        ret
.failed:
        say "The drive does not start: "
        call report_status
        jmp end_test
