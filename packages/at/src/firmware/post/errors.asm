; How POST reports: beeps for what leaves no display, and messages that end in a wait for F1.

FIRST_WAITING_ERROR     equ 9200
BEEP_TICKS              equ 2
BEEP_MS                 equ 150

; In: CL = the beep count, which is also the error's last digit. Needs no stack.
beep_and_halt:
        cli
        checkpoint CHECKPOINT_ERROR + ERROR_REFRESH / 100, cl
        mov si, halt_for_good
; Keeps time by counting instructions, since the timer or refresh may be what failed.
; In: CL = beeps, SI = where to go on. Changes AL, BX and CX.
sound_beeps:
        mov bh, cl
        shl bh, 1
        out_byte TIMER_CONTROL, TIMER2_SQUARE_WAVE
        out_byte TIMER2_COUNT, (TIMER_HZ / BEEP_HZ) & 0FFh
        out_byte TIMER2_COUNT, (TIMER_HZ / BEEP_HZ) >> 8
        mov al, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
.half:  xor al, SPEAKER_ON
        out_byte CONTROL_B, al
        mov bl, BEEP_MS
.ms:    mov cx, LOOPS_PER_MS
        loop $
        dec bl
        jnz .ms
        dec bh
        jnz .half
        jmp si

; message ERROR, IS_FOR_SETUP, "text". The second says whether set-up can mend it.
%macro message 3+
        db %1 - FIRST_WAITING_ERROR, %2, %3, 0
%endmacro

messages:
        message ERROR_KEYBOARD, 0, "The keyboard does not answer, or a key is stuck"
        message ERROR_KEYBOARD_INTERFACE, 0, "The keyboard's clock or data line is stuck"
        message ERROR_BATTERY, SETUP_ADVISED, "The CMOS battery has failed"
        message ERROR_OPTIONS_NOT_SET, SETUP_ADVISED, "The CMOS does not describe this system"
        message ERROR_CMOS_CHECKSUM, SETUP_ADVISED, "The CMOS has a wrong checksum"
        message ERROR_MEMORY_SIZE, SETUP_ADVISED, "The memory size differs from that in the CMOS"
        message ERROR_TIME_NOT_SET, SETUP_ADVISED, "The clock is not set"
        message ERROR_DISPLAY_TYPE, SETUP_ADVISED, "The display differs from that in the CMOS"
        message ERROR_DISPLAY_SWITCH, 0, "The display switch is set for another display"
        message ERROR_KEY_LOCK, 0, "The keyboard is locked: turn the key"
        message ERROR_DISKETTE_CONTROLLER, 0, "The diskette controller does not answer"
        message ERROR_DISK_0_ERROR, SETUP_ADVISED, "Fixed disk C does not work as its type says"
        message ERROR_DISK_1_ERROR, SETUP_ADVISED, "Fixed disk D does not work as its type says"
        message ERROR_DISK_0_FAILURE, SETUP_ADVISED, "Fixed disk C does not answer"
        message ERROR_DISK_1_FAILURE, SETUP_ADVISED, "Fixed disk D does not answer"
        message ERROR_DISK_1_UNDEFINED, SETUP_ADVISED, "Fixed disk D is there, but has no type in the CMOS"
        message ERROR_CACHE, 0, "The cache failed its test, and stays off"
        message ERROR_CMOS_RAM, 0, "The CMOS does not hold what is written to it"
        message ERROR_DMA, 0, "A DMA register does not hold what is written to it"
        message ERROR_MEMORY, 0, "Memory error in the 64 KB at "
.end:

; Shows the errors that have been noted, and tells the POST card.
show_errors:
        mov si, messages
.message:
        cs lodsw
        movzx ecx, al
        btr [pending_errors], cx
        jnc .skip
        or [post_flags], ah
        mov byte [bda.post_failed], 1
        checkpoint CHECKPOINT_ERROR + FIRST_WAITING_ERROR / 100, cl
        lea eax, [ecx + FIRST_WAITING_ERROR]
        call print_decimal
        print " "
        call print_string
        cmp cl, ERROR_MEMORY - FIRST_WAITING_ERROR
        jne .shown
        mov ax, [faulty_block]
        call print_hex_word
        print "0000h"
.shown: call print_new_line
        jmp .next
.skip:  cs lodsb
        test al, al
        jnz .skip
.next:  cmp si, messages.end
        jb .message
        ret

; One beep if all is well, or two and a wait. Someone who has asked for set-up is not kept waiting.
announce_result:
        mov cx, BEEP_TICKS
        test byte [post_flags], HAS_DISPLAY
        jz .beeped                      ; the eight beeps must stay eight
        call beep
        cmp byte [bda.post_failed], 0
        je .done
        call delay_ticks
        call beep
.beeped:
        cmp byte [bda.post_failed], 0
        je .done
        test byte [post_flags], SETUP_WANTED
        jnz .done
        print "Press F1 to continue"
        test byte [post_flags], SETUP_ADVISED
        jz .wait
        print ", or Del for set-up"
.wait:  print ".", CR, LF
        checkpoint CHECKPOINT_WAITING_FOR_F1
.key:   mov ah, READ_KEY
        int 16h
        case ax, KEY_F1, .done
        test byte [post_flags], SETUP_ADVISED
        jz .key
        cmp ah, SCAN_DELETE
        jne .key
        or byte [post_flags], SETUP_WANTED
.done:  ret
