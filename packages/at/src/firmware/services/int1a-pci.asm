; INT 1Ah function B1h: the PCI BIOS, version 2.0, for real mode and configuration mechanism 2. There is one bus.
; BH is a bus; BL has a device in bits 7 to 3, and a function.

PCI_SIGNATURE           equ "PCI "
PCI_VERSION             equ 0200h
PCI_MECHANISM_2         equ 02h
PCI_UNSUPPORTED         equ 81h
PCI_BAD_VENDOR          equ 83h
PCI_NOT_FOUND           equ 86h
PCI_BAD_REGISTER        equ 87h

PCI_DEVICES             equ 16          ; all that this mechanism reaches
PCI_FUNCTION_BITS       equ 07h
PCI_ID                  equ 00h
PCI_CLASS               equ 08h         ; above the revision
PCI_HEADER              equ 0Ch
  PCI_MULTIFUNCTION     equ 800000h
NO_VENDOR               equ 0FFFFh
PCI_READ_BYTE           equ 08h         ; then a word and a doubleword; the writes follow

pci_service:
        case al, 01h, .present
        case al, 02h, .find_device
        case al, 03h, .find_class
        sub al, PCI_READ_BYTE
        cmp al, 6
        jb access_configuration
        mov ah, PCI_UNSUPPORTED
        jmp return_status

.present:
        mov edx, PCI_SIGNATURE
        mov [bp + caller.dx], dx
        mov word [bp + caller.bx], PCI_VERSION
        mov byte [bp + caller.cl], 0
        mov byte [bp + caller.al], PCI_MECHANISM_2
        jmp system_success

; In: DX = the vendor, CX = the device, SI = how many matches to pass over. Out: BX.
.find_device:
        mov ah, PCI_BAD_VENDOR
        case dx, NO_VENDOR, return_status
        save eax, ecx
        shl ecx, 16
        mov cx, dx
        mov di, PCI_ID
        jmp .search

; In: ECX = the class, subclass and interface, SI as above. Out: BX.
.find_class:
        save eax, ecx
        shl ecx, 8
        mov di, PCI_CLASS

.search:
        xor bx, bx
.function:
        push di
        mov di, PCI_ID
        call read_configuration
        pop di
        case ax, NO_VENDOR, .absent
        call read_configuration
        case di, PCI_ID, .compare
        mov al, 0
.compare:
        cmp eax, ecx
        jne .next
        sub si, 1
        jc .found
.next:  test bl, PCI_FUNCTION_BITS
        jnz .step
        push di
        mov di, PCI_HEADER
        call read_configuration
        pop di
        test eax, PCI_MULTIFUNCTION
        jnz .step
.absent:
        test bl, PCI_FUNCTION_BITS
        jnz .step
        or bl, PCI_FUNCTION_BITS
.step:  inc bl
        cmp bl, PCI_DEVICES << 3
        jb .function
        restore eax, ecx
        mov ah, PCI_NOT_FOUND
        jmp return_status
.found: restore eax, ecx
        mov [bp + caller.bx], bx
        jmp system_success

; Functions 08h to 0Dh. In: AL = the function less 8, BX, DI = the register. CL, CX or ECX is the value.
access_configuration:
        aam 3                           ; AH = 1 for a write; AL = 0, 1 or 2 for the width
        mov si, ax
        mov dx, 0FF00h
        cmp al, 1
        jb .check
        lea dx, [esi + esi - 1]
        mov dh, 0FFh
.check: mov ah, PCI_BAD_REGISTER
        test di, dx
        jnz return_status

        push eax
        test si, 100h
        jnz .write
        call read_configuration
        test si, 2
        jz .narrow
        mov ecx, eax
.narrow:
        mov [bp + caller.cl], al
        test si, si
        jz .done
        mov [bp + caller.ch], ah
        jmp .done

.write: call open_configuration
        jc .done
        mov eax, ecx
        test si, 2
        jnz .dword
        test si, 1
        jnz .word
        out dx, al
        jmp .close
.word:  out dx, ax
        jmp .close
.dword: out dx, eax
.close: out_byte PCI_SPACE_ENABLE, 0
.done:  pop eax
        jmp system_success

; In: BX, DI = a register. Out: EAX = its doubleword, shifted to put it lowest; ones where no device is. Changes DX.
read_configuration:
        call open_configuration
        sbb eax, eax
        jc .done
        and dl, ~3
        in eax, dx
        push ax
        out_byte PCI_SPACE_ENABLE, 0
        pop ax
        push cx
        imul cx, di, 8
        shr eax, cl                     ; the processor takes the count modulo 32
        pop cx
.done:  ret

; In: BX, DI = a register. Out: DX = its port; carry if the mechanism cannot reach the device. Changes AL.
open_configuration:
        cmp bl, PCI_DEVICES << 3
        cmc
        jc .done
        out_byte PCI_FORWARD, bh
        mov al, bl
        and al, PCI_FUNCTION_BITS
        shl al, 1
        or al, PCI_KEY
        out_byte PCI_SPACE_ENABLE, al
        mov dx, di
        mov dh, bl
        shr dh, 3
        or dh, PCI_SPACE >> 8
.done:  ret
