; The power-on password: up to seven scan codes in the CMOS, ended by zero. Once it has been typed, the 8042 gets a
; copy for its keyboard lock, and the CMOS bytes are locked until the power goes off.

PASSWORD_TRIES          equ 3

ask_for_password:
        in_byte CONTROL_A
        test al, PASSWORD_LOCK
        jnz .done
        mov ah, POWER_LOST
        call test_diagnostic
        jnz .done
        mov al, CMOS_PASSWORD
        call read_cmos
        test al, al
        jle .done                       ; none, or not a make code

        mov cx, PASSWORD_TRIES
.ask:   print "Password: "
        checkpoint CHECKPOINT_PASSWORD
        call read_password
        jz .accepted
        print "wrong", CR, LF
        loop .ask
        jmp halt_for_good

.accepted:
        print "OK", CR, LF
        mov al, KBC_LOAD_SECURITY
        call write_8042_command
        xor bx, bx
.copy:  call password_code
        call write_8042_data
        inc bx
        test al, al
        jnz .copy
        in_byte CONTROL_A
        or al, PASSWORD_LOCK
        out_byte CONTROL_A, al
.done:  ret

; In: BX = an index. Out: AL = that scan code of the password, or zero past its end.
password_code:
        xor al, al
        cmp bx, PASSWORD_LENGTH
        jae .done
        lea ax, [bx + CMOS_PASSWORD]
        call read_cmos
.done:  ret

; Reads keys up to Enter. Out: zero flag set if they were the password. Changes AX, BX and DX.
read_password:
        xor bx, bx
        xor dl, dl                      ; collects the differences
.key:   mov ah, READ_KEY
        int 16h
        cmp al, CR
        je .enter
        mov dh, ah
        call password_code
        xor al, dh
        or dl, al
        inc bx
        jmp .key
.enter: call password_code
        or dl, al
        ret
