/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/checkpoint.h"

#include <locale.h>

#include "base/program.h"
#include "base/worker.h"

#define FILE_NAME "board.checkpoint"
#define SEAL_LENGTH 64
/* Fewer events than this are read again in a few milliseconds. */
#define MIN_DISTANCE 1000

struct _TcCheckpoints
{
  const TcConfig *config;
  gint64 seq;
  TcWorker *worker;
  gboolean busy;
};

/* One checkpoint on its way to the disk. */
typedef struct
{
  TcCheckpoints *checkpoints;
  char *journal_path;
  char *path;
  char *mcptt_id;
  gint64 seq;
  GBytes *board;
} Write;

char *
tc_checkpoint_describe_source (const char *mcptt_id, TcJournalReader *reader, gint64 seq)
{
  g_autofree char *hash = tc_journal_reader_get_hash (reader, seq);

  /* The language is part of it, because a cache holds translated text. */
  return hash != NULL ? g_strjoin (" ", tc_program_get_version (), G_STRINGIFY (TC_PACK_LAYOUT),
                                   setlocale (LC_MESSAGES, NULL), g_get_language_names ()[0],
                                   mcptt_id, hash, NULL)
                      : NULL;
}

/* The file is this seal, then the board. */
static char *
make_seal (const char *mcptt_id, TcJournalReader *reader, gint64 seq, GBytes *board)
{
  g_autofree char *source = tc_checkpoint_describe_source (mcptt_id, reader, seq);

  return source != NULL
             ? g_compute_hmac_for_data (G_CHECKSUM_SHA256, (const guchar *) source, strlen (source),
                                        g_bytes_get_data (board, NULL), g_bytes_get_size (board))
             : NULL;
}

TcBoard *
tc_checkpoint_restore (const TcConfig *config, TcJournalReader *reader)
{
  g_autofree char *path = g_build_filename (config->data_dir, FILE_NAME, NULL);
  g_autofree char *contents = NULL;
  g_autofree char *seal = NULL;
  g_autoptr (TcBoard) board = NULL;
  g_autoptr (GBytes) saved = NULL;
  gsize length = 0;

  if (!g_file_get_contents (path, &contents, &length, NULL) || length <= SEAL_LENGTH)
    return NULL;

  saved = g_bytes_new_static (contents + SEAL_LENGTH, length - SEAL_LENGTH);
  board = tc_board_restore (&config->account, saved);
  seal = board != NULL
             ? make_seal (config->account.mcptt_id, reader, tc_board_get_last_seq (board), saved)
             : NULL;
  return seal != NULL && memcmp (seal, contents, SEAL_LENGTH) == 0 ? g_steal_pointer (&board)
                                                                   : NULL;
}

static void
on_replayed (const TcEvent *event, gboolean has_raw, gpointer board)
{
  tc_board_apply (board, event);
}

TcBoard *
tc_checkpoint_load_board (const TcConfig *config, gint64 *out_saved_seq, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (TcJournalReader) reader = tc_journal_reader_open (path, error);
  TcBoard *board = reader != NULL ? tc_checkpoint_restore (config, reader) : NULL;

  if (board == NULL)
    board = tc_board_new (&config->account);

  if (out_saved_seq != NULL)
    *out_saved_seq = tc_board_get_last_seq (board);
  if (reader != NULL)
    tc_journal_reader_replay (reader, tc_board_get_last_seq (board), on_replayed, board, NULL,
                              error);

  return board;
}

static gboolean
write_file (gpointer data, GError **error)
{
  const Write *write = data;
  g_autoptr (TcJournalReader) reader = tc_journal_reader_open (write->journal_path, error);
  g_autofree char *seal =
      reader != NULL ? make_seal (write->mcptt_id, reader, write->seq, write->board) : NULL;
  g_autoptr (GString) contents = g_string_new (seal);

  if (seal == NULL)
    return FALSE;

  g_string_append_len (contents, g_bytes_get_data (write->board, NULL),
                       (gssize) g_bytes_get_size (write->board));
  return g_file_set_contents_full (write->path, contents->str, (gssize) contents->len,
                                   G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}

/* A failed write only makes the next start slower, so nobody is told. */
static void
on_written (gpointer data, const GError *error)
{
  g_autofree Write *write = data;

  if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    write->checkpoints->busy = FALSE;

  g_bytes_unref (write->board);
  g_free (write->mcptt_id);
  g_free (write->path);
  g_free (write->journal_path);
}

TcCheckpoints *
tc_checkpoints_new (const TcConfig *config, gint64 saved_seq)
{
  TcCheckpoints *self = g_new (TcCheckpoints, 1);

  *self = (TcCheckpoints){ .config = config, .seq = saved_seq, .worker = tc_worker_new () };
  return self;
}

void
tc_checkpoints_free (TcCheckpoints *self)
{
  tc_worker_free (self->worker);
  g_free (self);
}

void
tc_checkpoints_offer (TcCheckpoints *self, TcBoard *board)
{
  Write *write;

  if (self->busy || tc_board_get_last_seq (board) - self->seq < MIN_DISTANCE)
    return;

  self->seq = tc_board_get_last_seq (board);
  self->busy = TRUE;

  write = g_new (Write, 1);
  *write = (Write){ .checkpoints = self,
                    .journal_path = tc_config_get_journal_path (self->config),
                    .path = g_build_filename (self->config->data_dir, FILE_NAME, NULL),
                    .mcptt_id = g_strdup (self->config->account.mcptt_id),
                    .seq = self->seq,
                    .board = tc_board_save (board) };
  tc_worker_run (self->worker, write_file, on_written, write);
}
