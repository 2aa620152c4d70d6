#include <stdio.h>

enum { CAPACITY = 10000 };
static int seed, best[CAPACITY + 1];

static int random_up_to(int range) {
    seed = (seed * 1103 + 12345) % 65536;
    return seed % range + 1;
}

int main(void) {
    int items;
    if (scanf("%d", &items) != 1) return 1;
    for (int item = 1; item <= items; item++) {
        int weight = random_up_to(500), worth = random_up_to(1000);
        for (int room = CAPACITY; room >= weight; room--)
            if (best[room - weight] + worth > best[room]) best[room] = best[room - weight] + worth;
    }
    printf("%d\n", best[CAPACITY]);
    return 0;
}
