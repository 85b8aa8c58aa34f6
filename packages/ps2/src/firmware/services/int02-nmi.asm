; INT 02h: the non-maskable interrupt. Says what raised it, and stops the machine.

nmi:
        enter_service
        in_byte CONTROL_A
        test al, WATCHDOG_FIRED
        jnz .watchdog
        in_byte ARBITRATION
        test al, BUS_TIMEOUT
        jnz .bus_timeout
        mov ah, al
        in_byte CONTROL_B
        test al, PARITY_CHECK
        jnz .parity
        test al, CHANNEL_CHECK
        jnz .channel_check

        ; Nothing is wrong, or a program has dealt with it. An NMI stops arbitration, so start that again.
        and ah, PROCESSOR_CYCLES_ON
        out_byte ARBITRATION, ah
        jmp leave_service

.watchdog:
        call print_new_line
        show_error 112, "The watchdog timer ran out"
        jmp announce_halt

.bus_timeout:
        call print_new_line
        show_error 113, "Bus time-out at arbitration level "
        and eax, ARBITRATION_LEVEL
        call print_decimal
        jmp announce_halt

.parity:
        call print_new_line
        show_error 110, "Parity error in system-board memory"
        jmp announce_halt

.channel_check:
        call print_new_line
        show_error 111, "Channel check"
        out_byte BOARD_SETUP, BOARD_ENABLED
        mov cl, 1
.slot:  call select_slot
        in_byte POS5
        mov ah, al
        out_byte SLOT_SETUP, NO_SLOT
        test ah, NO_CHANNEL_CHECK
        jnz .next
        print " from slot "
        movzx eax, cl
        call print_decimal
.next:  inc cl
        cmp cl, SLOT_COUNT
        jbe .slot
        jmp announce_halt
