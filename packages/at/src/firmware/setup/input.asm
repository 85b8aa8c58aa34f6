; Questions and answers, a line at a time.

; Set-up's data lies above the BIOS data area, at these offsets from DS.
input_line              equ 200h
MAX_INPUT               equ 12
KEY_BACKSPACE           equ 08h
LOWER_CASE              equ 20h
VIDEO_SET_MODE          equ 00h
VIDEO_GET_MODE          equ 0Fh

clear_screen:
        pusha
        mov ah, VIDEO_GET_MODE
        int 10h
        mov ah, VIDEO_SET_MODE
        int 10h
        popa
        ret

; Reads and shows keys up to Enter. Out: SI = the text, ended by zero; zero flag set if it is empty; carry if Esc
; ended it. Changes AX.
read_line:
        mov si, input_line
.key:   mov ah, READ_KEY
        int 16h
        case al, CR, .end
        case al, KEY_ESCAPE, .end
        case al, KEY_BACKSPACE, .erase
        cmp al, " "
        jle .key
        cmp si, input_line + MAX_INPUT
        jae .key
        mov [si], al
        inc si
        call print_character
        jmp .key
.erase: case si, input_line, .key
        dec si
        print KEY_BACKSPACE, " ", KEY_BACKSPACE
        jmp .key
.end:   call print_new_line
        mov byte [si], 0
        mov si, input_line
        case al, KEY_ESCAPE, .escape
        cmp byte [si], 0
        ret
.escape:
        test si, si
        stc
        ret

; Out: AL = the line's one letter in lower case; zero for an empty line, and FFh for any other. Changes AH and SI.
read_letter:
        call read_line
; In: SI and the flags, as read_line leaves them.
letter_of_line:
        mov al, 0FFh
        jc .done
        mov al, 0
        jz .done
        mov al, [si]
        or al, LOWER_CASE
        cmp byte [si + 1], 0
        je .done
        mov al, 0FFh
.done:  ret

; ask_yes_or_no "question". Asks until it has an answer. Out: zero flag set for yes. Changes AX and SI.
%macro ask_yes_or_no 1+
%%ask:  print %1, " (Y/N)? "
        call read_letter
        case al, "y", %%done
        cmp al, "n"
        jne %%ask
        test al, al
%%done:
%endmacro

; Takes a decimal number and the character after it from the line.
; In: SI; BX and CX = the least and greatest value; DL = the character. Out: AX, SI; carry if it is not so.
parse_number:
        push dx
        xor ax, ax
        cmp [si], dl
        je .bad
.digit: mov dh, [si]
        inc si
        case dh, dl, .end
        sub dh, "0"
        cmp dh, 9
        ja .bad
        imul ax, 10
        jo .bad
        add al, dh
        adc ah, 0
        jmp .digit
.end:   cmp ax, bx
        jb .done
        cmp cx, ax
        jmp .done
.bad:   stc
.done:  pop dx
        ret

; take_number LEAST, GREATEST, NEXT_CHARACTER, IF_BAD. Out: AX. Changes BX, CX, DL and SI.
%macro take_number 4
        mov bx, %1
        mov cx, %2
        mov dl, %3
        call parse_number
        jc %4
%endmacro

; ask_number "question", LEAST, GREATEST. Asks until it has an answer. Out: AX. Changes BX, CX, DL and SI.
%macro ask_number 3
%%ask:  print %1, " (", %num(%2), "-", %num(%3), ")? "
        call read_line
        jc %%ask
        take_number %2, %3, 0, %%ask
%endmacro

; In: AX.
print_number:
        push eax
        movzx eax, ax
        call print_decimal
        pop eax
        ret

; Prints a number against the right of a field. In: AX, CL = the field's width.
print_padded:
        pusha
        mov bx, 10
.digit: dec cl
        xor dx, dx
        div bx
        test ax, ax
        jnz .digit
.space: dec cl
        js .number
        print " "
        jmp .space
.number:
        popa
        jmp print_number

; In: AL, in BCD or in hex.
print_two_digits:
        rol al, 4
        call print_digit
        rol al, 4
        jmp print_digit
