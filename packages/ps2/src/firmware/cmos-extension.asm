; Access to the 2 KB CMOS extension.

; In: BX = an address in the extension. Out: AL = its byte.
read_extension:
        out_byte EXTENSION_ADDRESS_LOW, bl
        out_byte EXTENSION_ADDRESS_HIGH, bh
        in_byte EXTENSION_DATA
        ret

; In: BX = an address in the extension. Out: AX = the word there.
read_extension_word:
        inc bx
        call read_extension
        mov ah, al
        dec bx
        jmp read_extension
