; Access to the RT/CMOS RAM. The flags are kept.

; The manual wants the address left at register D, and every write to it followed by an access to the data.
; park_cmos_address RTC_D, with or without NMI_MASKED. Changes AL.
%macro park_cmos_address 1
        out_byte CMOS_ADDRESS, %1
        in_byte CMOS_DATA
%endmacro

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
        park_cmos_address RTC_D
        pop ax
        popf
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
        out_byte CMOS_ADDRESS, al
        in_byte CMOS_DATA
        not ah
        and ah, al
        or ah, bh
        out_byte CMOS_ADDRESS, bl
        out_byte CMOS_DATA, ah
        park_cmos_address RTC_D
        pop ax
        popf
        pop bx
        ret
