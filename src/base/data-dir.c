/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/data-dir.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#include "base/error.h"

struct _TcDataDir
{
  int lock_fd;
};

TcDataDir *
tc_data_dir_claim (const char *path, GError **error)
{
  struct stat status;
  TcDataDir *self;
  int fd = -1;

  /* The folder itself is the lock, which takes no room and no right to write. */
  if (g_mkdir_with_parents (path, 0700) == 0)
    fd = g_open (path, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);

  if (fd < 0)
    {
      g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("The data folder %s cannot be used: %s."),
                   path, g_strerror (errno));
      return NULL;
    }

  if (flock (fd, LOCK_EX | LOCK_NB) != 0)
    {
      if (errno == EWOULDBLOCK)
        g_set_error (error, TC_ERROR, TC_ERROR_IN_USE,
                     _ ("The data folder %s is already in use by another running Tocsin. Close "
                        "that one, or give this one a data-dir of its own."),
                     path);
      else
        g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                     _ ("The data folder %s cannot be locked: %s."), path, g_strerror (errno));
      close (fd);
      return NULL;
    }

  /* An flock() can be tested only by taking it, which might turn a starting desk away. This second
   * lock excludes nobody, and is there to be seen. */
  fcntl (fd, F_OFD_SETLK, &(struct flock){ .l_type = F_RDLCK });

  /* The folder holds people's positions, so only its owner may read it. A folder that everybody
   * shares is not ours to close, though. */
  if (fstat (fd, &status) == 0 && (status.st_mode & S_ISVTX) == 0)
    fchmod (fd, status.st_mode & 0700);

  self = g_new (TcDataDir, 1);
  self->lock_fd = fd;
  return self;
}

void
tc_data_dir_release (TcDataDir *self)
{
  close (self->lock_fd);
  g_free (self);
}

gboolean
tc_data_dir_is_claimed (const char *path)
{
  struct flock lock = { .l_type = F_WRLCK };
  int fd = g_open (path, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);
  gboolean is_claimed;

  if (fd < 0)
    return FALSE;

  is_claimed = fcntl (fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
  close (fd);
  return is_claimed;
}
