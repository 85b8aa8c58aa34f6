; Access to the RT/CMOS RAM. The flags are kept.

; In: AL = an address. Out: AL = its byte.
read_cmos:
        pushf
        cli
        out_byte CMOS_ADDRESS, al
        in_byte CMOS_DATA
        jmp finish_cmos_access

; In: AL = an address, AH = its new byte.
write_cmos:
        pushf
        cli
        out_byte CMOS_ADDRESS, al
        xchg al, ah
        out_byte CMOS_DATA, al
        xchg al, ah
finish_cmos_access:
        push ax
        mov al, RTC_D
        call park_cmos_address
        pop ax
        popf
        ret

; The manual wants the address left at register D, and every write to it followed by an access to the data.
; In: AL = RTC_D, with or without NMI_MASKED. Changes AL.
park_cmos_address:
        out_byte CMOS_ADDRESS, al
        in_byte CMOS_DATA
        ret

; In: AL = an address. Out: AX = the word there.
read_cmos_word:
        mov ah, al
        call read_cmos
        xchg al, ah
        inc al
        call read_cmos
        xchg al, ah
        ret

; In: AL = an address, AH = the bits to set.
set_cmos_bits:
        push bx
        mov bh, ah
        jmp change_cmos_bits

; In: AL = an address, AH = the bits to clear.
clear_cmos_bits:
        push bx
        mov bh, 0
change_cmos_bits:
        pushf
        push ax
        cli
        mov bl, al
        call read_cmos
        not ah
        and ah, al
        or ah, bh
        mov al, bl
        call write_cmos
        pop ax
        popf
        pop bx
        ret
