#include <stdio.h>

static int data[4000001];

static void exchange(int *x, int *y) {
    int held = *x;
    *x = *y;
    *y = held;
}

static void sort(int *a, int low, int high) {
    int i = low, j = high, pivot = a[(low + high) / 2];
    do {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) exchange(&a[i++], &a[j--]);
    } while (i <= j);
    if (low < j) sort(a, low, j);
    if (i < high) sort(a, i, high);
}

int main(void) {
    int n, seed = 0, check = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++) data[i] = seed = (seed * 1021 + 1) % 2000003;
    sort(data, 1, n);
    for (int i = 1; i <= n; i++) check = (check * 31 + data[i]) % 1000003;
    printf("%d\n", check);
    return 0;
}
