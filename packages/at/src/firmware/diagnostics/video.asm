; The video menu.

CRTC_PORT_IN_BDA        equ 63h
CRTC_STATUS             equ 6           ; from that port
  DISPLAY_BLANKED       equ 01h
  VERTICAL_RETRACE      equ 08h
TIMED_FRAMES            equ 4
; From the monochrome display's 50 Hz to the VGA's 70, with a tenth to spare.
LEAST_FRAME_HZ          equ 45
GREATEST_FRAME_HZ       equ 77
LEAST_LINES             equ 200
TEXT_MEMORY_BYTES       equ 8000h
ATTRIBUTE_COLUMNS       equ 5

test_video_sync:
        mov dx, [CRTC_PORT_IN_BDA]
        add dx, CRTC_STATUS
        mov ah, VERTICAL_RETRACE
        call await_status_edge
        call start_stopwatch
%rep TIMED_FRAMES
        call await_status_edge
%endrep
        push dx
        mov eax, TIMED_FRAMES * 10
        call rate_per_second
        pop dx
        say "Vertical sync: "
        call print_tenths
        print " Hz"
        sub eax, LEAST_FRAME_HZ * 10
        cmp eax, (GREATEST_FRAME_HZ - LEAST_FRAME_HZ) * 10
        jbe .lines
        fault "No display runs at that rate."
.lines: mov ah, DISPLAY_BLANKED
        mov bp, LEAST_LINES
.line:  call await_status_edge
        dec bp
        jnz .line
        say "Horizontal sync: present"
        ret

; Ends the test unless a bit falls and rises. In: DX = the port, AH = the bit. Changes AL and CX.
await_status_edge:
        xor cx, cx
.high:  in al, dx
        test al, ah
        loopnz .high
        jnz .stuck
        xor cx, cx
.low:   in al, dx
        test al, ah
        loopz .low
        jz .stuck
        ret
.stuck: case ah, VERTICAL_RETRACE, .vertical
        give_up "There is no horizontal sync."
.vertical:
        give_up "There is no vertical sync."

; Each word holds its own address and then the inverse, which finds stuck bits and address lines alike.
test_text_memory:
        mov byte [diag.hides_clock], 1
        mov dx, 0
        call .pass
        jne .end
        not dx
        call .pass
.end:   pushf
        push bx
        xor bx, bx
        mov cx, TEXT_MEMORY_BYTES / 2
        call put_blanks
        call open_test_screen
        pop bx
        popf
        jne report_display_word
        say "All ", %num(TEXT_MEMORY_BYTES / 1024), " KB of the text pages hold their patterns."
        ret

; In: DX = the bits to invert. Out: zero flag clear if the word at BX is wrong.
.pass:  xor bx, bx
.write: mov ax, bx
        xor ax, dx
        call put_character
        cmp bx, TEXT_MEMORY_BYTES
        jb .write
        xor bx, bx
.read:  mov ax, bx
        xor ax, dx
        cmp [gs:bx], ax
        jne .done
        add bx, 2
        cmp bx, TEXT_MEMORY_BYTES
        jb .read
.done:  ret

; In: BX = its offset.
report_display_word:
        fault "Display memory fails in the word at "
        mov ax, gs
        call print_hex_word
        print ":"
        mov ax, bx
        jmp print_hex_word

; Each of the 256 attributes shows its own number: the row is the background and blinking, the column the foreground.
test_attributes:
        mov si, .cell
        jmp show_picture
.cell:  cmp dh, 16
        mov ax, BLANK_CELL
        jae .done
        movzx ax, dl
        mov cl, ATTRIBUTE_COLUMNS
        div cl
        mov cl, ah                      ; the place within the attribute's columns
        mov ah, dh
        shl ah, 4
        or ah, al
        case cl, 2, .digit
        mov al, dh
        case cl, 1, .digit
        mov al, " "
        ret
.digit: add al, "0"
        cmp al, "9"
        jbe .done
        add al, "A" - "9" - 1
.done:  ret

; The whole character set, over and over.
test_characters:
        mov si, .cell
        jmp show_picture
.cell:  mov ax, bx
        shr ax, 1
        mov ah, TEXT_COLOUR
        ret

; Fills the screen, checking that each cell holds both its value and the inverse. Only the user can see the rest.
; In: SI = a routine that gives in AX the cell at BX, which is row DH and column DL, and may change CX.
show_picture:
        mov byte [diag.hides_clock], 1
        call hide_cursor
        xor bx, bx
        xor dx, dx
.cell:  call si
%rep 2
        not ax
        mov [gs:bx], ax
        cmp [gs:bx], ax
        jne .bad
%endrep
        add bx, 2
        inc dl
        cmp dl, SCREEN_COLUMNS
        jb .cell
        mov dl, 0
        inc dh
        cmp dh, SCREEN_ROWS
        jb .cell

        mov bx, cell(GUIDE_ROW, 24)
        mov ah, REVERSE_VIDEO
        put " Does this look right (Y/N)? "
        call read_yes_or_no_key
        case al, KEY_ESCAPE, leave_test
        call open_test_screen
        case al, "y", .done
        fault "The picture looks wrong, though display memory holds it."
.done:  ret
.bad:   call open_test_screen
        jmp report_display_word
