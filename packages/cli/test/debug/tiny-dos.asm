; Just enough of DOS to load programs as it does. It obeys DEVICE= and INSTALL= in CONFIG.SYS, and has INT 21h functions
; 09h, 31h, 4Bh and 4Ch. Files lie in the root of a 1.44 MB diskette, each in one piece.
        cpu 386
KERNEL          equ 0070h
FIRST_FREE      equ 1234h
MEMORY_TOP      equ 9000h
ROOT_SECTOR     equ 19
DATA_SECTOR     equ 33

        section boot start=0 vstart=7C00h
        jmp near .load
        times 3Eh-($-$$) db 0
.load:  push KERNEL
        pop es
        xor bx, bx
        mov ax, 0203h                   ; the first three clusters
        mov cx, 16
        mov dx, 0100h
        int 13h
        jmp KERNEL:start
        times 510-($-$$) db 0
        dw 0AA55h

        section kernel start=512 vstart=0
start:  xor ax, ax
        mov ss, ax
        mov sp, 7C00h
        mov word [ss:4*21h], dos
        mov [ss:4*21h+2], cs
        sti
        push cs
        pop ds
        mov dx, config_name
        mov ax, KERNEL + 100h
        call read_file
        mov si, 1000h
.line:  push cs
        pop ds
        push cs
        pop es
        mov bp, si
.equals: lodsb
        test al, al
        jz .done
        cmp al, ' '
        ja .letter
        mov bp, si
.letter: cmp al, '='
        jne .equals
        mov dx, si
.end:   lodsb
        cmp al, ' '
        ja .end
        mov byte [si-1], 0
        push si
        mov bx, free
        mov ax, 4B00h
        cmp byte [ds:bp], 'D'
        jne .exec
        mov al, 3
        int 21h
        jc .next
        call start_driver
        jmp .next
.exec:  int 21h
.next:  pop si
        jmp .line
.done:  mov dx, prompt
        mov ah, 9
        int 21h
.idle:  hlt
        jmp .idle

start_driver:
        mov ds, [cs:free]
        mov bx, request
        push word [8]
        push word [6]
        mov [cs:entry+2], ds
        pop word [cs:entry]
        call far [cs:entry]
        pop word [cs:entry]
        call far [cs:entry]
        mov ax, [cs:request+14]
        shr ax, 4
        add ax, [cs:request+16]
        inc ax
        mov [cs:free], ax
        ret

dos:    sti
        cmp ah, 4Bh
        je exec
        cmp ah, 4Ch
        je exit
        cmp ah, 31h
        je stay
        pusha
        mov si, dx
.print: lodsb
        cmp al, '$'
        je .printed
        mov ah, 0Eh
        xor bx, bx
        int 10h
        jmp .print
.printed: popa
        iret

stay:   add [cs:free], dx
exit:   lss sp, [cs:stack]
        clc
        retf 2

exec:   cmp al, 3
        jne .program
        mov ax, [es:bx]
        call read_file
        retf 2
.program:
        mov [cs:stack], sp
        mov bp, [cs:free]
        lea ax, [bp+10h]
        call read_file
        jnc .found
        retf 2
.found: mov ds, bp
        mov word [0], 20CDh
        mov word [2], MEMORY_TOP
        cmp word [100h], 'MZ'
        je .exe
        mov es, bp
        mov ss, bp
        xor sp, sp
        push bp
        push 100h
        retf
.exe:   mov dx, ax                      ; no relocations: the image only moves down over its header
        mov bx, [100h+16h]
        add bx, dx
        push bx
        push word [100h+14h]
        add ax, [100h+8]
        mov ds, ax
        mov es, dx
        xor si, si
        xor di, di
        mov cx, 1000h
        rep movsb
        mov ds, bp
        mov es, bp
        retf

; Reads the file whose name is at DS:DX to segment AX, or sets the carry.
read_file:
        pusha
        push ds
        push es
        mov bp, ax
        push cs
        pop es
        mov di, name
        mov cx, 11
        mov al, ' '
        rep stosb
        mov si, dx
.stem:  mov di, name
.char:  lodsb
        cmp al, '\'
        je .stem
        cmp al, '.'
        jne .plain
        mov di, name+8
        jmp .char
.plain: stosb
        test al, al
        jnz .char
        push cs
        pop ds
        mov ax, ROOT_SECTOR
        mov bx, 800h
        call read_sector
.entry: mov si, name
        mov di, bx
        mov cx, 11
        repe cmpsb
        je .read
        add bx, 32
        cmp bx, 0A00h
        jb .entry
        stc
        jmp .done
.read:  mov ax, [bx+26]
        add ax, DATA_SECTOR-2
        mov cx, [bx+28]
        shr cx, 9
        inc cx
        mov es, bp
        xor bx, bx
.more:  call read_sector
        inc ax
        add bh, 2
        loop .more
        clc
.done:  pop es
        pop ds
        popa
        ret

read_sector:
        pusha
        mov cl, 18
        div cl
        mov cl, ah
        inc cl
        xor dx, dx
        shr al, 1
        adc dh, 0
        mov ch, al
        mov ax, 0201h
        int 13h
        popa
        ret

config_name: db 'CONFIG.SYS', 0
prompt: db 'A:\>$'
name:   times 12 db 0
free:   dw FIRST_FREE, 0
stack:  dw 0, 0
entry:  dw 0, 0
request: db 23, 0, 0
        times 20 db 0
