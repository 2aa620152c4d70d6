#include <stdio.h>

static int digit_sum(int rest) {
    int digits = 0;
    for (; rest > 0; rest /= 10) digits += rest % 10;
    return digits;
}

static int common_divisor(int divisor, int other) {
    while (other != 0) {
        int remainder = divisor % other;
        divisor = other;
        other = remainder;
    }
    return divisor;
}

int main(void) {
    int limit, total = 0;
    if (scanf("%d", &limit) != 1) return 1;
    for (int n = 1; n <= limit; n++) total += common_divisor(n, digit_sum(n));
    printf("%d\n", total);
    return 0;
}
