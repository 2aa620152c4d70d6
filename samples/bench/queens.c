#include <stdio.h>

static int n, solutions, column[16], rising[32], falling[32];

static void position(int row) {
    if (row == n) {
        solutions++;
        return;
    }
    for (int c = 0; c < n; c++) {
        if (column[c] || rising[row + c] || falling[row - c + n]) continue;
        column[c] = rising[row + c] = falling[row - c + n] = 1;
        position(row + 1);
        column[c] = rising[row + c] = falling[row - c + n] = 0;
    }
}

int main(void) {
    if (scanf("%d", &n) != 1) return 1;
    position(0);
    printf("%d\n", solutions);
    return 0;
}
