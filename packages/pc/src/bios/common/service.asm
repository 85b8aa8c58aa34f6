; The exits of a handler that began with enter_service.

; Returns AH, with carry set unless it is zero.
return_status:
        mov [bp + caller.ah], ah
        test ah, ah
        jz return_success
return_failure:
        or byte [bp + caller.flags], FLAG_CARRY
        jmp leave_service

; Returns carry as it is now.
return_carry:
        jc return_failure
return_success:
        and byte [bp + caller.flags], ~FLAG_CARRY
        jmp leave_service

return_ax:
        mov [bp + caller.ax], ax
leave_service:
        popa
        pop es
        pop ds
        iret
