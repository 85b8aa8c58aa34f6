; A test's questions and messages, which scroll between the heading and the last two rows.

; say "text". On a new line.
%macro say 1+
        call start_line
        print %1
%endmacro

; fault "text". Says it, and counts an error.
%macro fault 1+
        inc dword [diag.errors]
        say %1
%endmacro

; give_up "text". Likewise, and ends the test.
%macro give_up 1+
        fault %1
        jmp end_test
%endmacro

; ask "question", LEAST, GREATEST, DEFAULT. Out: AX. Changes BX, CX, DX and SI.
%macro ask 4
        mov ax, %4
        mov bx, %2
        mov cx, %3
        mov si, %%text
        call ask_value
        jmp %%done
%%text: db %1, 0
%%done:
%endmacro

; confirm "question". Enter alone is no. Out: zero flag set for yes. Changes AX and SI.
%macro confirm 1
%%ask:  say %1, " (Y/N) [N]? "
        call read_choice
        case al, "y", %%done
        case al, "n", %%no
        test al, al
        jnz %%ask
%%no:   cmp al, "y"
%%done:
%endmacro

start_line:
        pushad
        mov ah, VIDEO_GET_CURSOR
        mov bh, 0
        int 10h
        case dl, 0, .empty
        inc dh
.empty: cmp dh, LAST_DIALOGUE_ROW
        jbe .move
        mov ax, VIDEO_SCROLL_UP << 8 | 1
        mov bh, TEXT_COLOUR
        mov cx, FIRST_DIALOGUE_ROW << 8
        mov dx, LAST_DIALOGUE_ROW << 8 | SCREEN_COLUMNS - 1
        int 10h
        mov dh, LAST_DIALOGUE_ROW
.move:  mov dl, 1
        call move_cursor
        popad
        ret

; As read_line, but does not return from Esc.
read_answer:
        call read_line
        jc escape_question
        ret

; As read_letter, likewise.
read_choice:
        call read_answer
        jmp letter_of_line

escape_question:
        mov sp, [diag.escape_sp]
        jmp [diag.escape_to]

; In: CS:SI = the question; BX and CX = the least and greatest answer; AX = the default, which is brought within them.
; Out: AX. Changes DX.
ask_value:
        cmp ax, bx
        jae .not_below
        mov ax, bx
.not_below:
        cmp ax, cx
        jbe .ask
        mov ax, cx
.ask:   save si, ax
        call start_line
        call print_string
        print " ("
        mov ax, bx
        call print_number
        print "-"
        mov ax, cx
        call print_number
        print ") ["
        pop ax
        push ax
        call print_number
        print "]? "
        call read_answer
        jz .default
        mov dl, 0
        call parse_number
        jnc .given
        restore si, ax
        jmp .ask
.given: restore si, dx
        ret
.default:
        restore si, ax
        ret

; In: BL = the first drive's letter, CX = how many drives there are, 1 or 2. Out: DI and diag.unit. Changes AX and SI.
ask_for_unit:
        say "Drive ("
        mov al, bl
        call print_character
        case cx, 1, .default
        print "/"
        inc al
        call print_character
.default:
        print ") ["
        mov al, bl
        call print_character
        print "]? "
        call read_choice
        xor di, di
        case al, 0, .done
        sub al, LOWER_CASE
        sub al, bl
        movzx di, al
        cmp di, cx
        jae ask_for_unit
.done:  mov [diag.unit], di
        ret

; Ends a warning, and returns only if the user accepts it. Changes AX and SI.
accept_loss:
        confirm "Destroy that data"
        jnz leave_test
        ret

; Changes AX and SI.
await_enter:
        print ", then press Enter. "
        jmp read_answer

; Esc is no. Out: zero flag set for yes. Changes AX.
read_yes_or_no_key:
        mov ah, READ_KEY
        int 16h
        case al, KEY_ESCAPE, .done
        or al, LOWER_CASE
        case al, "n", .done
        cmp al, "y"
        jne read_yes_or_no_key
.done:  cmp al, "y"
        ret

; Drops the keys that wait, and stops the test at Esc. Changes AX.
stop_if_escape:
        mov ax, [bda.key_head]
        case ax, [bda.key_tail], .done
        mov ah, ENHANCED_FUNCTION | READ_KEY
        int 16h
        case al, KEY_ESCAPE, stop_test
        jmp stop_if_escape
.done:  ret

; In: EAX = tenths.
print_tenths:
        pushad
        xor edx, edx
        mov ecx, 10
        div ecx
        call print_decimal
        print "."
        mov al, dl
        call print_digit
        popad
        ret
