/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/request.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "desk/forward/cap.h"
#include "desk/forward/signature.h"

#define LONGEST_SECRET_FILE 1024 /* bytes of UTF-8 */

/* Each is NULL where the target needs none. */
struct _TcForwardFiles
{
  GBytes *key;
  TcTemplate *template;
  GTlsDatabase *anchors;
};

/* The error leaves out the path, where somebody may have pasted the secret itself. */
static GBytes *
load_key (const char *path, GError **error)
{
  g_autofree char *text = tc_file_read_text (path, NULL);
  g_autoptr (GError) cause = NULL;
  GBytes *key = NULL;

  if (text == NULL && !g_file_test (path, G_FILE_TEST_EXISTS))
    tc_error_set (error, TC_ERROR_INPUT, _ ("The secret-file does not exist. Check the path."));
  else if (text == NULL || strlen (text) > LONGEST_SECRET_FILE)
    tc_error_set (error, TC_ERROR_INPUT,
                  _ ("The secret-file must be a text file of at most %d bytes that the desk may "
                     "read."),
                  LONGEST_SECRET_FILE);
  else if ((key = tc_signature_parse_secret (text, &cause)) == NULL)
    tc_error_set (error, TC_ERROR_INPUT, _ ("The secret-file holds no secret. %s"), cause->message);

  return key;
}

static TcTemplate *
load_template (const TcForwardSetup *setup, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (setup->template_file, error);
  g_autoptr (TcTemplate) template =
      bytes != NULL ? tc_template_parse (bytes, setup->template_type, setup->template_file, error)
                    : NULL;

  if (template != NULL && setup->is_exercise && !tc_template_uses (template, "summary")
      && !tc_template_uses (template, "status"))
    {
      tc_error_at (error, setup->template_file, 0,
                   _ ("An exercise would look real. Add {{summary}} or {{status}}."));
      return NULL;
    }

  return g_steal_pointer (&template);
}

TcForwardFiles *
tc_forward_files_load (const TcForwardSetup *setup, GError **error)
{
  g_autoptr (TcForwardFiles) self = g_new0 (TcForwardFiles, 1);

  if (setup->secret_file != NULL && (self->key = load_key (setup->secret_file, error)) == NULL)
    return NULL;
  if (setup->template_file != NULL && (self->template = load_template (setup, error)) == NULL)
    return NULL;
  if (tc_https_url_is_valid (setup->url)
      && (self->anchors = g_tls_file_database_new (setup->tls.ca_file, error)) == NULL)
    return NULL;

  return g_steal_pointer (&self);
}

void
tc_forward_files_free (TcForwardFiles *self)
{
  g_clear_pointer (&self->key, g_bytes_unref);
  g_clear_pointer (&self->template, tc_template_free);
  g_clear_object (&self->anchors);
  g_free (self);
}

static const char *
get_content_type (const TcForwardSetup *setup, const TcForwardFiles *files)
{
  if (files->template != NULL)
    return tc_template_get_content_type (files->template);

  return setup->format == TC_FORWARD_CAP ? TC_CAP_CONTENT_TYPE : "application/json";
}

void
tc_forward_request_send (TcHttps *https, const TcForwardSetup *setup, const TcForwardFiles *files,
                         const TcForwardMessage *message, TcHttpsFunc func, gpointer data)
{
  gint64 now = g_get_real_time () / G_USEC_PER_SEC;
  g_autofree char *body = files->template != NULL
                              ? tc_template_fill (files->template, message->values)
                              : g_strdup (message->body);
  g_autofree char *timestamp = g_strdup_printf ("%" G_GINT64_FORMAT, now);
  g_autofree char *signature =
      files->key != NULL ? tc_signature_compute (files->key, message->id, now, body) : NULL;
  const TcHttpsHeader headers[] = { { "Content-Type", get_content_type (setup, files) },
                                    { "webhook-id", message->id },
                                    { "webhook-timestamp", timestamp },
                                    { "webhook-signature", signature },
                                    { "tocsin-sender", setup->sender },
                                    { NULL } };

  tc_https_deliver (https, &(TcHttpsDelivery){ setup->url, headers, body, files->anchors }, func,
                    data);
}
