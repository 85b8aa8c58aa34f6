; Uses every part of the machine in turn, and writes to port E9h between the parts. A boot diskette of 1.44 MB.
; What it prints follows from arithmetic alone.
        cpu 386
        org 7C00h

BUFFER  equ 1000h
TABLES  equ 20000h
CARD    equ 300000h                     ; on the memory card

%macro MARK 0
        out 0E9h, al
%endmacro

        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, 7C00h
        cld
        mov ax, 0202h
        mov bx, 7E00h
        mov cx, 2
        xor dx, dx
        int 13h
        jmp 0:tour

; Fills 1 KB with the words 1 to 512, which add up to 20100h.
fill:   mov di, BUFFER
        xor ax, ax
.next:  inc ax
        stosw
        cmp ax, 512
        jne .next
        ret

; Writes two sectors at CX on drive DL, reads them back and prints their sum.
round_trip:
        call fill
        mov bx, BUFFER
        mov ax, 0302h
        int 13h
        MARK
        mov bx, BUFFER + 1024
        mov ax, 0202h
        int 13h
sum:    mov si, BUFFER + 1024
        mov cx, 512
        xor ebx, ebx
        xor eax, eax
.next:  lodsw
        add ebx, eax
        mov word [si - 2], 0
        loop .next
; Prints the low five digits of EBX on the screen, the serial port and the printer.
show:   mov cx, 5
        rol ebx, 12
.digit: rol ebx, 4
        mov al, bl
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        call put
        loop .digit
        mov al, ' '
        call put
        MARK
        ret

put:    pushad
        xor dx, dx
        push ax
        mov ah, 0Eh
        int 10h
        pop ax
        push ax
        mov ah, 1
        int 14h
        pop ax
        mov ah, 0
        int 17h
        popad
        ret

        times 510-($-$$) db 0
        dw 0AA55h

tour:   mov ax, 00E3h                   ; 9600 baud
        xor dx, dx
        int 14h
        MARK

        mov di, BUFFER                  ; format cylinder 3
        mov eax, 02010003h
.id:    stosd
        add eax, 10000h
        cmp di, BUFFER + 18 * 4
        jne .id
        mov ax, 0512h
        mov bx, BUFFER
        mov cx, 0301h
        int 13h
        MARK
        mov cx, 0305h
        xor dx, dx
        call round_trip

        mov cx, 0007h
        mov dx, 0080h
        call round_trip

        mov si, in_video                ; a repeated instruction that is fetched on the channel
        push 0BC00h
        pop es
        xor di, di
        mov cx, in_video.end - in_video
        rep movsb
        push ds
        pop es
        call fill
        MARK
        call 0BC00h:0
        call sum

        cli                             ; paging, and the memory card
        mov al, 2
        out 92h, al
        push TABLES >> 4
        pop es
        xor di, di
        mov eax, TABLES + 1003h
        stosd
        mov di, 1000h
        mov eax, 3
.page:  stosd
        add eax, 1000h
        cmp di, 2000h
        jne .page
        mov eax, TABLES
        mov cr3, eax
        lgdt [gdt]
        mov eax, cr0
        or eax, 80000001h
        mov cr0, eax
        push 8
        pop es
        MARK
        xor ebx, ebx
        mov ecx, 1000
.touch: movzx edi, cl
        shl edi, 12
        add [es:edi + CARD], ecx
        mov [es:edi + CARD + 4], ecx
        add ebx, [es:edi + CARD + 4]    ; 1 to 1000 add up to 7A314h
        loop .touch
        MARK
        and eax, 7FFFFFFEh
        mov cr0, eax
        push ds
        pop es
        sti
        call show

        fninit                          ; the root of the sum of the first 3000 odd numbers is BB8h
        fldz
        mov dword [BUFFER], 1
        mov cx, 3000
.odd:   fiadd dword [BUFFER]
        add dword [BUFFER], 2
        loop .odd
        MARK
        fsqrt
        fistp dword [BUFFER]
        mov ebx, [BUFFER]
        call show

        mov dx, 2FBh                    ; the Dual Async card sends to itself
        mov al, 80h
        out dx, al
        mov dl, 0F8h
        mov ax, 12
        out dx, ax
        mov dl, 0FBh
        mov ax, 1003h
        out dx, ax
        mov dl, 0F8h
        mov al, 5Ah
        out dx, al
        MARK
        mov dl, 0FDh
.wait:  in al, dx
        test al, 1
        jz .wait
        MARK
        mov dl, 0F8h
        in al, dx
        movzx ebx, al
        call show

        mov ah, 86h                     ; the real-time clock's interrupt
        xor cx, cx
        mov dx, 20000
        int 15h
        MARK

        mov cx, 2                       ; two keys
.key:   mov ah, 0
        int 16h
        call put
        loop .key
        MARK
        cli
        hlt

in_video:
        mov bp, 4
.again: mov esi, BUFFER
        mov edi, BUFFER + 1024
        mov ecx, 256
        a32 es rep movsd
        MARK
        dec bp
        jnz .again
        retf
.end:

gdt:    dw 15
        dd gdt
        dw 0
        dq 00CF93000000FFFFh

        times 1474560-($-$$) db 0
