#include <stdio.h>

int main(void) {
    int steps, seed = 0, a = 0, b = 0, code[64];
    if (scanf("%d", &steps) != 1) return 1;
    for (int pc = 0; pc < 64; pc++) {
        seed = (seed * 1103 + 12345) % 65536;
        code[pc] = seed / 256 % 8;
    }
    for (int pc = 0; steps > 0; steps--) {
        switch (code[pc]) {
        case 0: a += b; break;
        case 1: b += 7; break;
        case 2: a %= 8191; break;
        case 3: b = a + 1; break;
        case 4: a += 3; break;
        case 5: b %= 1021; break;
        case 6: if (a > b) a -= b; break;
        case 7: a += pc; break;
        }
        if (++pc == 64) pc = 0;
    }
    printf("%d\n%d\n", a, b);
    return 0;
}
