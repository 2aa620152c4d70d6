#include <stdio.h>

static int discs, source, target, spare, moves, sum;

static void move(void) {
    if (discs > 0) {
        int from = source, to = target, via = spare;
        discs--;
        target = via, spare = to;
        move();
        moves++;
        sum += from * 3 + to;
        source = via, target = to, spare = from;
        move();
        discs++;
    }
}

int main(void) {
    if (scanf("%d", &discs) != 1) return 1;
    source = 0, target = 1, spare = 2;
    move();
    printf("%d\n%d\n", moves, sum);
    return 0;
}
