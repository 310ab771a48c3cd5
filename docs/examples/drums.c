/* A game with a common bug: it reads the pad just once, while a drum sample plays. */
#include <nes.h>

#define REGISTER(address) (*(volatile unsigned char *)(address))

unsigned char buttons, player_x;

void read_pad(void)
{
    unsigned char bit;

    REGISTER(0x4016) = 1;
    REGISTER(0x4016) = 0;
    for (bit = 0; bit < 8; ++bit) {
        buttons = buttons << 1 | (REGISTER(0x4016) & 1);
    }
}

void start_drums(void)
{
    REGISTER(0x4010) = 0x4F; /* Loop, at the highest rate. */
    REGISTER(0x4012) = 0;
    REGISTER(0x4013) = 0xFF;
    REGISTER(0x4015) = 0x10;
}

void main(void)
{
    for (;;) {
        waitvsync();
        read_pad();
        if (buttons & 0x10) { /* Start */
            start_drums();
        }
        if (buttons & 0x01) { /* Right */
            ++player_x;
        }
    }
}
