; INT 02h: the non-maskable interrupt. Says what raised it, and stops the machine. If nothing did, it returns.

nmi:
        enter_service
        in_byte CONTROL_B
        test al, PARITY_CHECK
        jnz .parity
        test al, CHANNEL_CHECK
        jnz .channel_check
        board_nmi_cases
        jmp leave_service

.parity:
        call print_new_line
        show_error ERROR_PARITY_CHECK, "Parity error in the board's memory"
        jmp announce_halt

.channel_check:
        call print_new_line
        show_error ERROR_CHANNEL_CHECK, "A card has raised I/O channel check"
        jmp announce_halt
