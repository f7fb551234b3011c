/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/transaction.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

/* It holds each step's new file as N.new, and the old one as N.old. */
#define STAGING ".import-staging"

struct _TcTransaction
{
  char *folder;
  int fd;            /* of the folder; -1 in a dry run */
  struct stat owner; /* likewise */
  gboolean has_made_folder;
  GArray *steps;
  GPtrArray *made_folders; /* by the commit, below the folder */
};

static void
step_clear (gpointer data)
{
  TcFileStep *step = data;

  g_free (step->path);
  g_free (step->subject);
  g_clear_pointer (&step->contents, g_bytes_unref);
}

static const TcFileStep *
get_step (TcTransaction *self, guint index)
{
  return &g_array_index (self->steps, TcFileStep, index);
}

/* Tells of errno. Always returns FALSE. */
static gboolean
fail (TcTransaction *self, const char *path, GError **error)
{
  const char *cause = g_strerror (errno);
  g_autofree char *whole = g_build_filename (self->folder, path, NULL);

  return tc_error_set (error, TC_ERROR_FAILED, _ ("%s cannot be written: %s."), whole, cause);
}

static gboolean
claim_folder (TcTransaction *self, GError **error)
{
  self->has_made_folder = !g_file_test (self->folder, G_FILE_TEST_EXISTS);
  if (g_mkdir_with_parents (self->folder, 0777) == 0)
    self->fd = open (self->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (self->fd < 0 || fstat (self->fd, &self->owner) != 0)
    return fail (self, "", error);

  if (flock (self->fd, LOCK_EX | LOCK_NB) == 0)
    return TRUE;

  self->has_made_folder = FALSE;
  return errno == EWOULDBLOCK
             ? tc_error_set (error, TC_ERROR_IN_USE,
                             _ ("Another import is writing to %s. Wait until it is done."),
                             self->folder)
             : fail (self, "", error);
}

TcTransaction *
tc_transaction_new (const char *folder, gboolean is_dry_run, GError **error)
{
  g_autoptr (TcTransaction) self = NULL;

  g_return_val_if_fail (folder != NULL, NULL);

  self = g_new (TcTransaction, 1);
  *self = (TcTransaction){ .folder = g_strdup (folder),
                           .fd = -1,
                           .steps = g_array_new (FALSE, FALSE, sizeof (TcFileStep)),
                           .made_folders = g_ptr_array_new_with_free_func (g_free) };
  g_array_set_clear_func (self->steps, step_clear);
  return is_dry_run || claim_folder (self, error) ? g_steal_pointer (&self) : NULL;
}

void
tc_transaction_free (TcTransaction *self)
{
  /* This fails, as it should, if anything has been written. */
  if (self->has_made_folder)
    rmdir (self->folder);
  if (self->fd >= 0)
    close (self->fd);

  g_array_unref (self->steps);
  g_ptr_array_unref (self->made_folders);
  g_free (self->folder);
  g_free (self);
}

void
tc_transaction_add (TcTransaction *self, TcFileStep step)
{
  g_return_if_fail (step.path != NULL
                    && (step.contents == NULL) == (step.action == TC_FILE_REMOVE));

  g_array_append_val (self->steps, step);
}

const GArray *
tc_transaction_get_steps (TcTransaction *self)
{
  return self->steps;
}

static char *
get_staged_path (guint index, const char *age)
{
  return g_strdup_printf (STAGING "/%u.%s", index, age);
}

static void
remove_staging (TcTransaction *self)
{
  int fd = openat (self->fd, STAGING, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  DIR *staging = fd >= 0 ? fdopendir (fd) : NULL;

  if (staging == NULL)
    return;

  for (const struct dirent *entry = readdir (staging); entry != NULL; entry = readdir (staging))
    unlinkat (fd, entry->d_name, 0);
  closedir (staging);
  unlinkat (self->fd, STAGING, AT_REMOVEDIR);
}

/* What root writes must stay readable to the server's user, who owns the site. */
static gboolean
give_away (TcTransaction *self, const char *path, const struct stat *owner)
{
  return geteuid () != 0 || (owner->st_uid == 0 && owner->st_gid == getegid ())
         || fchownat (self->fd, path, owner->st_uid, owner->st_gid, AT_SYMLINK_NOFOLLOW) == 0;
}

static gboolean
write_all (int fd, GBytes *contents)
{
  gsize left = 0;
  const char *next = g_bytes_get_data (contents, &left);

  while (left > 0)
    {
      gssize written = write (fd, next, left);

      if (written < 0)
        return FALSE;
      next += written;
      left -= (gsize) written;
    }

  return TRUE;
}

/* A secret may have been shared with a group on purpose, but never with everybody. */
static mode_t
keep_mode (const TcFileStep *step, mode_t old)
{
  return step->is_secret && (old & S_IRWXO) != 0 ? 0600 : old & 0666;
}

/* A file that is replaced keeps its owner and its mode. */
static gboolean
stage (TcTransaction *self, guint index)
{
  const TcFileStep *step = get_step (self, index);
  g_autofree char *path = get_staged_path (index, "new");
  struct stat old = self->owner;
  gboolean is_written;
  int fd;

  if (step->action == TC_FILE_CHANGE && fstatat (self->fd, step->path, &old, 0) != 0)
    return FALSE;

  fd = openat (self->fd, path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
               step->is_secret ? 0600 : 0666);
  if (fd < 0)
    return FALSE;

  is_written =
      write_all (fd, step->contents) && give_away (self, path, &old)
      && (step->action != TC_FILE_CHANGE || fchmod (fd, keep_mode (step, old.st_mode)) == 0);
  return close (fd) == 0 && is_written;
}

/* One sync of the file system takes the place of one for each of thousands of files. */
static gboolean
stage_all (TcTransaction *self, GError **error)
{
  if (mkdirat (self->fd, STAGING, 0700) != 0)
    return fail (self, STAGING, error);

  for (guint i = 0; i < self->steps->len; i++)
    if (get_step (self, i)->contents != NULL && !stage (self, i))
      return fail (self, get_step (self, i)->path, error);

  return syncfs (self->fd) == 0 || fail (self, "", error);
}

static gboolean
make_parents (TcTransaction *self, const char *path)
{
  for (const char *slash = strchr (path, '/'); slash != NULL; slash = strchr (slash + 1, '/'))
    {
      g_autofree char *parent = g_strndup (path, (gsize) (slash - path));

      if (mkdirat (self->fd, parent, 0777) == 0)
        {
          g_ptr_array_add (self->made_folders, g_strdup (parent));
          if (!give_away (self, parent, &self->owner))
            return FALSE;
        }
      else if (errno != EEXIST)
        return FALSE;
    }

  return TRUE;
}

static gboolean
move (TcTransaction *self, const char *from, const char *to)
{
  return renameat (self->fd, from, self->fd, to) == 0;
}

static gboolean
apply (TcTransaction *self, guint index)
{
  const TcFileStep *step = get_step (self, index);
  g_autofree char *new = get_staged_path (index, "new");
  g_autofree char *old = get_staged_path (index, "old");

  if (step->action == TC_FILE_ADD)
    return make_parents (self, step->path) && move (self, new, step->path);
  if (step->action == TC_FILE_REMOVE)
    return move (self, step->path, old);

  /* A reader finds the old file or the new, and never none. */
  return linkat (self->fd, step->path, self->fd, old, 0) == 0 && move (self, new, step->path);
}

/* Undoes the first @count steps, and returns whether all could be. */
static gboolean
undo (TcTransaction *self, guint count)
{
  gboolean is_undone = TRUE;

  for (guint i = count; i-- > 0;)
    {
      const TcFileStep *step = get_step (self, i);
      g_autofree char *old = get_staged_path (i, "old");

      is_undone &= step->action == TC_FILE_ADD ? unlinkat (self->fd, step->path, 0) == 0
                                               : move (self, old, step->path);
    }

  for (guint i = self->made_folders->len; i-- > 0;)
    unlinkat (self->fd, self->made_folders->pdata[i], AT_REMOVEDIR);

  return is_undone;
}

static gboolean
apply_all (TcTransaction *self, gboolean *out_is_mixed, GError **error)
{
  guint done = 0;

  while (done < self->steps->len && apply (self, done))
    done++;
  if (done == self->steps->len && syncfs (self->fd) == 0)
    return TRUE;

  fail (self, done < self->steps->len ? get_step (self, done)->path : "", error);
  *out_is_mixed = !undo (self, done);
  return FALSE;
}

gboolean
tc_transaction_commit (TcTransaction *self, GError **error)
{
  g_autoptr (GError) cause = NULL;
  gboolean is_mixed = FALSE;
  sigset_t all, before;

  g_return_val_if_fail (self != NULL && self->fd >= 0, FALSE);

  /* A crash may have left it. */
  remove_staging (self);
  if (self->steps->len == 0)
    return TRUE;

  /* Ctrl+C, or a terminal that closes, takes effect once the folder is whole. */
  sigfillset (&all);
  pthread_sigmask (SIG_BLOCK, &all, &before);
  if (stage_all (self, &cause))
    apply_all (self, &is_mixed, &cause);
  remove_staging (self);
  pthread_sigmask (SIG_SETMASK, &before, NULL);

  return cause == NULL
         || tc_error_set (error, TC_ERROR_FAILED, "%s %s", cause->message,
                          is_mixed ? _ ("Some files are new and some old. Import again.")
                                   : _ ("Nothing has been changed."));
}
