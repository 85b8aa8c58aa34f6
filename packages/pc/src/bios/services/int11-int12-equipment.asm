; INT 11h: the equipment word. INT 12h: the KB of base memory that programs may use.

%macro return_data_word 1
        push ds
        load_segment ds, BDA_SEGMENT
        mov ax, [%1]
        pop ds
        iret
%endmacro

equipment_service:
        return_data_word bda.equipment

memory_size_service:
        return_data_word bda.base_kb
