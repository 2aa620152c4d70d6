/* Rust's standard library takes its random numbers from bcryptprimitives.dll, which Wine 8 lacks.
   This stands in for it in the tests. Windows has the real one. */

#include <stddef.h>

/* RtlGenRandom, by the name that it is exported under. */
unsigned char SystemFunction036(void *bytes, unsigned length);

int ProcessPrng(unsigned char *bytes, size_t length) {
    return SystemFunction036(bytes, (unsigned)length);
}
