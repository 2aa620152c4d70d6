#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
};

static struct node *build(int depth) {
    struct node *t = malloc(sizeof *t);
    if (!t) exit(1);
    t->left = depth > 0 ? build(depth - 1) : NULL;
    t->right = depth > 0 ? build(depth - 1) : NULL;
    return t;
}

static int count(const struct node *t) { return t ? 1 + count(t->left) + count(t->right) : 0; }

static void release(struct node *t) {
    if (!t) return;
    release(t->left);
    release(t->right);
    free(t);
}

int main(void) {
    int iterations, total = 0;
    if (scanf("%d", &iterations) != 1) return 1;
    for (; iterations > 0; iterations--) {
        struct node *root = build(14);
        total += count(root);
        release(root);
    }
    printf("%d\n", total);
    return 0;
}
