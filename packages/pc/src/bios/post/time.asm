; The time of day, as POST finds it.

; Each entry: a clock register, and its lowest and highest value in BCD.
clock_limits:
        db RTC_SECONDS, 00h, 59h
        db RTC_MINUTES, 00h, 59h
        db RTC_HOURS, 00h, 23h
        db RTC_DAY, 01h, 31h
        db RTC_MONTH, 01h, 12h
        db RTC_YEAR, 00h, 99h
.end:

; Sets the tick count from the clock, if the clock makes sense.
check_time:
        mov ah, POWER_LOST
        call test_diagnostic
        jnz .invalid
        call wait_for_clock
        jc .invalid
        mov si, clock_limits
.register:
        mov al, [cs:si]
        call read_cmos
        cmp al, [cs:si + 1]
        jb .invalid
        cmp al, [cs:si + 2]
        ja .invalid
        and al, 0Fh
        cmp al, 9
        ja .invalid
        add si, 3
        cmp si, clock_limits.end
        jb .register

        call wait_for_clock
        xor ebx, ebx
        mov al, RTC_HOURS
        call .append
        mov al, RTC_MINUTES
        call .append
        mov al, RTC_SECONDS
        call .append
        mov eax, TICKS_PER_DAY
        mul ebx
        mov ebx, 24 * 60 * 60
        div ebx
        mov [bda.ticks], eax
        ret

; EBX = EBX * 60 + the value of clock register AL.
.append:
        call read_cmos
        aam 16
        aad
        movzx eax, al
        imul ebx, 60
        add ebx, eax
        ret

.invalid:
        mov ah, TIME_INVALID
        call set_diagnostic
        report_invalid_time
        ret
