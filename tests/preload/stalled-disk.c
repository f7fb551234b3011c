/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Preloaded into a program, it makes each flush to the disk wait for as long as the file
 * TOCSIN_STALL exists. */

#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define POLL_US 2000

static int
flush_when_free (long call, int fd)
{
  const char *path = getenv ("TOCSIN_STALL");

  while (path != NULL && access (path, F_OK) == 0)
    usleep (POLL_US);

  return (int) syscall (call, fd);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved. */

int
fsync (int fd)
{
  return flush_when_free (SYS_fsync, fd);
}

int
fdatasync (int fd)
{
  return flush_when_free (SYS_fdatasync, fd);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
