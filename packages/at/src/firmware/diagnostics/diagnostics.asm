; The diagnostics: their data, the five menus, and what starts and ends a test.
;
; Throughout, GS is the text screen, FS the map of bad tracks, and ES the track buffers. A test may change any general
; register, and may end from any depth by a jump to end_test.

TRACK_BUFFER_SEGMENT    equ 1000h
BAD_TRACK_SEGMENT       equ 2000h
USER_TICK_VECTOR        equ 1Ch

; Above set-up's data, at these offsets from DS.
struc diag, 300h
  .ticks:               resw 1
  .hides_clock:         resb 1
  .shown_second:        resb 1
  .menu:                resw 1
  .item:                resw 1
  .title:               resw 1
  .test_sp:             resw 1
  .escape_sp:           resw 1          ; where Esc at a question leads
  .escape_to:           resw 1
  .errors:              resd 1
  .start_time:          resd 1
  .unit:                resw 1          ; the drive, 0 or 1
  .drive:               resb 1          ; as INT 13h numbers it
  .questions:           resb 1
  .cylinders:           resw 1
  .heads:               resw 1
  .sectors:             resw 1
  .first_cylinder:      resw 1
  .last_cylinder:       resw 1
  .first_head:          resw 1
  .last_head:           resw 1
  .cylinder:            resw 1
  .head:                resw 1
  .pattern:             resd 1
  .interleave:          resw 1
  .count:               resd 1          ; of tracks or sectors, as the test needs
  .disk_types:          resb 2
  .own_disk_tables:     resb 2 * disk_table_size
  .diskette_table:      resb parameters_size
  .next_int15:          resd 1
  .scan_code:           resb 1
  .previous_byte:       resb 1
  .end:
endstruc

%include "diagnostics/screen.asm"
%include "diagnostics/time.asm"
%include "diagnostics/dialogue.asm"
%include "diagnostics/tracks.asm"
%include "diagnostics/disk-questions.asm"
%include "diagnostics/bad-tracks.asm"
%include "diagnostics/disk-format.asm"
%include "diagnostics/disk-tests.asm"
%include "diagnostics/diskette.asm"
%include "diagnostics/keyboard.asm"
%include "diagnostics/video.asm"
%include "diagnostics/ports.asm"
%include "diagnostics/devices.asm"

MENU_ROW                equ 2
MENU_SPACING            equ 13
ITEM_COLUMNS            equ 24
MAX_ITEMS               equ 8
SCAN_UP                 equ 48h
SCAN_LEFT               equ 4Bh
SCAN_RIGHT              equ 4Dh
SCAN_DOWN               equ 50h

struc menu_entry
  .name:                resw 1
  .routine:             resw 1
endstruc

; menu "name", "item", ROUTINE, ... The number of items, the name, and an entry for each.
%macro menu 3-*
        dw %0 / 2, %%name
  %assign %%index 0
  %rep %0 / 2
        dw %%item%[%%index], %3
    %assign %%index %%index + 1
    %rotate 2
  %endrep
  %rotate 1
%%name: db %1, 0
  %assign %%index 0
  %rep %0 / 2
%%item%[%%index]: db %2, 0
    %assign %%index %%index + 1
    %rotate 2
  %endrep
%endmacro
MENU_NAME               equ 2
MENU_ENTRIES            equ 4

menus:  dw .disk, .diskette, .keyboard, .video, .ports
MENU_COUNT              equ ($ - menus) / 2
.disk:  menu "Fixed disk", \
            "Format", format_disk, \
            "Best interleave", find_best_interleave, \
            "Surface analysis", analyse_surface, \
            "Disk speed", measure_disk, \
            "Seek", test_disk_seeks, \
            "Read and verify", test_disk_reads, \
            "Test cylinder", test_last_cylinder, \
            "Force bad tracks", force_bad_tracks
.diskette:
        menu "Diskette", \
            "Format", format_diskette, \
            "Drive speed", measure_diskette_speed, \
            "Random read/write", test_diskette_at_random, \
            "Sequential read/write", test_diskette_in_order, \
            "Change line", test_diskette_change
.keyboard:
        menu "Keyboard", "Controller", test_keyboard_controller, "Scan codes", test_scan_codes
.video: menu "Video", \
            "Sync", test_video_sync, \
            "Display memory", test_text_memory, \
            "Attributes", test_attributes, \
            "80x25 characters", test_characters
.ports: menu "Ports", "Serial port", test_serial_port, "Printer port", test_printer_port

; Returns when the user leaves, with vectors and the timer changed: the caller restarts the machine.
diagnostics:
        load_segment es, ds
        mov di, diag.ticks
        mov cx, diag.end - diag.ticks
        mov al, 0
        rep stosb
        call clear_screen
        call find_text_screen
        call start_diagnostic_clock
        call copy_cmos
        call start_disk_types
        load_segment fs, BAD_TRACK_SEGMENT
        xor di, di
        call clear_bad_tracks
        inc di
        call clear_bad_tracks

.screen:
        call draw_frame
        guide "Left, Right: menu    Up, Down: test    Enter: run it    Esc: leave"
        call show_devices
        call hide_cursor
.menu:  call draw_menus
.key:   mov ah, READ_KEY
        int 16h
        case al, CR, .run
        case al, KEY_ESCAPE, .leave
        test al, al                     ; the keypad's digits have the arrows' scan codes
        jnz .key
        mov dx, 1
        case ah, SCAN_RIGHT, .across
        case ah, SCAN_DOWN, .along
        neg dx
        case ah, SCAN_LEFT, .across
        cmp ah, SCAN_UP
        jne .key
.along: call current_menu
        mov cx, [cs:si]
        mov bx, diag.item
        jmp .move
.across:
        mov word [diag.item], 0
        mov cx, MENU_COUNT
        mov bx, diag.menu
.move:  mov ax, [bx]
        add ax, dx
        add ax, cx
        xor dx, dx
        div cx
        mov [bx], dx
        jmp .menu

.run:   call run_test
        jmp .screen
.leave: guide "Leave the diagnostics and restart (Y/N)?"
        call read_yes_or_no_key
        jnz .screen
        ret

; Out: CS:SI.
current_menu:
        imul si, [diag.menu], 2
        mov si, [cs:menus + si]
        ret

; Draws the line of menus, and the window of the chosen one.
draw_menus:
        mov bx, cell(MENU_ROW, 0)
        mov cx, (MAX_ITEMS + 3) * SCREEN_COLUMNS
        call put_blanks
        xor di, di
.name:  imul bx, di, 2 * MENU_SPACING
        add bx, cell(MENU_ROW, 1)
        imul si, di, 2
        mov si, [cs:menus + si]
        mov si, [cs:si + MENU_NAME]
        cmp di, [diag.menu]
        call put_choice
        inc di
        cmp di, MENU_COUNT
        jb .name

        call current_menu
        mov bp, si
        imul bx, [diag.menu], 2 * MENU_SPACING
        add bx, cell(MENU_ROW + 1, 0)
        mov cl, ITEM_COLUMNS
        mov ch, [cs:bp]
        call put_box
        add bx, cell(0, 1)
        xor di, di
.item:  add bx, cell(1, 0)
        imul si, di, menu_entry_size
        mov si, [cs:bp + si + MENU_ENTRIES + menu_entry.name]
        cmp di, [diag.item]
        call put_choice
        inc di
        cmp di, [cs:bp]
        jb .item
        ret

; The chosen one has a mark as well as its colour, for those who see only the screen's text.
; In: BX = the cell, CS:SI = the name; zero flag set if it is chosen. Changes AX and SI.
put_choice:
        push bx
        mov ax, TEXT_COLOUR << 8 | " "
        jnz .put
        mov ax, REVERSE_VIDEO << 8 | ">"
.put:   call put_character
        call put_string
        put " "
        pop bx
        ret

run_test:
        mov [diag.test_sp], sp
        mov [diag.escape_sp], sp
        mov word [diag.escape_to], leave_test
        mov dword [diag.errors], 0
        call current_menu
        imul bx, [diag.item], menu_entry_size
        mov ax, [cs:si + bx + MENU_ENTRIES + menu_entry.name]
        mov [diag.title], ax
        call open_test_screen
        load_segment es, TRACK_BUFFER_SEGMENT
        call [cs:si + bx + MENU_ENTRIES + menu_entry.routine]
end_test:
        cmp dword [diag.errors], 0
        jne .failed
        say "Result: passed."
        jmp await_menu
.failed:
        say "Result: FAILED."
show_error_count:
        print " Errors: "
        mov eax, [diag.errors]
        call print_decimal
await_menu:
        mov sp, [diag.test_sp]
        call clear_activity
        guide "Enter or Esc: back to the menus"
.key:   mov ah, READ_KEY
        int 16h
        case al, CR, leave_test
        cmp al, KEY_ESCAPE
        jne .key
leave_test:
        mov sp, [diag.test_sp]
        ret

stop_test:
        say "Result: stopped before the end."
        jmp show_error_count

open_test_screen:
        pusha
        call draw_frame
        guide "Enter alone takes the answer in [ ]    Esc: stop"
        mov bx, cell(MENU_ROW, 1)
        mov ah, BRIGHT_TEXT
        call current_menu
        mov si, [cs:si + MENU_NAME]
        call put_string
        put ": "
        mov si, [diag.title]
        call put_string
        mov dx, FIRST_DIALOGUE_ROW << 8
        call move_cursor
        popa
        ret
