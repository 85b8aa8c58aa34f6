; INT 11h: the equipment word. INT 12h: the KB of base memory that programs may use.

equipment_service:
        enter_service
        mov ax, [bda.equipment]
        jmp return_ax

memory_size_service:
        enter_service
        mov ax, [bda.base_kb]
        jmp return_ax
