; INT 15h: system services. A function that this machine lacks, such as E801h or E820h, gives carry and AH = 86h.

KEYBOARD_INTERCEPT      equ 4Fh
SYSTEM_REQUEST_KEY      equ 85h
DEVICE_BUSY             equ 90h
INTERRUPT_COMPLETE      equ 91h
  DEVICE_DISKETTE       equ 01h
  DEVICE_KEYBOARD       equ 02h
UNSUPPORTED             equ 86h
FLAGS_ABOVE_BP          equ 6

system_service:
        case ah, 89h, switch_to_protected_mode
        ; Hooks for operating systems. Left alone they do nothing, and give the AH and the carry that IBM's do.
        case ah, DEVICE_BUSY, .without_carry
        case ah, INTERRUPT_COMPLETE, .without_carry
        case ah, KEYBOARD_INTERCEPT, .no_intercept
        case ah, 80h, .with_carry       ; device open
        case ah, 81h, .with_carry       ; device close
        case ah, 82h, .with_carry       ; program end
        case ah, SYSTEM_REQUEST_KEY, .with_carry

        enter_service
        case ah, 84h, joystick_service
        case ah, 83h, event_wait
        case ah, 86h, wait_service
        case ah, 87h, move_block
        case ah, 88h, extended_memory_size
        case ah, 0C0h, .configuration
%if HAS_MOUSE_PORT
        case ah, 0C1h, .ebda_segment
        case ah, 0C2h, mouse_service
%endif
        board_int15_cases
        jmp unsupported

.no_intercept:
        mov ah, UNSUPPORTED
.with_carry:
        push bp
        mov bp, sp
        or byte [bp + FLAGS_ABOVE_BP], FLAG_CARRY
        pop bp
        iret
.without_carry:
        push bp
        mov bp, sp
        and byte [bp + FLAGS_ABOVE_BP], ~FLAG_CARRY
        pop bp
        iret

.configuration:
        mov [bp + caller.es], cs
        mov word [bp + caller.bx], configuration_table
        jmp system_success

%if HAS_MOUSE_PORT
.ebda_segment:
        mov ax, [bda.ebda_segment]
        mov [bp + caller.es], ax
        jmp return_success
%endif

system_success:
        mov ah, 0
        jmp return_status
unsupported:
        mov ah, UNSUPPORTED
        jmp return_status
