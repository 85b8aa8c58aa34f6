; The Hello Card's option ROM. It finds its port, tests the latch there, and says so.
        cpu 386
        db 55h, 0AAh, 1
        jmp start

%include "../common/print.inc"
%include "../common/find-card.inc"
%include "../common/which-bus.inc"

CARD_ID         equ 6A10h
PORT_BITS       equ 06h
ROM_BITS        equ 18h
FIRST_PORT      equ 300h
LAST_PORT       equ 330h
GREETING        equ 512                 ; card.ts puts the text after this block

start:  pusha
        call is_micro_channel
        jz .probe

        mov bx, CARD_ID
        mov cl, 0
.search:
        call find_card
        jc .done
        mov dx, ax                      ; with several cards, ours is the one whose ROM this is
        and dx, ROM_BITS
        shl dx, 7
        add dx, 0C800h
        mov si, cs
        cmp dx, si
        jne .search
        and ax, PORT_BITS
        shl ax, 3
        add ax, FIRST_PORT
        mov dx, ax
        jmp .test

        ; Jumpers cannot be read. Look for a byte and its complement, and write to no other card.
.probe: mov dx, FIRST_PORT
.next:  in ax, dx
        xor al, ah
        inc al
        jz .test
        add dx, 10h
        cmp dx, LAST_PORT
        jbe .next
        PRINT "No answer from the card at any port", 13, 10
        jmp .done

.test:  mov al, 5Ah
        out dx, al
        inc dx
        in al, dx
        dec dx
        cmp al, 0A5h
        je .works
        PRINT "No answer from the card"
        jmp .port
.works: mov si, GREETING
        cld
.letter:
        cs lodsb
        test al, al
        jz .port
        call print_character
        jmp .letter
.port:  PRINT " at port "
        mov ax, dx
        call print_hex
        PRINT "h", 13, 10
.done:  popa
        retf

        times GREETING-($-$$) db 0
