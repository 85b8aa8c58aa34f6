; Waits. They halt the processor between interrupts, so a waiting machine costs an emulator nothing.

NAPS_PER_SECOND         equ 1024
REFRESHES_PER_NAP       equ 65
; A program may have taken INT 70h and not pass it on, and then nothing says that the nap is over.
MAX_NAP_WAKES           equ 8

; Sleeps until the clock's next periodic interrupt, at most 976 us. The flags are kept.
nap:
        pushf
        save ax, cx
        cli
        call read_irqs_in_service
        test al, IRQ_TIMER | IRQ_KEYBOARD | IRQ_CASCADE
        jnz .count_refreshes
        test byte [bda.wait_state], WAIT_ACTIVE
        jnz .share_wait
        mov al, RTC_B
        call read_cmos
        test al, RTC_PERIODIC
        jnz .count_refreshes

        mov dword [bda.wait_flag_address], BDA_SEGMENT << 16 | bda.nap_flag
        mov dword [bda.wait_microseconds], 0
        call run_wait
        mov cx, MAX_NAP_WAKES
.sleep: sleep
        test byte [bda.wait_state], WAIT_ACTIVE
        loopnz .sleep
        jz .done
        call stop_wait
.done:  restore ax, cx
        popf
        ret

; INT 15h function 83h has the periodic interrupt running already.
.share_wait:
        sleep
        jmp .done

; The periodic interrupt is a program's own, or the caller is a handler that holds it back.
.count_refreshes:
        mov cx, REFRESHES_PER_NAP
        call wait_refreshes
        jmp .done

; Needs no interrupt. In: CX = refresh cycles of 15 us, of which the first may come at once. Changes AX and CX.
wait_refreshes:
        in_byte CONTROL_B
        and al, REFRESH_TOGGLE
        cmp al, ah
        je wait_refreshes
        mov ah, al
        loop wait_refreshes
        ret

; In: CX = about how many milliseconds. Changes CX.
delay_ms:
        inc cx                          ; the first nap may end at once
.nap:   call nap
        loop .nap
        ret

; For POST's long waits, which would cost the channel thousands of cycles as naps.
; In: CX = timer ticks, of which the first may come at once.
delay_ticks:
        save ax, cx
        mov ax, IRQ_TIMER               ; an option ROM may have masked it
        call unmask_irqs
        mov al, 0                       ; no flag, so the time always runs out
        call wait_for_flag
        restore ax, cx
        ret

; Sleeps until an interrupt handler sets a flag.
; In: BX = a byte in the data area, AL = the flag, CX = the limit in timer ticks. Out: carry if time ran out.
; Changes AH and CX.
wait_for_flag:
        pushf
        cli
.tick:  mov ah, [bda.ticks]
.test:  test [bx], al
        jnz .set
        sleep
        cmp ah, [bda.ticks]
        je .test
        loop .tick
        popf
        stc
        ret
.set:   popf
        clc
        ret

; Polls a port until some bits are all set.
; In: DX = the port, AH = the bits, BL = the limit in seconds. Out: AL = the last value; carry if time ran out.
; Changes BL and CX.
wait_for_port:
        mov cx, 1
.poll:  in al, dx
        push ax
        not al
        test al, ah
        pop ax
        jz .done
        call nap
        loop .poll
        mov cx, NAPS_PER_SECOND
        sub bl, 1
        jnc .poll
.done:  ret
