; What the two 486 boards share: the processor's cache, whose macros need no stack and change EAX, and shadow RAM.

        cpu 486

CR0_CACHE_OFF           equ 60000000h   ; CD and NW
I486_CACHE_KB           equ 8
LOOPS_PER_MS            equ 4700        ; of LOOP, at 33 MHz

%macro i486_cache_on 0
        mov eax, cr0
        and eax, ~CR0_CACHE_OFF
        mov cr0, eax
%endmacro

%macro i486_cache_off 0
        mov eax, cr0
        or eax, CR0_CACHE_OFF
        mov cr0, eax
        wbinvd
%endmacro

; A reset turns it off. This keeps AH, and changes BX.
%macro i486_restore_cache 0
        out_byte CMOS_ADDRESS, NMI_MASKED | CMOS_SPEED
        in_byte CMOS_DATA
        test al, CACHE_IS_ON
        jz %%done
        mov bx, ax
        i486_cache_on
        mov ax, bx
%%done:
%endmacro

; copy_to_shadow SEGMENT, BYTES. While reads come from the ROM and writes go to the RAM. Changes CX, SI, DI and ES.
%macro copy_to_shadow 2
        load_segment es, %1
        xor si, si
        xor di, di
        mov cx, %2 / 4
        es rep movsd
%endmacro

; Out: AL = CMOS_OPTIONS, or the defaults if the CMOS cannot be trusted.
read_options:
        mov al, CMOS_OPTIONS
        call read_cmos
        call test_configuration
        jz .done
        mov al, 0
.done:  ret

ask_for_video_shadow:
        mov byte [new_cmos + CMOS_OPTIONS], 0
        ask_yes_or_no "Run the video ROM from shadow RAM"
        jz .done
        mov byte [new_cmos + CMOS_OPTIONS], NO_VIDEO_SHADOW
.done:  ret

show_video_shadow:
        print "Video ROM:        "
        test byte [new_cmos + CMOS_OPTIONS], NO_VIDEO_SHADOW
        jnz .on_card
        print "in shadow RAM", CR, LF
        ret
.on_card:
        print "on its card", CR, LF
        ret
