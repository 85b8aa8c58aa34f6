; INT 15h function D8h: the EISA configuration, for real mode. The forms for 32-bit code, with AL from 80h, are refused.

EISA_BAD_SLOT           equ 80h
EISA_BAD_FUNCTION       equ 81h
EISA_CORRUPT            equ 82h
EISA_EMPTY_SLOT         equ 83h
EISA_FULL               equ 85h

eisa_service:
        case al, 00h, .read_slot
        case al, 01h, .read_function
        case al, 02h, .clear
        case al, 03h, .write
        case al, 04h, .read_id
        jmp unsupported

; In: CL = a slot. Out: AL = its flags, BX = the utility's version, CX = the file's checksum, DH = how many functions,
; DL = what they have between them, SI:DI = the ID.
.read_slot:
        call .find
        jc return_status
        push bx
        add bx, ax
        sub bx, 2
        call load_word
        mov [bp + caller.cx], ax
        pop bx
        call load_word
        mov [bp + caller.di], ax
        call load_word
        mov [bp + caller.si], ax
        call load_byte
        mov [bp + caller.al], al
        load_field utility_version
        mov [bp + caller.bx], ax
        mov ch, 0
        mov dl, 0
.function:
        call find_function
        jc .counted
        call load_byte
        mov ah, 0
        add bx, ax
        call load_byte
        or dl, al
        inc ch
        jnz .function
.counted:
        and dl, ~FUNCTION_DISABLED
        mov dh, ch
        mov [bp + caller.dx], dx
        jmp system_success

; In: CL = a slot, CH = a function, DS:SI = 320 bytes for it.
.read_function:
        call .find
        jc return_status
        mov es, [bp + caller.ds]
        mov di, si
        call expand_function
        jnc system_success
        mov ah, EISA_BAD_FUNCTION
        jmp return_status

; In: BX = the utility's version.
.clear: mov dx, bx
        mov al, FILLED_BY_UTILITY
        call clear_store
        jmp system_success

; In: DS:SI = the record of the next slot, CX = its length, zero if the slot is empty.
.write: call check_store
        mov ah, EISA_CORRUPT
        jnz return_status
        jcxz .append
        cmp cx, slot_record_size + 4
        jb unsupported
.append:
        mov es, [bp + caller.ds]
        call append_record
        jnc system_success
        mov ah, EISA_FULL
        jmp return_status

; In: CL = a slot. Out: SI:DI = the ID of the card that is there.
.read_id:
        mov ah, EISA_BAD_SLOT
        cmp cl, LAST_PHYSICAL_SLOT
        ja return_status
        push eax
        call read_slot_id
        mov di, ax
        rol eax, 16
        mov si, ax
        pop eax
        mov ah, EISA_EMPTY_SLOT
        bt di, 7
        jc return_status
        mov [bp + caller.di], di
        mov [bp + caller.si], si
        jmp system_success

; Out: as find_record, or carry and a status in AH.
.find:  mov ah, EISA_BAD_SLOT
        cmp cl, MAX_LOGICAL_SLOTS
        jae .failed
        call check_store
        mov ah, EISA_CORRUPT
        jnz .failed
        call find_record
        jnz .found
        mov ah, EISA_EMPTY_SLOT
        mov bx, store.slots
        call load_byte
        cmp cl, al
        jb .failed
        cmp cl, LAST_PHYSICAL_SLOT
        jbe .failed
        mov ah, EISA_BAD_SLOT
.failed:
        stc
.found: ret
