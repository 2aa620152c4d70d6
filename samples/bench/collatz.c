#include <stdio.h>

int main(void) {
    int iterations, longest = 0, total = 0;
    if (scanf("%d", &iterations) != 1) return 1;
    for (; iterations > 0; iterations--) {
        for (int start = 1; start <= 100000 - iterations; start++) {
            int steps = 0;
            for (int n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
            if (steps > longest) longest = steps;
            total += steps;
        }
    }
    printf("%d\n%d\n", longest, total);
    return 0;
}
