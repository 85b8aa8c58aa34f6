; Set-up's questions for the fixed disks and the diskette drives. DI is the drive.

LISTED_DISK_TYPES       equ USER_DISK_TYPE - 1
; A drive of 40 tracks stops short of this cylinder, and so is back at track 0 early.
FAR_CYLINDER            equ 48
NEAR_CYLINDER           equ 4
FDC_SENSE_DRIVE         equ 04h
  ST3_TRACK_0           equ 10h

; In: BX = a byte in the copy of the CMOS. Out: AL = the drive's half of it.
get_nibble:
        mov al, [new_cmos + bx]
        test di, di
        jnz .low
        shr al, 4
.low:   and al, 0Fh
        ret

; In: BX as above, AL = the drive's new half. Changes AX.
put_nibble:
        mov ah, 0F0h
        test di, di
        jnz .put
        rol al, 4
        not ah
.put:   and [new_cmos + bx], ah
        or [new_cmos + bx], al
        ret

; In: AL = the first drive's letter.
print_drive_letter:
        push ax
        add ax, di
        call print_character
        pop ax
        ret

; Out: zero flag set if just the drives that POST has found have a type.
do_diskettes_match:
        mov al, [new_cmos + CMOS_DISKETTE_TYPES]
        test al, 0Fh
        setnz ah
        test al, 0F0h
        setnz al
        aad 2
        cmp al, [drives_found]
        ret

ask_for_drives:
        print LF, "A wrong type makes a fixed disk fail, and may cost its data.", CR, LF
        print "Enter alone means that there is no disk. Esc lists the types.", CR, LF
        xor di, di
        call ask_for_disk
        inc di
        call ask_for_disk
        xor di, di
        call ask_for_diskette
        inc di
        jmp ask_for_diskette

ask_for_disk:
        print "Type of fixed disk "
        mov al, "C"
        call print_drive_letter
        print " (1-", %num(USER_DISK_TYPE), ")? "
        call read_line
        jc .list
        mov al, 0
        jz .store
        take_number 1, USER_DISK_TYPE, 0, .bad
        case al, USER_DISK_TYPE, .user
        call find_drive_type
        case word [cs:si + disk_table.cylinders], 0, .bad
.store: mov byte [new_cmos + CMOS_EXTENDED_DISK_TYPES + di], 0
        cmp al, EXTENDED_DISK_TYPE
        jb .nibble
        mov [new_cmos + CMOS_EXTENDED_DISK_TYPES + di], al
        mov al, EXTENDED_DISK_TYPE
.nibble:
        mov bx, CMOS_DISK_TYPES
        jmp put_nibble
.list:  call list_disk_types
        jmp ask_for_disk
.bad:   print "There is no such type.", CR, LF
        jmp ask_for_disk

.user:  imul bp, di, user_disk_size
        add bp, new_cmos + CMOS_USER_DISKS
        ask_number "  Cylinders", 2, 1024
        mov [ds:bp + user_disk.cylinders], ax
        mov [ds:bp + user_disk.landing_zone], ax
        mov word [ds:bp + user_disk.precompensation], NO_PRECOMPENSATION
        ask_number "  Heads", 1, 255
        mov [ds:bp + user_disk.heads], al
        cmp al, 8
        seta al
        shl al, 3
        mov [ds:bp + user_disk.control], al
        ask_number "  Sectors to a track", 1, 63
        mov [ds:bp + user_disk.sectors], al
        mov al, USER_DISK_TYPE
        jmp .store

; Fills the screen with the table, in two columns, until Esc.
list_disk_types:
        call clear_screen
%rep 2
        print "Type  Cyls Heads Precomp Landing   MB  "
%endrep
        mov bl, 1
.row:   call print_new_line
        mov al, bl
        call show_disk_type
        add al, LISTED_DISK_TYPES / 2
        call show_disk_type
        inc bl
        cmp bl, LISTED_DISK_TYPES / 2
        jbe .row
        print CR, LF, "All have 17 sectors to a track. Type 47 asks for its geometry. Esc goes back."
.key:   mov ah, READ_KEY
        int 16h
        cmp al, KEY_ESCAPE
        jne .key
        jmp clear_screen

; column WIDTH, VALUE
%macro column 2
        mov ax, %2
        mov cl, %1
        call print_padded
%endmacro

; In: AL = a type.
show_disk_type:
        pushad
        call find_drive_type
        movzx bx, al
        column 4, bx
        column 6, [cs:si + disk_table.cylinders]
        movzx ebx, byte [cs:si + disk_table.heads]
        column 6, bx
        case word [cs:si + disk_table.precompensation], NO_PRECOMPENSATION, .none
        column 8, [cs:si + disk_table.precompensation]
        jmp .landing
.none:  print "    none"
.landing:
        column 8, [cs:si + disk_table.landing_zone]

        ; The manual's megabyte is 1,000 KB.
        movzx eax, word [cs:si + disk_table.cylinders]
        imul ebx, DISK_TYPE_SECTORS
        mul ebx
        mov bx, 2000
        add eax, 1000
        div ebx
        column 5, ax
        print "  "
        popad
        ret

ask_for_diskette:
        mov al, 0
        bt [drives_found], di
        jnc .store
        call has_80_tracks
        mov al, DRIVE_360
        jnz .store
.ask:   print "Is diskette drive "
        mov al, "A"
        call print_drive_letter
        print " a 3.5-inch one (Y/N, or H for 1.44 MB)? "
        call read_letter
        mov ah, al
        mov al, DRIVE_720
        case ah, "y", .store
        mov al, DRIVE_1440
        case ah, "h", .store
        mov al, DRIVE_1200
        case ah, "n", .store
        test ah, ah
        jnz .ask
.store: mov bx, CMOS_DISKETTE_TYPES
        jmp put_nibble

; Out: zero flag set if so.
has_80_tracks:
        call start_motor
        mov byte [bda.media_state + di], MEDIUM_UNKNOWN
        mov ch, FAR_CYLINDER
        call seek
        mov ch, NEAR_CYLINDER
        call seek
        mov al, FDC_SENSE_DRIVE
        call begin_command
        call read_result
        btr [bda.seek_state], di
        mov byte [bda.motor_ticks], 1
        test byte [bda.diskette_result], ST3_TRACK_0
        ret

diskette_names:
        dw .none, .of_360, .of_1200, .of_720, .of_1440
.none:  db "none", 0
.of_360:
        db "360 KB, 5.25-inch", 0
.of_1200:
        db "1.2 MB, 5.25-inch", 0
.of_720:
        db "720 KB, 3.5-inch", 0
.of_1440:
        db "1.44 MB, 3.5-inch", 0

show_drives:
        xor di, di
        call .disk
        inc di
        call .disk
        xor di, di
        call .diskette
        inc di

.diskette:
        print "Diskette drive "
        mov al, "A"
        call print_drive_letter
        print ": "
        mov bx, CMOS_DISKETTE_TYPES
        call get_nibble
        cmp al, DRIVE_1440
        ja .type
.name:  movzx si, al
        shl si, 1
        mov si, [cs:diskette_names + si]
        call print_string
        jmp print_new_line

.disk:  print "Fixed disk "
        mov al, "C"
        call print_drive_letter
        print ":     "
        mov bx, CMOS_DISK_TYPES
        call get_nibble
        case al, 0, .name
        cmp al, EXTENDED_DISK_TYPE
        jne .type
        mov al, [new_cmos + CMOS_EXTENDED_DISK_TYPES + di]
.type:  print "type "
        mov ah, 0
        call print_number
        jmp print_new_line
