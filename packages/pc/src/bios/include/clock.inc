; The real-time clock's registers.

RTC_SECONDS             equ 00h
RTC_ALARM_SECONDS       equ 01h
RTC_MINUTES             equ 02h
RTC_ALARM_MINUTES       equ 03h
RTC_HOURS               equ 04h
RTC_ALARM_HOURS         equ 05h
RTC_DAY                 equ 07h
RTC_MONTH               equ 08h
RTC_YEAR                equ 09h
RTC_A                   equ 0Ah
  RTC_1024_HZ           equ 26h
  RTC_UPDATING          equ 80h
RTC_B                   equ 0Bh
  RTC_DAYLIGHT_SAVING   equ 01h
  RTC_24_HOUR           equ 02h
  RTC_ALARM             equ 20h         ; the enable here, the flag in register C
  RTC_PERIODIC          equ 40h         ; likewise
  RTC_SET               equ 80h
RTC_C                   equ 0Ch
RTC_D                   equ 0Dh
  RTC_BATTERY_GOOD      equ 80h

; Runs the clock in BCD and 24 hours, with no interrupt enabled or pending. Changes AX.
%macro start_clock 0
        mov ax, RTC_1024_HZ << 8 | RTC_A
        call write_cmos
        mov al, RTC_B
        call read_cmos
        and al, RTC_DAYLIGHT_SAVING
        or al, RTC_24_HOUR
        mov ah, al
        mov al, RTC_B
        call write_cmos
        mov al, RTC_C
        call read_cmos
%endmacro
