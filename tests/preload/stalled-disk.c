/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Preloaded into a program, it makes each flush to the disk wait for as long as the file
 * TOCSIN_STALL exists. With TOCSIN_STALL_READS, SQLite's reads wait too. */

#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define POLL_US 2000

static void
wait_until_free (void)
{
  const char *path = getenv ("TOCSIN_STALL");

  while (path != NULL && access (path, F_OK) == 0)
    usleep (POLL_US);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved. */

int
fsync (int fd)
{
  wait_until_free ();
  return (int) syscall (SYS_fsync, fd);
}

int
fdatasync (int fd)
{
  wait_until_free ();
  return (int) syscall (SYS_fdatasync, fd);
}

ssize_t
pread64 (int fd, void *buffer, size_t size, off64_t offset)
{
  if (getenv ("TOCSIN_STALL_READS") != NULL)
    wait_until_free ();
  return syscall (SYS_pread64, fd, buffer, size, offset);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
