/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Preloaded into a program, it shifts the clocks by the seconds in three files of the folder
 * TOCSIN_CLOCK: "wall" is a step of the wall clock, "slept" a suspend, and "passed" moves them all.
 */

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static long
read_shift (const char *name)
{
  const char *folder = getenv ("TOCSIN_CLOCK");
  char path[PATH_MAX];
  char target[32] = "";

  /* A symbolic link changes at once, and is read without allocating. */
  if (folder == NULL || snprintf (path, sizeof path, "%s/%s", folder, name) < 0
      || readlink (path, target, sizeof target - 1) < 0)
    return 0;

  return strtol (target, NULL, 10);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved. */

int
clock_gettime (clockid_t clock, struct timespec *time)
{
  int result = (int) syscall (SYS_clock_gettime, clock, time);

  time->tv_sec += read_shift ("passed");
  if (clock == CLOCK_REALTIME)
    time->tv_sec += read_shift ("wall");
  if (clock == CLOCK_REALTIME || clock == CLOCK_BOOTTIME)
    time->tv_sec += read_shift ("slept");

  return result;
}

int
gettimeofday (struct timeval *time, void *zone)
{
  struct timespec now = { 0 };

  clock_gettime (CLOCK_REALTIME, &now);
  *time = (struct timeval){ now.tv_sec, now.tv_nsec / 1000 };
  return 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
