/* For LD_PRELOAD: makes allocation number FAIL_ALLOCATION fail, and says so on stderr. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static long doomed;
static atomic_long made;

/* It runs after the other libraries have started, whose allocations are not ours to check. */
__attribute__((constructor)) static void read_setting(void)
{
    const char *number = getenv("FAIL_ALLOCATION");
    doomed = number ? strtol(number, NULL, 10) : 0;
}

static bool fails(const void *caller)
{
    /* liquid checks none of its allocations; the tests under a memory cap cover those. */
    Dl_info place;
    if (!doomed || (dladdr(caller, &place) && strstr(place.dli_fname, "libliquid")) ||
        ++made != doomed) {
        return false;
    }
    static const char note[] = "(an allocation was refused)\n";
    const bool said = write(STDERR_FILENO, note, sizeof note - 1) > 0;
    errno = ENOMEM;
    return said;
}

void *malloc(size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

void *realloc(void *old, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_realloc(old, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_memalign(alignment, size);
}

int posix_memalign(void **memory, size_t alignment, size_t size)
{
    *memory = fails(__builtin_return_address(0)) ? NULL : __libc_memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}
