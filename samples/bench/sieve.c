#include <stdio.h>

enum { SIZE = 200000 };
static int is_composite[SIZE + 1];

int main(void) {
    int iterations, count = 0;
    if (scanf("%d", &iterations) != 1) return 1;
    for (; iterations > 0; iterations--) {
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
