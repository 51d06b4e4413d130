/* Choices made by a string of bytes. When the bytes run out, their hash goes on. */
#ifndef CHOICES_H
#define CHOICES_H

#include <stddef.h>
#include <stdint.h>

typedef struct choices {
    const uint8_t *bytes;
    size_t left;
    uint64_t hash;
} choices;

/* A number below `count`, which is at most 256. */
static int choose(choices *c, int count) {
    const uint8_t byte = (uint8_t)(c->left ? *c->bytes++ : c->hash >> 56);
    c->left -= c->left > 0;
    c->hash = (c->hash ^ c->hash >> 29) * UINT64_C(0xBF58476D1CE4E5B9) + byte + 1;
    return byte % count;
}

#define CHOOSE_FROM(c, array) (array)[choose(c, (int)(sizeof(array) / sizeof *(array)))]

#endif
