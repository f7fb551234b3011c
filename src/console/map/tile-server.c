/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/tile-server.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>
#include <shumate/shumate.h>

#include "base/backoff.h"
#include "base/error.h"
#include "base/program.h"
#include "geo/tile-url.h"

#define MAX_TILE_BYTES ((gsize) 2 * 1024 * 1024)
#define TIMEOUT_S 20
#define CACHE_BYTES (100 * 1000 * 1000)
#define FRESH_FOR (7 * G_TIME_SPAN_DAY)
#define MAX_MISSING 4096
#define STATUS_TOO_MANY_REQUESTS 429

struct _TcTileServer
{
  GObject parent_instance;

  char *url_template;
  SoupSession *session;
  ShumateFileCache *cache;
  GHashTable *fetches; /* those under way, by the tile's key */
  GHashTable *missing; /* the keys of tiles that the server lacks */

  TcBackoff backoff;
  gint64 paused_until;
  guint refusal; /* the status that it is paused for */
};

G_DEFINE_FINAL_TYPE (TcTileServer, tc_tile_server, G_TYPE_OBJECT)

typedef struct
{
  TcTileServer *server;
  TcTileId id;
  gint64 key;
  gboolean may_download;
  GPtrArray *tasks; /* which keep the server alive */
  GBytes *cached;
  SoupMessage *message;
  char *body;
} Fetch;

/* Takes @fetch. An old tile from the cache is better than a @problem. */
static void
conclude (Fetch *fetch, GBytes *tile, const char *problem)
{
  GBytes *answer = tile != NULL ? tile : fetch->cached;

  g_hash_table_remove (fetch->server->fetches, &fetch->key);
  for (guint i = 0; i < fetch->tasks->len; i++)
    if (answer == NULL && problem != NULL)
      g_task_return_new_error (fetch->tasks->pdata[i], TC_ERROR, TC_ERROR_FAILED, "%s", problem);
    else
      g_task_return_pointer (fetch->tasks->pdata[i], answer != NULL ? g_bytes_ref (answer) : NULL,
                             (GDestroyNotify) g_bytes_unref);

  g_clear_pointer (&fetch->cached, g_bytes_unref);
  g_clear_object (&fetch->message);
  g_ptr_array_unref (fetch->tasks);
  g_free (fetch->body);
  g_free (fetch);
}

static gboolean
is_refusal (guint status)
{
  return status == SOUP_STATUS_UNAUTHORIZED || status == SOUP_STATUS_FORBIDDEN
         || status == STATUS_TOO_MANY_REQUESTS;
}

static void
conclude_with_status (Fetch *fetch, guint status)
{
  g_autofree char *problem = g_strdup_printf (
      is_refusal (status)
          ? _ ("The tile server refuses this desk (HTTP %u). Check its terms, and any key in the "
               "URL.")
          : _ ("The tile server has a fault (HTTP %u)."),
      status);

  conclude (fetch, NULL, problem);
}

static void
on_body_read (GObject *stream, GAsyncResult *result, gpointer data)
{
  Fetch *fetch = data;
  g_autoptr (GBytes) tile = NULL;
  gsize size = 0;

  if (!g_input_stream_read_all_finish (G_INPUT_STREAM (stream), result, &size, NULL))
    conclude (fetch, NULL, _ ("The tile server cannot be reached."));
  else if (size > MAX_TILE_BYTES)
    conclude (fetch, NULL, _ ("The tile server’s tiles are over the limit of 2 MiB."));
  else if (size < 4
           || (memcmp (fetch->body, "\x89PNG", 4) != 0 && memcmp (fetch->body, "\xff\xd8", 2) != 0))
    conclude (fetch, NULL, _ ("What the tile server sends is not PNG or JPEG. Check the URL."));
  else
    {
      tile = g_bytes_new (fetch->body, size);
      tc_backoff_reset (&fetch->server->backoff);
      shumate_file_cache_store_tile_async (fetch->server->cache, fetch->id.x, fetch->id.y,
                                           fetch->id.zoom, tile, NULL, NULL, NULL, NULL);
      conclude (fetch, tile, NULL);
    }
}

static void
note_status (TcTileServer *self, gint64 key, guint status)
{
  if (g_hash_table_size (self->missing) >= MAX_MISSING)
    g_hash_table_remove_all (self->missing);
  if (status == SOUP_STATUS_NOT_FOUND || status == SOUP_STATUS_NO_CONTENT)
    g_hash_table_add (self->missing, g_memdup2 (&key, sizeof key));

  if (is_refusal (status) && g_get_monotonic_time () >= self->paused_until)
    {
      self->refusal = status;
      self->paused_until =
          g_get_monotonic_time () + tc_backoff_next (&self->backoff) * G_TIME_SPAN_MILLISECOND;
    }
}

static void
on_answered (GObject *session, GAsyncResult *result, gpointer data)
{
  Fetch *fetch = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GInputStream) stream =
      soup_session_send_finish (SOUP_SESSION (session), result, &error);
  guint status = soup_message_get_status (fetch->message);

  note_status (fetch->server, fetch->key, status);
  if (error != NULL)
    conclude (fetch, NULL,
              g_error_matches (error, G_TLS_ERROR, G_TLS_ERROR_BAD_CERTIFICATE)
                  ? _ ("The tile server’s certificate is not trusted.")
                  : _ ("The tile server cannot be reached."));
  else if (g_hash_table_contains (fetch->server->missing, &fetch->key))
    conclude (fetch, NULL, NULL);
  else if (status != SOUP_STATUS_OK)
    conclude_with_status (fetch, status);
  else
    {
      fetch->body = g_malloc (MAX_TILE_BYTES + 1);
      g_input_stream_read_all_async (stream, fetch->body, MAX_TILE_BYTES + 1, G_PRIORITY_LOW, NULL,
                                     on_body_read, fetch);
    }
}

static void
download (Fetch *fetch)
{
  TcTileServer *self = fetch->server;
  g_autofree char *url = tc_tile_url_fill (self->url_template, fetch->id);

  fetch->message = soup_message_new (SOUP_METHOD_GET, url);
  if (fetch->message == NULL)
    conclude (fetch, NULL, _ ("The tile server cannot be reached."));
  else
    soup_session_send_async (self->session, fetch->message, G_PRIORITY_LOW, NULL, on_answered,
                             fetch);
}

static void
on_cache_read (GObject *cache, GAsyncResult *result, gpointer data)
{
  Fetch *fetch = data;
  g_autoptr (GDateTime) stored = NULL;
  g_autofree char *etag = NULL;

  fetch->cached =
      shumate_file_cache_get_tile_finish (SHUMATE_FILE_CACHE (cache), &etag, &stored, result, NULL);

  if (!fetch->may_download || g_hash_table_contains (fetch->server->missing, &fetch->key)
      || (fetch->cached != NULL && stored != NULL
          && g_get_real_time () - g_date_time_to_unix (stored) * G_TIME_SPAN_SECOND < FRESH_FOR))
    conclude (fetch, NULL, NULL);
  else if (g_get_monotonic_time () < fetch->server->paused_until)
    conclude_with_status (fetch, fetch->server->refusal);
  else
    download (fetch);
}

void
tc_tile_server_fetch_async (TcTileServer *self, TcTileId id, gboolean only_cached,
                            GAsyncReadyCallback callback, gpointer data)
{
  gint64 key = tc_tile_get_key (id);
  Fetch *fetch;

  g_return_if_fail (TC_IS_TILE_SERVER (self));

  fetch = g_hash_table_lookup (self->fetches, &key);
  if (fetch == NULL)
    {
      fetch = g_new (Fetch, 1);
      *fetch = (Fetch){ .server = self,
                        .id = id,
                        .key = key,
                        .tasks = g_ptr_array_new_with_free_func (g_object_unref) };
      g_hash_table_insert (self->fetches, &fetch->key, fetch);
      shumate_file_cache_get_tile_async (self->cache, id.x, id.y, id.zoom, NULL, on_cache_read,
                                         fetch);
    }

  fetch->may_download |= !only_cached;
  g_ptr_array_add (fetch->tasks, g_task_new (self, NULL, callback, data));
}

GBytes *
tc_tile_server_fetch_finish (TcTileServer *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail (g_task_is_valid (result, self), NULL);

  return g_task_propagate_pointer (G_TASK (result), error);
}

TcTileServer *
tc_tile_server_new (const char *url_template)
{
  TcTileServer *self = g_object_new (TC_TYPE_TILE_SERVER, NULL);
  /* The URL may hold a key, and this becomes the name of a folder. */
  g_autofree char *digest = g_compute_checksum_for_string (G_CHECKSUM_SHA256, url_template, -1);

  self->url_template = g_strdup (url_template);
  self->cache = shumate_file_cache_new_full (CACHE_BYTES, digest, NULL);
  return self;
}

static void
tc_tile_server_finalize (GObject *object)
{
  TcTileServer *self = TC_TILE_SERVER (object);

  g_free (self->url_template);
  g_object_unref (self->session);
  g_object_unref (self->cache);
  g_hash_table_unref (self->fetches);
  g_hash_table_unref (self->missing);

  G_OBJECT_CLASS (tc_tile_server_parent_class)->finalize (object);
}

static void
tc_tile_server_class_init (TcTileServerClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_tile_server_finalize;
}

static void
tc_tile_server_init (TcTileServer *self)
{
  g_autofree char *agent = g_strconcat ("Tocsin/", tc_program_get_version (), NULL);

  self->session = soup_session_new_with_options ("user-agent", agent, "timeout", TIMEOUT_S, NULL);
  self->fetches = g_hash_table_new (g_int64_hash, g_int64_equal);
  self->missing = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  self->backoff = (TcBackoff){ .first_ms = 10 * 1000, .longest_ms = 5 * 60 * 1000 };
}
