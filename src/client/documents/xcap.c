/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/documents/xcap.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>

#include "base/backoff.h"
#include "base/text.h"
#include "client/documents/document.h"
#include "client/https.h"

#define FIRST_RETRY_MS 1000
#define LONGEST_RETRY_MS 30000

struct _TcXcap
{
  TcAccount *account;
  const TcXcapHandlers *handlers;
  gpointer data;

  TcHttps *https;
  TcDocumentKeeper keeper;
  guint timer;
  TcBackoff backoff;
  gboolean has_tried;
  gboolean is_refused;
  char *problem;

  /* Of the round under way. */
  guint next;
  char *first_problem;
  gboolean is_cms_down;
  gboolean is_gms_down;
  gboolean wants_another;
};

static void fetch_next (TcXcap *self);

static TcDocument *
get_document (TcXcap *self)
{
  return self->account->xcap.documents->pdata[self->next];
}

/* One that does not answer is not waited for again in this round. */
static gboolean *
get_server_down (TcXcap *self)
{
  return get_document (self)->kind == TC_DOCUMENT_GROUP ? &self->is_gms_down : &self->is_cms_down;
}

static char *
get_title (TcXcap *self, const TcDocument *document)
{
  const char *name = tc_account_get_group_title (self->account, document->group);

  if (document->kind == TC_DOCUMENT_GROUP)
    return g_strdup_printf (_ ("Group document of %s"), name);

  return g_strdup (document->kind == TC_DOCUMENT_PROFILE ? _ ("User profile")
                                                         : _ ("Service configuration"));
}

/* The first of a round is the one that matters most, and often the cause of the rest. */
static void
note_problem (TcXcap *self, const TcDocument *document, const char *cause, gboolean is_stale)
{
  g_autofree char *title = get_title (self, document);
  g_autoptr (GDateTime) time =
      g_date_time_new_from_unix_local (document->confirmed / G_USEC_PER_SEC);
  g_autofree char *date = time != NULL ? g_date_time_format (time, "%F %R") : g_strdup ("?");

  if (self->first_problem != NULL)
    return;

  if (!is_stale)
    self->first_problem = g_strdup_printf (_ ("%s: %s"), title, cause);
  else if (document->checksum != NULL)
    self->first_problem =
        g_strdup_printf (_ ("%s: using the copy from %s. %s"), title, date, cause);
  else
    self->first_problem =
        g_strdup_printf (_ ("%s: not fetched, and there is no copy. %s"), title, cause);
}

/* A desk can do without all but the profile, as it can with files. */
static gboolean
is_not_offered (const TcDocument *document, const TcHttpsResult *result)
{
  return result->status == SOUP_STATUS_NOT_FOUND && document->kind != TC_DOCUMENT_PROFILE
         && document->checksum == NULL;
}

static void
on_fetched (const TcHttpsResult *result, gpointer data)
{
  TcXcap *self = data;
  TcDocument *document = get_document (self);
  guint revision = self->account->revision;
  g_autoptr (GError) error = NULL;

  if (result->status == SOUP_STATUS_NOT_MODIFIED && document->etag != NULL)
    tc_document_confirm (document, &self->keeper);
  else if (result->failure != NULL && !is_not_offered (document, result))
    note_problem (self, document, result->failure, TRUE);
  else if (result->failure == NULL
           && !tc_document_take (document, self->account, &self->keeper, result->body, result->etag,
                                 &error))
    note_problem (self, document, error->message, TRUE);

  if (result->is_unreachable || result->status == SOUP_STATUS_UNAUTHORIZED)
    *get_server_down (self) = TRUE;
  if (result->status == SOUP_STATUS_UNAUTHORIZED && !self->wants_another)
    {
      self->is_refused = TRUE;
      self->handlers->token_refused (self->data);
    }

  self->next++;
  fetch_next (self);
  if (self->account->revision != revision)
    self->handlers->changed (self->data);
}

static gboolean
start_round (gpointer data)
{
  TcXcap *self = data;

  self->timer = 0;
  self->next = 0;
  self->is_cms_down = self->is_gms_down = self->wants_another = FALSE;
  g_clear_pointer (&self->first_problem, g_free);
  fetch_next (self);
  return G_SOURCE_REMOVE;
}

/* No round waits for the disk. What it says between rounds is told by the next, at once. */
static void
on_copy_written (const char *path, const GError *error, gpointer data)
{
  TcXcap *self = data;

  if (tc_documents_note_written (self->account, path, error) && self->timer != 0)
    {
      g_source_remove (self->timer);
      self->timer = g_timeout_add (0, start_round, self);
    }
}

static void
note_unsaved (TcXcap *self)
{
  for (guint i = 0; i < self->account->xcap.documents->len; i++)
    {
      const TcDocument *document = self->account->xcap.documents->pdata[i];

      if (document->save_failure != NULL)
        note_problem (self, document, document->save_failure, FALSE);
    }
}

static void
end_round (TcXcap *self)
{
  guint interval_ms = tc_backoff_jitter (self->account->xcap.refresh * 1000);
  gboolean is_news = !self->has_tried || g_strcmp0 (self->problem, self->first_problem) != 0;

  /* The round may have failed for want of the token that has come since. */
  if (self->first_problem != NULL && self->wants_another)
    {
      self->timer = g_timeout_add (0, start_round, self);
      return;
    }

  if (self->first_problem != NULL)
    {
      guint retry_ms = tc_backoff_next (&self->backoff);

      interval_ms = MIN (interval_ms, retry_ms);
    }
  else
    tc_backoff_reset (&self->backoff);
  self->timer = g_timeout_add (interval_ms, start_round, self);

  self->has_tried = TRUE;
  self->is_refused &= self->first_problem != NULL;
  tc_text_set (&self->problem, self->first_problem);
  if (is_news)
    self->handlers->changed (self->data);
}

static void
fetch_next (TcXcap *self)
{
  guint count = self->account->xcap.documents->len;
  g_autofree char *token = NULL;

  while (self->next < count && *get_server_down (self))
    self->next++;

  if (self->next == count)
    {
      note_unsaved (self);
      end_round (self);
      return;
    }

  token = self->handlers->get_token (self->data);
  tc_https_get (self->https, get_document (self)->url, token, get_document (self)->etag, on_fetched,
                self);
}

void
tc_xcap_catch_up (TcXcap *self)
{
  if (tc_https_is_busy (self->https))
    self->wants_another = TRUE;
  else if (self->timer == 0 || self->problem != NULL)
    {
      g_clear_handle_id (&self->timer, g_source_remove);
      self->timer = g_timeout_add (0, start_round, self);
    }
}

void
tc_xcap_pause (TcXcap *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  tc_https_abandon (self->https);
}

/* A round that is under way would lose its place in the list. */
void
tc_xcap_follow_profile (TcXcap *self)
{
  gboolean was_running = self->timer != 0 || tc_https_is_busy (self->https);

  tc_xcap_pause (self);
  tc_documents_follow_profile (self->account);
  if (was_running)
    tc_xcap_catch_up (self);
}

gboolean
tc_xcap_has_tried (TcXcap *self)
{
  return self->has_tried;
}

gboolean
tc_xcap_is_refused (TcXcap *self)
{
  return self->is_refused;
}

const char *
tc_xcap_get_problem (TcXcap *self)
{
  return self->problem;
}

TcXcap *
tc_xcap_new (TcAccount *account, const TcXcapHandlers *handlers, gpointer data)
{
  TcXcap *self = g_new (TcXcap, 1);

  *self = (TcXcap){ account,
                    handlers,
                    data,
                    tc_https_new (&account->tls),
                    { tc_worker_new (), on_copy_written, self } };
  self->backoff = (TcBackoff){ FIRST_RETRY_MS, LONGEST_RETRY_MS };
  return self;
}

void
tc_xcap_free (TcXcap *self)
{
  tc_xcap_pause (self);
  tc_https_free (self->https);
  tc_worker_free (self->keeper.worker);
  g_free (self->first_problem);
  g_free (self->problem);
  g_free (self);
}
