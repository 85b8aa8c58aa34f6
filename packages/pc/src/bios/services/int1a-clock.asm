; INT 1Ah: the tick count and the real-time clock. Times and dates are in BCD.

UPDATE_LIMIT_NAPS       equ 10

; rtc_to_caller REGISTER, FIELD and caller_to_rtc REGISTER, FIELD. They change AX.
%macro rtc_to_caller 2
        mov al, %1
        call read_cmos
        mov [bp + caller.%2], al
%endmacro

%macro caller_to_rtc 2
        mov al, %1
        mov ah, [bp + caller.%2]
        call write_cmos
%endmacro

clock_service:
        enter_service
        case ah, 00h, .read_ticks
        case ah, 01h, .set_ticks
        case ah, 02h, .read_time
        case ah, 03h, .set_time
        case ah, 04h, .read_date
        case ah, 05h, .set_date
        case ah, 06h, .set_alarm
        case ah, 07h, .cancel_alarm
        board_int1a_cases
        jmp return_failure

; Out: CX:DX = ticks since midnight; AL = 1 if midnight has passed since the last call.
.read_ticks:
        sti                             ; lets a tick in for a caller that polls with interrupts off
        nop
        cli
        mov al, [bda.passed_midnight]
        mov [bp + caller.al], al
        mov dx, [bda.ticks]
        mov cx, [bda.ticks + 2]
        mov [bp + caller.dx], dx
        mov [bp + caller.cx], cx
.set_ticks:
        mov [bda.ticks], dx
        mov [bda.ticks + 2], cx
        mov byte [bda.passed_midnight], 0
        jmp return_success

; CH = hours, CL = minutes, DH = seconds, DL = 1 for daylight saving.
.read_time:
        call wait_for_clock
        jc return_failure
        rtc_to_caller RTC_HOURS, ch
        rtc_to_caller RTC_MINUTES, cl
        rtc_to_caller RTC_SECONDS, dh
        rtc_to_caller RTC_B, dl
        and byte [bp + caller.dl], RTC_DAYLIGHT_SAVING
        jmp return_success

.set_time:
        call .hold_clock
        caller_to_rtc RTC_HOURS, ch
        caller_to_rtc RTC_MINUTES, cl
        caller_to_rtc RTC_SECONDS, dh
        mov ax, RTC_DAYLIGHT_SAVING << 8 | RTC_B
        call clear_cmos_bits
        and ah, dl
        call set_cmos_bits
        jmp .release_clock

; CH = century, CL = year, DH = month, DL = day.
.read_date:
        call wait_for_clock
        jc return_failure
        rtc_to_caller CMOS_CENTURY, ch
        rtc_to_caller RTC_YEAR, cl
        rtc_to_caller RTC_MONTH, dh
        rtc_to_caller RTC_DAY, dl
        jmp return_success

.set_date:
        call .hold_clock
        caller_to_rtc CMOS_CENTURY, ch
        caller_to_rtc RTC_YEAR, cl
        caller_to_rtc RTC_MONTH, dh
        caller_to_rtc RTC_DAY, dl
.release_clock:
        mov ax, RTC_SET << 8 | RTC_B
        call clear_cmos_bits
        jmp return_success

.hold_clock:
        mov ax, RTC_SET << 8 | RTC_B
        jmp set_cmos_bits

; In: CH, CL and DH = when to call INT 4Ah, every day. Out: carry if an alarm is already set.
.set_alarm:
        mov al, RTC_B
        call read_cmos
        test al, RTC_ALARM
        jnz return_failure
        caller_to_rtc RTC_ALARM_HOURS, ch
        caller_to_rtc RTC_ALARM_MINUTES, cl
        caller_to_rtc RTC_ALARM_SECONDS, dh
        mov al, RTC_C                   ; forgets a match from before
        call read_cmos
        mov ax, RTC_ALARM << 8 | RTC_B
        call set_cmos_bits
        mov ax, IRQ_CLOCK | IRQ_CASCADE
        call unmask_irqs
        jmp return_success

.cancel_alarm:
        mov ax, RTC_ALARM << 8 | RTC_B
        call clear_cmos_bits
        jmp return_success

; Waits out an update, after which the time is steady for 244 us. Out: carry if the update never ends.
wait_for_clock:
        push ax
        push cx
        mov cx, UPDATE_LIMIT_NAPS
.poll:  mov al, RTC_A
        call read_cmos
        test al, RTC_UPDATING
        jz .done
        call nap
        loop .poll
        stc
.done:  pop cx
        pop ax
        ret
