#include <stdio.h>

enum { SIZE = 200000 };
static int is_composite[SIZE + 1];

int main(void) {
    int rounds, count = 0;
    if (scanf("%d", &rounds) != 1) return 1;
    for (; rounds > 0; rounds--) {
        for (int i = 2; i <= SIZE; i++) is_composite[i] = 0;
        for (int i = 2; i <= SIZE; i++) {
            if (is_composite[i]) continue;
            count++;
            for (int j = i + i; j <= SIZE; j += i) is_composite[j] = 1;
        }
    }
    printf("%d\n", count);
    return 0;
}
