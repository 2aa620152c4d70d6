#include <stdio.h>

enum { MOST = 800 };
static int a[MOST][MOST], b[MOST][MOST], c[MOST][MOST];

int main(void) {
    int n, check = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            a[i][j] = (i + 2 * j) % 7;
            b[i][j] = (3 * i + j) % 5;
        }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            int sum = 0;
            for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) check = (check * 31 + c[i][j]) % 1000003;
    printf("%d\n", check);
    return 0;
}
