#include <stdio.h>

int main(void) {
    int rounds, longest = 0, total = 0;
    if (scanf("%d", &rounds) != 1) return 1;
    for (; rounds > 0; rounds--) {
        for (int start = 1; start <= 100000 - rounds; start++) {
            int steps = 0;
            for (int n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
            if (steps > longest) longest = steps;
            total += steps;
        }
    }
    printf("%d\n%d\n", longest, total);
    return 0;
}
