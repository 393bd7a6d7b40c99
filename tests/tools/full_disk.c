/* Preloaded, makes the disk look full: while the file named by $FULL_DISK exists, a process can
 * write only as many more bytes to regular files as that file is long. */
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool is_full(int fd, size_t size) {
    static atomic_long written;
    const char *flag = getenv("FULL_DISK");
    struct stat room;
    struct stat file;
    int before = errno;
    bool full = fd > STDERR_FILENO && flag && stat(flag, &room) == 0 && fstat(fd, &file) == 0 &&
                S_ISREG(file.st_mode) &&
                atomic_fetch_add(&written, (long)size) + (long)size > room.st_size;
    errno = full ? ENOSPC : before;
    return full;
}

/* Their own names, as the C library's header declares the real ones. */
ssize_t full_write(int fd, const void *bytes, size_t size) __asm__("write");
ssize_t full_pwrite(int fd, const void *bytes, size_t size, off_t offset) __asm__("pwrite");
ssize_t full_pwrite64(int fd, const void *bytes, size_t size, off_t offset) __asm__("pwrite64");

ssize_t full_write(int fd, const void *bytes, size_t size) {
    return is_full(fd, size) ? -1 : syscall(SYS_write, fd, bytes, size);
}

ssize_t full_pwrite(int fd, const void *bytes, size_t size, off_t offset) {
    return is_full(fd, size) ? -1 : syscall(SYS_pwrite64, fd, bytes, size, offset);
}

ssize_t full_pwrite64(int fd, const void *bytes, size_t size, off_t offset) {
    return full_pwrite(fd, bytes, size, offset);
}
