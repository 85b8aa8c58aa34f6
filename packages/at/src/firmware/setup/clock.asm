; Set-up's questions for the date and the time.

FIRST_YEAR              equ 1980
LAST_YEAR               equ 2099
FEBRUARY                equ 2

month_days:
        db 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31

; In: AL, below 100. Out: AL in BCD. Changes AH.
to_bcd:
        aam
        aad 16
        ret

ask_for_date:
        mov ah, 04h
        int 1Ah
        print "The date is "
        mov al, dh
        call print_two_digits
        print "-"
        mov al, dl
        call print_two_digits
        print "-"
        mov ax, cx
        call print_hex_word
        call print_new_line
.ask:   print "New date (MM-DD-YYYY)? "
        call read_line
        jc .ask
        jz .done
        take_number 1, 12, "-", .bad
        mov di, ax
        take_number 1, 31, "-", .bad
        mov bp, ax
        take_number FIRST_YEAR, LAST_YEAR, 0, .bad
        movzx dx, byte [cs:month_days + di - 1]
        cmp di, FEBRUARY
        jne .check
        test al, 3
        jnz .check
        inc dx
.check: cmp bp, dx
        ja .bad

        mov bl, 100
        div bl
        mov cl, ah
        call to_bcd
        mov ch, al
        mov al, cl
        call to_bcd
        mov cl, al
        mov ax, di
        call to_bcd
        mov dh, al
        mov ax, bp
        call to_bcd
        mov dl, al
        mov ah, 05h
        int 1Ah
.done:  ret
.bad:   print "That is no date from ", %num(FIRST_YEAR), " to ", %num(LAST_YEAR), ".", CR, LF
        jmp .ask

ask_for_time:
        mov ah, 02h
        int 1Ah
        print "The time is "
        mov al, ch
        call print_two_digits
        print ":"
        mov al, cl
        call print_two_digits
        print ":"
        mov al, dh
        call print_two_digits
        call print_new_line
.ask:   print "New time (HH:MM:SS)? "
        call read_line
        jc .ask
        jz .done
        take_number 0, 23, ":", .bad
        call to_bcd
        mov di, ax
        take_number 0, 59, ":", .bad
        call to_bcd
        mov bp, ax
        take_number 0, 59, 0, .bad
        call to_bcd
        mov dh, al
        mov dl, 0
        mov cx, bp
        mov ax, di
        mov ch, al
        mov ah, 03h
        int 1Ah
.done:  ret
.bad:   print "That is no time of day.", CR, LF
        jmp .ask
