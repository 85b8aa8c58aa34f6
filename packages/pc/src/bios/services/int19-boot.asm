; INT 19h: boots from drive A, or else from the first fixed disk. INT 18h: there is nothing to boot.

BOOT_ADDRESS            equ 7C00h
BOOT_SIGNATURE_OFFSET   equ 510
BOOT_SIGNATURE          equ 0AA55h
BOOT_TRIES              equ 3
BLANK_WORDS             equ 10

boot:
        cli
        cld
        xor ax, ax
        mov ss, ax
        mov sp, STACK_TOP
        mov ds, ax
        mov es, ax
        mov word [4 * DISKETTE_TABLE_VECTOR], diskette_table_1440
        mov [4 * DISKETTE_TABLE_VECTOR + 2], cs
        sti

        ; Early diskettes have no signature, so any sector will do that does not start with one word repeated.
        mov dl, 0
        call read_boot_sector
        jc .fixed_disk
        mov di, BOOT_ADDRESS
        mov ax, [di]
        mov cx, BLANK_WORDS
        repe scasw
        jne .run

.fixed_disk:
        mov dl, FIRST_FIXED_DISK
        call read_boot_sector
        jc .nothing
        case word [BOOT_ADDRESS + BOOT_SIGNATURE_OFFSET], BOOT_SIGNATURE, .run
.nothing:
        int 18h
        jmp nothing_to_boot

.run:   mov bl, dl
        checkpoint CHECKPOINT_BOOTING, bl
        movzx edx, bl
        ; Boot sectors that were tried only in emulators count on zeros in the upper halves.
        widen ax, bx, cx, si, di, bp, sp
        jmp 0:BOOT_ADDRESS

; In: DL = the drive, ES = 0. Changes AX, BX, CX, DH and SI.
read_boot_sector:
        mov si, BOOT_TRIES
.try:   mov ax, DISK_READ << 8 | 1
        mov bx, BOOT_ADDRESS
        mov cx, 1
        mov dh, 0
        int 13h
        jnc .done
        case ah, STATUS_TIMEOUT, .failed
        mov ah, DISK_RESET
        int 13h
        dec si
        jnz .try
.failed:
        stc
.done:  ret

nothing_to_boot:
        cld
        sti
        print "Nothing to boot. Insert a diskette and press F1.", CR, LF
        checkpoint CHECKPOINT_NOTHING_TO_BOOT
        call wait_for_f1
        int 19h
