; The tests that run before there is a stack: the processor, the ROM, the timers, refresh and the first 64 KB.
; A failure here can only beep.

BLOCK_BYTES             equ 10000h
TEST_PATTERN            equ 5AA5C33Ch
ARITHMETIC_FLAGS        equ 0D5h        ; SF, ZF, AF, PF and CF, as LAHF gives them
TIMER_RATE_GENERATOR    equ 34h         ; with the counter's number in bits 7 and 6
TIMER_TEST_COUNT        equ 200
CHANGES_WANTED          equ 4
POLLS                   equ 1000
FIRST_IRQ_VECTOR        equ 08h
HIGH_IRQ_VECTOR         equ 70h

; call_without_stack ROUTINE. The routine returns with JMP SP.
%macro call_without_stack 1
        mov sp, %%back
        jmp %1
%%back:
%endmacro

; fail_unless CONDITION, ERROR
%macro fail_unless 2
        j%+1 %%passed
        mov cl, %2 % 100
        jmp beep_and_halt
%%passed:
%endmacro

test_before_memory:
        mov ebx, TEST_PATTERN
.registers:
        mov ecx, ebx
        mov edx, ecx
        mov esi, edx
        mov edi, esi
        mov ebp, edi
        mov esp, ebp
        post_code 01h
        mov eax, TEST_PATTERN
        case eax, ebx, .compare
        not eax
.compare:
  %macro compare_with_eax 1-*
    %rep %0
        cmp eax, %1
        jne .processor_result
      %rotate 1
    %endrep
  %endmacro
        compare_with_eax ebx, ecx, edx, esi, edi, ebp, esp
        xor ebx, -1
        js .registers
        mov ah, ARITHMETIC_FLAGS
        sahf
        lahf
        mov al, ah
        mov ah, 0
        sahf
        lahf
        and ax, ARITHMETIC_FLAGS * 101h
        cmp ax, ARITHMETIC_FLAGS
.processor_result:
        fail_unless e, ERROR_PROCESSOR
        post_code 02h

        xor si, si
        xor bx, bx
.sum:   cs lodsd
        add bl, al
        add bl, ah
        shr eax, 16
        add bl, al
        add bl, ah
        test si, si
        jnz .sum
        test bl, bl
        fail_unless z, ERROR_ROM_CHECKSUM
        post_code 03h

        ; At a restart a card may still be moving data.
        out_byte DMA_LOW_MASTER_CLEAR, al
        out_byte DMA_HIGH_MASTER_CLEAR, al
        mov ax, cs
        mov ss, ax
        mov esp, .return_address        ; a stack in ROM serves a routine that pushes nothing
        mov bx, FIRST_IRQ_VECTOR << 8 | HIGH_IRQ_VECTOR
        jmp initialize_interrupt_controllers
.return_address:
        dw .controllers_ready
.controllers_ready:
        post_code 04h
        out_byte CMOS_ADDRESS, NMI_MASKED | RTC_B
        in_byte CMOS_DATA
        and al, RTC_DAYLIGHT_SAVING | RTC_24_HOUR
        out_byte CMOS_DATA, al
        post_code 05h

        post_code 06h
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF | TIMER2_GATE
        mov dx, TIMER2_COUNT
        mov bl, TIMER_TEST_COUNT
        call_without_stack test_counter
        setnz ah
        mov bp, ax                      ; its failure is shown once there is a display
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
        post_code 07h
        post_code 08h
        mov dx, TIMER1_COUNT
        mov bl, REFRESH_COUNT
        call_without_stack test_counter
        fail_unless z, ERROR_TIMER
        post_code 09h
        mov dx, TIMER0_COUNT
        mov bl, TIMER_TEST_COUNT
        call_without_stack test_counter
        fail_unless z, ERROR_TIMER
        mov cx, POLLS
.request:
        in_byte PIC1_COMMAND
        test al, IRQ_TIMER
        loopz .request
        fail_unless nz, ERROR_TIMER
        out_byte TIMER_CONTROL, TIMER0_SQUARE_WAVE
        out_byte TIMER0_COUNT, 0        ; 65536: 18.2 ticks a second
        out_byte TIMER0_COUNT, al
        post_code 0Ah

        in_byte CONTROL_B
        test al, PARITY_CHECK
        fail_unless z, ERROR_PARITY_CIRCUIT
        post_code 0Bh

        post_code 0Ch
        mov bl, CHANGES_WANTED
        mov cx, POLLS
.toggled:
        mov ah, al
.refresh:
        in_byte CONTROL_B
        and al, REFRESH_TOGGLE
        cmp al, ah
        loope .refresh
        test cx, cx
        fail_unless nz, ERROR_REFRESH
        dec bl
        jnz .toggled
        post_code 0Dh
        post_code 0Eh

        checkpoint CHECKPOINT_BASE_MEMORY
        post_code 10h
        xor ax, ax
        mov es, ax
        mov ss, ax
        mov ax, BDA_SEGMENT
        mov ds, ax
        mov bx, bp
        mov bl, 0
        in_byte KBC_STATUS
        test al, KBC_SYSTEM_FLAG
        jz .address_lines
        cmp word [bda.reset_flag], WARM_START
        jne .address_lines
        mov bl, WARM_POST | SKIP_MEMORY_TEST

.address_lines:
        mov byte [es:0], 0
        mov di, 1
.line:  mov byte [es:di], 0FFh
        cmp byte [es:0], 0
        jne .memory_result
        shl di, 1
        jnz .line
        post_code 11h

        mov esi, TEST_PATTERN
.pattern:
        mov eax, esi
        mov cx, BLOCK_BYTES / 4
        rep stosd
        out_byte CONTROL_B, CHANNEL_CHECK_OFF
        mov eax, esi
        mov cx, BLOCK_BYTES / 4
        repe scasd
        jne .memory_result
        xor esi, -1
        js .pattern
        xor eax, eax
        mov cx, BLOCK_BYTES / 4
        rep stosd
.memory_result:
        fail_unless z, ERROR_FIRST_64_KB
        in_byte CONTROL_B
        test al, PARITY_CHECK
        fail_unless z, ERROR_PARITY_CIRCUIT
        out_byte CONTROL_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF
        post_code 12h

        mov esp, STACK_TOP
        test bl, WARM_POST
        jz post_with_memory
        mov word [bda.reset_flag], WARM_START   ; option ROMs look for it
        jmp post_with_memory

; Starts a counter of the 8254 and watches it count.
; In: DX = its port, BL = the count. Out: zero flag set if it runs. Changes AX, BX, CX and SI.
test_counter:
        mov bh, dl
        shl bh, 6                       ; its latch command
        mov al, bh
        or al, TIMER_RATE_GENERATOR
        out_byte TIMER_CONTROL, al
        mov al, bl
        out dx, al
        mov al, 0
        out dx, al
        mov bl, CHANGES_WANTED
        mov cx, POLLS
.read:  out_byte TIMER_CONTROL, bh
        in al, dx
        mov ah, al
        in al, dx
        xchg ax, si
        case ax, si, .same
        dec bl
        jz .done
.same:  loop .read
        test bl, bl
.done:  jmp sp
