; INT 05h: copies the text on the screen to the first printer.

VIDEO_SET_CURSOR        equ 02h
VIDEO_GET_CURSOR        equ 03h
VIDEO_READ_CHARACTER    equ 08h
VIDEO_GET_MODE          equ 0Fh
VIDEO_LAST_ROW          equ 84h         ; in the data area

PRINT_SCREEN_DONE       equ 00h
PRINT_SCREEN_BUSY       equ 01h
PRINT_SCREEN_FAILED     equ 0FFh

print_screen:
        enter_service
        case byte [bda.print_screen_state], PRINT_SCREEN_BUSY, leave_service
        mov byte [bda.print_screen_state], PRINT_SCREEN_BUSY
        sti
        mov ah, VIDEO_GET_MODE
        int 10h
        mov bl, ah                      ; columns; BH is the page
        mov ah, VIDEO_GET_CURSOR
        int 10h
        push dx

        xor dx, dx
.cell:  mov ah, VIDEO_SET_CURSOR
        int 10h
        mov ah, VIDEO_READ_CHARACTER
        int 10h
        test al, al
        jnz .print
        mov al, " "
.print: call .send
        jnz .failed
        inc dl
        cmp dl, bl
        jb .cell
        mov al, CR
        call .send
        mov al, LF
        call .send
        jnz .failed
        mov dl, 0
        inc dh
        cmp dh, [VIDEO_LAST_ROW]
        jbe .cell
        mov cl, PRINT_SCREEN_DONE
        jmp .finish

.failed:
        mov cl, PRINT_SCREEN_FAILED
.finish:
        pop dx
        mov ah, VIDEO_SET_CURSOR
        int 10h
        mov [bda.print_screen_state], cl
        jmp leave_service

; In: AL. Out: zero flag clear if it was not printed.
.send:  push dx
        xor dx, dx
        mov ah, PRINTER_TIMED_OUT
        case word [bda.printer_ports], 0, .sent
        mov ah, PRINTER_WRITE
        int 17h
.sent:  pop dx
        test ah, PRINTER_TIMED_OUT | PRINTER_ERROR | PRINTER_NO_PAPER
        ret
